//! A group as it acts on the solutions of one plan.

use num_bigint::BigUint;

use super::chain::Chain;
use super::decisions::{Bits, Decisions, Mask, Permute};
use super::lex::LexTest;

pub(crate) struct Action {
    /// The unknowns in the order in which solutions are compared.
    order: Vec<u16>,
    pub bits: Bits,
    pub lex: LexTest,
    all_bits: Mask,
}

impl Action {
    /// The group's points are named in that order, and the boxes are those of the unknowns.
    pub fn new(group: &Chain, order: &[u16], boxes: &[u32], permute: Permute) -> Self {
        let bits = Bits::new(order.iter().map(|&unknown| boxes[usize::from(unknown)]));
        let all_bits = bits.mask((0..order.len()).map(|place| bits.of(place)));
        Self { order: order.to_vec(), lex: LexTest::new(group, &bits, permute), bits, all_bits }
    }

    /// The length of a solution's orbit, if it is the greatest there. Exactly one solution of each orbit is.
    ///
    /// This uses the stabiliser chain, and no canonical form. So a sum of these lengths is a count of the solutions that is
    /// independent of the catalogue's.
    pub fn orbit_length_of_greatest(&mut self, x: &[i32]) -> Option<BigUint> {
        let included = self.bits.mask(self.order.iter().map(|&unknown| x[usize::from(unknown)] as usize));
        self.lex.orbit_length_of_greatest(&Decisions { included, decided: self.all_bits })
    }
}
