//! Collineations in blocks, each block an extension field of GF(q).
//!
//! Every block's degree is a multiple of the `extension`, and has a basis that is adapted to GF(q^extension). So one
//! matrix gives the scalars of that field on the whole space, and all the maps here normalise them.

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::extension::singer_matrix;
use crate::{Collineation, Element, Field, Matrix, Space};

/// A square block of a matrix, with the row and column of its corner.
struct Placed {
    row: usize,
    column: usize,
    block: Matrix,
}

pub(super) struct Blocks {
    space: Arc<Space>,
    /// Multiplication by ω in GF(qʳ), for r from 1 to k.
    singer: Vec<Matrix>,
}

impl Blocks {
    pub fn new(space: Arc<Space>) -> Self {
        Self { singer: (1..=space.k()).map(|degree| singer_matrix(space.field(), degree)).collect(), space }
    }

    fn field(&self) -> &Field {
        self.space.field()
    }

    fn unit_count(&self, degree: usize) -> u64 {
        (self.space.q() as u64).pow(degree as u32) - 1
    }

    /// The images of a basis of GF(q^degree) under x ↦ x^(p^steps)·ω^log.
    /// The basis is ζⁱωʲ, with i < extension running fastest, where ζ is the root of GF(q^extension).
    fn field_map(&self, degree: usize, extension: usize, log: u64, steps: usize) -> Matrix {
        let (field, singer, units) = (self.field(), &self.singer[degree - 1], self.unit_count(degree));
        let zeta = units / self.unit_count(extension);
        let images = |log: u64, power: u64| {
            let [times_zeta, times_omega] = [zeta, 1].map(|factor| singer.pow(field, factor * power % units));
            let mut rows = vec![singer.pow(field, log).row(0).to_vec()];
            for i in 1..degree {
                rows.push(match i.checked_sub(extension) {
                    None => times_zeta.apply(field, &rows[i - 1]),
                    Some(earlier) => times_omega.apply(field, &rows[earlier]),
                });
            }
            Matrix::from_fn(degree, degree, |i, j| rows[i][j])
        };
        let to_basis = images(0, 1).inverse(field).expect("the ζⁱωʲ are a basis");
        images(log, (field.characteristic() as u64).pow(steps as u32)).times(field, &to_basis)
    }

    fn assemble(&self, blocks: &[Placed], steps: usize) -> Collineation {
        let k = self.space.k();
        let mut entries = vec![Element::ZERO; k * k];
        for Placed { row, column, block } in blocks {
            for (i, values) in block.rows().enumerate() {
                entries[(row + i) * k + column..][..values.len()].copy_from_slice(values);
            }
        }
        Collineation::from_images(self.field(), &Matrix::from_fn(k, k, |i, j| entries[i * k + j]), steps)
    }

    /// Generates the scalars of GF(q^extension).
    pub fn scalars(&self, extension: usize) -> Collineation {
        let blocks = vec![self.singer[extension - 1].clone(); self.space.k() / extension];
        Collineation::from_images(self.field(), &Matrix::block_diagonal(&blocks), 0)
    }

    /// The degrees of some blocks, in order. Half the time they are all equal.
    pub fn random_shape(&self, extension: usize, rng: &mut impl Rng) -> Vec<usize> {
        let mut left = self.space.k() / extension;
        if rng.random() {
            let divisors: Vec<_> = (1..left).filter(|&degree| left.is_multiple_of(degree)).collect();
            let degree = *divisors.choose(rng).unwrap_or(&left);
            return vec![degree * extension; left / degree];
        }
        let mut shape = Vec::new();
        while left > 0 {
            let degree = rng.random_range(1..=left);
            for _ in 0..rng.random_range(1..=left / degree) {
                shape.push(degree * extension);
                left -= degree;
            }
        }
        shape.sort_unstable();
        shape
    }

