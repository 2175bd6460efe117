//! The orbits of permutations of 0, 1, 2, ….

/// A partition whose cells are numbered by their least elements.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Partition {
    pub cell_of: Vec<u32>,
    /// The least element of each cell.
    pub leaders: Vec<u32>,
    pub sizes: Vec<u32>,
}

impl Partition {
    pub fn orbits(degree: usize, generators: &[impl AsRef<[u32]>]) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut orbits = Self { cell_of: vec![UNSEEN; degree], leaders: Vec::new(), sizes: Vec::new() };
        let mut stack = Vec::new();
        for leader in 0..degree {
            if orbits.cell_of[leader] != UNSEEN {
                continue;
            }
            let (cell, mut size) = (orbits.leaders.len() as u32, 0);
            stack.push(leader);
            while let Some(x) = stack.pop() {
                if orbits.cell_of[x] == UNSEEN {
                    orbits.cell_of[x] = cell;
                    size += 1;
                    stack.extend(generators.iter().map(|g| g.as_ref()[x] as usize));
                }
            }
            orbits.leaders.push(leader as u32);
            orbits.sizes.push(size);
        }
        orbits
    }

    pub fn cell_count(&self) -> usize {
        self.leaders.len()
    }

    /// Whether the permutation maps cells onto cells.
    pub fn is_preserved_by(&self, permutation: &[u32]) -> bool {
        let cell_of_image = |x: u32| self.cell_of[permutation[x as usize] as usize];
        (0..)
            .zip(&self.cell_of)
            .all(|(x, &cell)| cell_of_image(x) == cell_of_image(self.leaders[cell as usize]))
    }

    /// The cell of each element of a permutation, with cells renumbered in order of appearance.
    pub fn relabelled(&self, elements: &[u32]) -> Vec<u32> {
        let mut cells: Vec<_> = elements.iter().map(|&x| self.cell_of[x as usize]).collect();
        let labels = self.labels_in_order_of(&cells);
        for cell in &mut cells {
            *cell = labels[*cell as usize];
        }
        cells
    }

    /// Numbers the cells from 1, in the order in which they first appear in a list that holds them all.
    pub fn labels_in_order_of(&self, cells: &[u32]) -> Vec<u32> {
        // No step here waits for the one before it, or takes a branch that cannot be predicted.
        let mut labels = self.leaders.clone();
        for (place, &cell) in cells.iter().enumerate().rev() {
            labels[cell as usize] = place as u32;
        }
        let mut firsts = vec![0u64; cells.len().div_ceil(64)];
        for &place in &labels {
            firsts[place as usize / 64] |= 1 << (place % 64);
        }
        let mut label = 0;
        for (index, mut word) in firsts.into_iter().enumerate() {
            while word != 0 {
                label += 1;
                labels[cells[64 * index + word.trailing_zeros() as usize] as usize] = label;
                word &= word - 1;
            }
        }
        labels
    }
}
