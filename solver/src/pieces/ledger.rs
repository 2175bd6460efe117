//! The second count of a size: its sets, added up through the splits.

use std::collections::HashMap;

use crate::Mass;

/// The pieces of one size, by any numbers, with what each holds. Merged pieces have several parents.
#[derive(Debug, Default)]
pub struct Ledger {
    accounts: HashMap<u64, Account>,
}

#[derive(Debug, Default)]
struct Account {
    own: Mass,
    children: Vec<(u64, Mass)>,
    parents: usize,
}

impl Ledger {
    /// Adds the mass of some solutions of a piece.
    pub fn add_solutions(&mut self, piece: u64, mass: &Mass) {
        self.accounts.entry(piece).or_default().own += mass;
    }

    /// Notes that each set of `child` counts so many times for `parent`.
    pub fn add_child(&mut self, parent: u64, child: u64, times: Mass) {
        self.accounts.entry(parent).or_default().children.push((child, times));
        self.accounts.entry(child).or_default().parents += 1;
    }

    /// The number of sets in the piece `root`. `None` unless all pieces descend from it, and none from itself.
    pub fn total(mut self, root: u64) -> Option<Mass> {
        if self.accounts.entry(root).or_default().parents > 0 {
            return None;
        }
        // A piece is taken once all its parents have handed it their share of its mass.
        let mut masses = HashMap::from([(root, Mass::one())]);
        let (mut ready, mut total) = (vec![root], Mass::default());
        while let Some(piece) = ready.pop() {
            let (account, mass) = (self.accounts.remove(&piece)?, masses.remove(&piece)?);
            total += &(&mass * &account.own);
            for (child, times) in account.children {
                *masses.entry(child).or_default() += &(&mass * &times);
                let parents = &mut self.accounts.get_mut(&child)?.parents;
                *parents -= 1;
                if *parents == 0 {
                    ready.push(child);
                }
            }
        }
        self.accounts.is_empty().then_some(total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ledger(edges: &[(u64, u64, &str)]) -> Ledger {
        let mut ledger = Ledger::default();
        for &(parent, child, times) in edges {
            ledger.add_child(parent, child, times.parse().unwrap());
        }
        ledger.add_solutions(3, &"3/2".parse().unwrap());
        ledger
    }

    #[test]
    fn a_merged_piece_counts_for_each_parent_and_a_circle_or_an_orphan_counts_for_nothing() {
        let diamond = [(0, 1, "2"), (0, 2, "5"), (1, 3, "1/3"), (2, 3, "4")];
        assert_eq!(ledger(&diamond).total(0), "31".parse().ok());
        assert_eq!(ledger(&[(0, 1, "1"), (1, 3, "1"), (3, 1, "1")]).total(0), None);
        assert_eq!(ledger(&[(0, 1, "1")]).total(0), None);
    }
}