    /// A matrix in Jordan form over the fields of its eigenvalues. Every linear map is conjugate to one.
    pub fn jordan_form(&self, extension: usize, rng: &mut impl Rng) -> Collineation {
        let (mut blocks, mut corner) = (Vec::new(), 0);
        let mut last: Option<Matrix> = None;
        for degree in self.random_shape(extension, rng) {
            let block = match last.filter(|last| last.row_count() == degree && rng.random_bool(0.6)) {
                Some(same) => {
                    if rng.random_bool(0.7) {
                        blocks.push(Placed {
                            row: corner - degree,
                            column: corner,
                            block: Matrix::identity(degree),
                        });
                    }
                    same
                }
                None => self.field_map(degree, extension, rng.random_range(0..self.unit_count(degree)), 0),
            };
            last = Some(block.clone());
            blocks.push(Placed { row: corner, column: corner, block });
            corner += degree;
        }
        self.assemble(&blocks, 0)
    }

    /// Up to two diagonal maps, and up to two that also apply field automorphisms and permute equal blocks.
    pub fn block_group(&self, shape: &[usize], extension: usize, rng: &mut impl Rng) -> Vec<Collineation> {
        let counts = [(1, 0), (1, 1), (1, 1), (1, 1), (2, 0), (2, 1), (0, 1), (1, 2), (0, 2)];
        let (diagonal, twisted) = counts[rng.random_range(0..counts.len())];
        (0..diagonal + twisted).map(|i| self.block_map(shape, extension, i >= diagonal, rng)).collect()
    }

    fn block_map(
        &self,
        shape: &[usize],
        extension: usize,
        is_twisted: bool,
        rng: &mut impl Rng,
    ) -> Collineation {
        let corners: Vec<usize> = (0..shape.len()).map(|block| shape[..block].iter().sum()).collect();
        let mut targets = corners.clone();
        if is_twisted && rng.random() {
            let mut start = 0;
            for equal in shape.chunk_by(|a, b| a == b) {
                targets[start..start + equal.len()].shuffle(rng);
                start += equal.len();
            }
        }
        let e = self.field().degree();
        let steps = if is_twisted { rng.random_range(0..e * self.space.k()) } else { 0 };
        // One automorphism for all blocks normalises every diagonal map, so the group stays small.
        let is_uniform = !is_twisted || rng.random_bool(0.7);
        let multiplies = !is_twisted || rng.random();
        let mut blocks = Vec::new();
        for (block, &degree) in shape.iter().enumerate() {
            let further = if is_uniform { 0 } else { e * extension * rng.random_range(0..degree) };
            let log = if multiplies { rng.random_range(0..self.unit_count(degree)) } else { 0 };
            let images = self.field_map(degree, extension, log, (steps + further) % (e * degree));
            blocks.push(Placed { row: corners[block], column: targets[block], block: images });
        }
        self.assemble(&blocks, steps)
    }

    /// Up to three sparse unipotent maps over a field, and perhaps a diagonal one that may be semilinear.
    pub fn triangular_group(&self, extension: usize, rng: &mut impl Rng) -> Vec<Collineation> {
        let k = self.space.k();
        let degrees: Vec<_> = (extension..k).step_by(extension).filter(|&r| k.is_multiple_of(r)).collect();
        let degree = *degrees.choose(rng).unwrap_or(&extension);
        let (density, mut group) = (rng.random_range(0.2..0.9), Vec::new());
        for _ in 0..rng.random_range(1..=3) {
            let mut blocks = Vec::new();
            for row in (0..k).step_by(degree) {
                blocks.push(Placed { row, column: row, block: Matrix::identity(degree) });
                for column in (row + degree..k).step_by(degree) {
                    if rng.random_bool(density) {
                        let log = rng.random_range(0..self.unit_count(degree));
                        blocks.push(Placed { row, column, block: self.field_map(degree, extension, log, 0) });
                    }
                }
            }
            group.push(self.assemble(&blocks, 0));
        }
        if rng.random() {
            let steps = if rng.random() { rng.random_range(0..self.field().degree() * degree) } else { 0 };
            let diagonal = |row| {
                let log = rng.random_range(0..self.unit_count(degree));
                Placed { row, column: row, block: self.field_map(degree, extension, log, steps) }
            };
            let blocks: Vec<_> = (0..k).step_by(degree).map(diagonal).collect();
            group.push(self.assemble(&blocks, steps));
        }
        group
    }
}
