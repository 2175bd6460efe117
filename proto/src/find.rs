//! Between the messages of a find and the types that they stand for.

use std::collections::BTreeSet;

use segre_geometry::{Collineation, Dimensions, Matrix, Parameters, Sizes, Space};

use crate::{Malformed, v1};

/// The most classes that a find may want of a row.
const MOST_CLASSES: u64 = 1_000_000;

impl v1::FindRequest {
    /// The space and the rows that are asked for, if the request is sound.
    pub fn rows(&self) -> Result<(Space, Vec<Parameters>), Malformed> {
        let space = Space::new(self.q, self.k)?;
        let sizes = match (self.sizes.is_empty(), self.max_size) {
            (true, None) => Sizes::All,
            (true, Some(most)) => Sizes::UpTo(most),
            (false, None) => Sizes::Only(self.sizes.clone()),
            (false, Some(_)) => return Err(Malformed("sizes do not combine with max_size".to_owned())),
        };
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

    /// Whether it has fewer classes than are wanted, and may have more.
    pub fn lacks_sets(&self) -> bool {
        self.classes < self.wanted && self.existence() != v1::Existence::Impossible && !self.classified
    }
}

impl v1::Existence {
    /// The word on the command line and in JSON.
    pub fn word(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Exists => "exists",
            Self::Impossible => "impossible",
        }
    }
}

impl v1::FindStatus {
    /// Its q and k.
    pub fn space(&self) -> Dimensions {
        Dimensions { q: self.q, k: self.k }
    }

    /// The number of rows of which this is known.
    pub fn count(&self, existence: v1::Existence) -> usize {
        self.rows.iter().filter(|row| row.existence() == existence).count()
    }

    /// Whether the latest request has time left.
    pub fn is_running(&self) -> bool {
        self.seconds_left > 0.0
    }

    /// The sizes of its rows, each once.
    pub fn sizes(&self) -> BTreeSet<u32> {
        self.rows.iter().map(|row| row.row().n).collect()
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
