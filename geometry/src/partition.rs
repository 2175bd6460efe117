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

    /// The cell of each listed element, with cells renumbered in order of appearance.
    pub fn relabelled<'a>(&'a self, elements: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
        let mut labels = vec![0; self.cell_count()];
        let mut seen = 0;
        elements.iter().map(move |&x| {
            let label = &mut labels[self.cell_of[x as usize] as usize];
            let is_new = u32::from(*label == 0);
            seen += is_new;
            *label += is_new * seen;
            *label
        })
    }
}
