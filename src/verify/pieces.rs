//! The pieces of one size: each split is made again, each plan is checked, and the sets are counted a second time.
//! A lift is search, and cannot be made again from a rule. Only its mass is checked here, by that second count.

use rayon::prelude::*;
use segre_coordinator::{Database, Fate, StoredPiece, StoredSize, StoredTree};
use segre_solver::{Ledger, Mass, Piece, Pieces, PlanError, Watch};

use super::findings::Faults;
use super::tiling::{self, SubproblemSums};
use crate::control::Control;
use crate::error::Result;

/// Pieces are checked together once they and their children are this many. It bounds memory, and is many for each core.
const PIECES_IN_A_BATCH: usize = 4096;

/// The checks of the pieces of one job.
pub(super) struct Audit<'a> {
    pub pieces: &'a Pieces,
    pub orbit_count: usize,
    pub database: &'a Database,
    pub control: &'a Control,
}

/// What the pieces of a size add up to.
pub(super) struct Summed {
    pub totals: SubproblemSums,
    pub pieces: u64,
    /// They have no stored plan.
    pub searched_at_once: u64,
    /// Whether the root was split into lifts.
    pub is_lifted: bool,
    /// The number of sets by the masses, if the pieces all descend from the root.
    pub mass: Option<Mass>,
}

/// A piece with all that is stored of it.
struct Record {
    piece: StoredPiece,
    children: Vec<(StoredPiece, Mass)>,
    tree: Option<StoredTree>,
}

impl Audit<'_> {
    pub async fn check(
        &self,
        size: &StoredSize,
        faults: &mut Faults,
        tiling_faults: &mut Faults,
    ) -> Result<Summed> {
        let row = size.parameters;
        let stored = self.database.piece(size.id, size.root).await?;
        let root = Piece::root(size.code_type.clone(), self.orbit_count);
        if stored.is_none_or(|stored| stored.decisions != root.to_bytes()) {
            faults.at(row, "the root is not the whole size");
        }
        let is_lifted = |(child, _): &(StoredPiece, _)| {
            self.pieces.read(&child.decisions).is_ok_and(|child| child.is_lifted())
        };
        let is_lifted = self.database.children(size.id, size.root).await?.first().is_some_and(is_lifted);
        let (mut totals, mut count, mut ledger) = (SubproblemSums::default(), 0, Ledger::default());
        let (mut batch, mut in_batch) = (Vec::new(), 0);
        let mut searched_at_once = 0;
        let mut page = self.database.piece_page(size.id, None).await?;
        while let Some(last) = page.last().map(|last| last.id) {
            for piece in page {
                let own = tiling::check(self.database, size, piece.id, tiling_faults).await?;
                let is_lift = is_lifted && piece.id != size.root;
                if !fits_fate(size, &piece, is_lift, own) {
                    tiling_faults.at(
                        row,
                        format_args!("the subproblems of piece {} do not fit what became of it", piece.id),
                    );
                }
                // A split has no search to run again.
                let is_split = matches!(piece.fate, Fate::Split(_));
                totals +=
                    SubproblemSums { finished_ranges: if is_split { 0 } else { own.finished_ranges }, ..own };
                count += 1;
                searched_at_once += u64::from(piece.fate == Fate::Searched);

                let record = self.record(size, piece).await?;
                ledger.add_solutions(record.piece.id.into(), &record.piece.mass);
                for (child, times) in &record.children {
                    ledger.add_child(record.piece.id.into(), child.id.into(), times.clone());
                }
                if !is_lift {
                    in_batch += 1 + record.children.len();
                    batch.push(record);
                }
                if in_batch >= PIECES_IN_A_BATCH {
                    self.check_batch(size, std::mem::take(&mut batch), faults)?;
                    in_batch = 0;
                }
            }
            page = self.database.piece_page(size.id, Some(last)).await?;
        }
        self.check_batch(size, batch, faults)?;
        Ok(Summed {
            totals,
            pieces: count,
            searched_at_once,
            is_lifted,
            mass: ledger.total(size.root.into()),
        })
    }

    async fn record(&self, size: &StoredSize, piece: StoredPiece) -> Result<Record> {
        let mut record = Record { piece, children: Vec::new(), tree: None };
        match record.piece.fate {
            Fate::Split(_) => record.children = self.database.children(size.id, record.piece.id).await?,
            Fate::Planned => record.tree = self.database.piece_tree(record.piece.id).await?,
            _ => {}
        }
        Ok(record)
    }

    fn check_batch(&self, size: &StoredSize, batch: Vec<Record>, faults: &mut Faults) -> Result<()> {
        let watch = self.control.watch();
        let check = |record: &Record| Some((record.piece.id, self.check_record(size, record, &watch).err()?));
        for (id, fault) in batch.par_iter().with_max_len(1).filter_map(check).collect::<Vec<_>>() {
            faults.at(size.parameters, format_args!("piece {id}: {fault}"));
        }
        self.control.check()
    }

    fn check_record(&self, size: &StoredSize, record: &Record, watch: &Watch) -> Result<(), String> {
        let read = |decisions: &[u8], id| {
            let piece = self.pieces.read(decisions).ok().filter(|piece| *piece.code_type() == size.code_type);
            piece.ok_or_else(|| format!("the decisions of piece {id} are not of this size"))
        };
        let (piece, fault) =
            (read(&record.piece.decisions, record.piece.id)?, |error: PlanError| error.to_string());
        match &record.piece.fate {
            Fate::Split(rule) => {
                let child = |(child, times): &(StoredPiece, Mass)| {
                    Ok((read(&child.decisions, child.id)?, times.clone()))
                };
                let children = record.children.iter().map(child).collect::<Result<_, String>>()?;
                if !self.pieces.is_split(&piece, rule, children, watch).map_err(fault)? {
                    return Err(format!(
                        "splitting it again gives other pieces or masses than the {} stored",
                        record.children.len()
                    ));
                }
            }
            Fate::Planned => {
                let tree = record.tree.as_ref().ok_or("its plan is missing")?;
                let planned = read(&tree.decisions, record.piece.id)?;
                if !self.pieces.has_same_sets(&planned, &piece, watch).map_err(fault)? {
                    return Err("its plan is for decisions that do not follow from its own".to_owned());
                }
                self.pieces.check(&planned, &tree.plan, watch).map_err(fault)?;
            }
            _ => {}
        }
        Ok(())
    }
}

fn fits_fate(size: &StoredSize, piece: &StoredPiece, is_lift: bool, own: SubproblemSums) -> bool {
    let has_mass_of_solutions = (own.solutions == 0) == (piece.mass == Mass::default());
    // A lift may also report a code that another lift counts.
    (has_mass_of_solutions || !size.is_counted_twice || (is_lift && own.solutions > 0))
        && match piece.fate {
            Fate::Open => (own.finished, own.open) == (0, 1),
            Fate::Split(_) => (own.finished, own.open) == (1, 0) && (is_lift || own.solutions == 0),
            _ if is_lift => false,
            Fate::Searched => (own.finished, own.open) == (1, 0),
            _ => true,
        }
}
