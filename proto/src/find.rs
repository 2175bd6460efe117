//! Between the messages of a find and the types that they stand for.

use segre_geometry::{Collineation, Dimensions, Matrix, Parameters, Space};

use crate::convert::{Malformed, sizes_of};
use crate::v1;

/// The most classes that a find may want of a row.
const MOST_CLASSES: u64 = 1_000_000;

impl v1::FindRequest {
    /// The space and the rows that are asked for, if the request is sound.
    pub fn rows(&self) -> Result<(Space, Vec<Parameters>), Malformed> {
        let space = Space::new(self.q, self.k)?;
        let sizes = sizes_of(self.sizes.clone(), self.max_size)?;
        if !(1..=MOST_CLASSES).contains(&self.classes) {
            return Err(Malformed(format!("classes must be from 1 to {MOST_CLASSES}, not {}", self.classes)));
        }
        if !(self.seconds > 0.0 && self.seconds <= 1e9) {
            return Err(Malformed(format!("seconds must be above 0 and at most 1e9, not {}", self.seconds)));
        }
        let rows = space.feasible(&sizes);
        sizes.require_among(&space, &rows)?;
        Ok((space, rows))
    }
}

impl v1::FindRow {
    /// Its n, h1 and h2.
    pub fn row(&self) -> Parameters {
        self.parameters.unwrap_or_default().into()
    }
}

impl v1::FindStatus {
    /// Its q and k.
    pub fn space(&self) -> Dimensions {
        Dimensions { q: self.q, k: self.k }
    }
}

impl v1::PackedGroup {
    /// Packs collineations of this space.
    pub fn new(space: &Space, generators: &[Collineation]) -> Self {
        let mut numbers = Vec::new();
        for generator in generators {
            numbers.push(generator.frobenius() as u32);
            for row in generator.matrix().rows() {
                numbers.push(
                    row.iter().rev().fold(0, |number, entry| number * space.q() + entry.number()) as u32
                );
            }
        }
        Self { numbers }
    }

    /// Reads what [`new`](Self::new) wrote.
    pub fn collineations(&self, space: &Space) -> Result<Vec<Collineation>, Malformed> {
        let (q, k) = (space.q(), space.k());
        let unpack = |numbers: &[u32]| {
            if numbers.len() != k + 1 || numbers.iter().any(|&number| number as usize >= space.vector_count())
            {
                return Err(Malformed(format!("a packed generator is no matrix of {space}")));
            }
            let entry = |i: usize, j: usize| {
                space.field().element(numbers[i + 1] as usize / q.pow(j as u32) % q).unwrap_or_default()
            };
            Ok(Collineation::new(space, Matrix::from_fn(k, k, entry), numbers[0] as usize)?)
        };
        self.numbers.chunks(k + 1).map(unpack).collect()
    }
}
