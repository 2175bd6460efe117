//! The colouring at a node of the search, whose cells are counted only if they must be.

use std::cell::OnceCell;

use super::cells::{Cells, first_cell, least_singletons, points_of};
use super::frame::{Frame, Step};
use crate::colouring::Colouring;
use crate::partition::Partition;

#[derive(Clone)]
pub(super) struct Node<'a> {
    pub colouring: Colouring,
    /// How many points of the path the colouring has taken in.
    pub marked: usize,
    /// The orbits of a group that is known to keep the colouring, and is not trivial.
    orbits: Option<&'a Partition>,
    /// By orbit if there are orbits, and otherwise by point.
    cells: OnceCell<Cells>,
    least_singletons: OnceCell<Vec<u32>>,
}

impl<'a> Node<'a> {
    /// Each of the `orbits` has one colour.
    pub fn root(colouring: Colouring, orbits: Option<&'a Partition>) -> Self {
        Self::new(colouring, 0, orbits.filter(|orbits| orbits.cell_count() < orbits.cell_of.len()))
    }

    /// The node for a finer colouring, which has taken in this whole path.
    pub fn refined(&self, colouring: Colouring, path: &[u32]) -> Self {
        Self::new(colouring, path.len(), self.orbits.filter(|orbits| are_fixed(orbits, path)))
    }

    fn new(colouring: Colouring, marked: usize, orbits: Option<&'a Partition>) -> Self {
        Self { colouring, marked, orbits, cells: OnceCell::new(), least_singletons: OnceCell::new() }
    }

    pub fn cell_count(&self) -> usize {
        self.cells().count
    }

    /// Among the points that can take this step, those of the smallest cell.
    pub fn smallest(&self, frame: &Frame, step: Step) -> Vec<u32> {
        if self.orbits.is_none() && step != Step::Generic {
            let singletons = self.least_singletons.get_or_init(|| least_singletons(&self.colouring.0));
            if let Some(point) = frame.first_allowed(step, singletons) {
                return vec![point];
            }
        }
        self.first(frame, step, 0)
    }

    /// Among the points that can take this step, those of the largest cell.
    pub fn largest(&self, frame: &Frame, step: Step) -> Vec<u32> {
        self.first(frame, step, u32::MAX)
    }

    fn first(&self, frame: &Frame, step: Step, flip: u32) -> Vec<u32> {
        let (colours, sizes, barred) = (&self.colouring.0, &self.cells().sizes, frame.barred(step));
        let cell = match self.orbits {
            None => first_cell(sizes, colours, &barred, flip),
            // An orbit is barred as a whole, as the group fixes the path. Even points of the path that are not
            // yet marked were chosen by this colouring as the only ones of their kind.
            Some(orbits) => {
                debug_assert!(are_fixed(orbits, &frame.path));
                first_cell(sizes, &at(&orbits.leaders, colours), &at(&orbits.leaders, &barred), flip)
            }
        };
        points_of(colours, &barred, cell)
    }

    fn cells(&self) -> &Cells {
        let colours = &self.colouring.0;
        self.cells.get_or_init(|| match self.orbits {
            None => Cells::of(colours.iter().map(|&colour| (colour, 1))),
            Some(orbits) => Cells::of(
                orbits.leaders.iter().zip(&orbits.sizes).map(|(&x, &size)| (colours[x as usize], size)),
            ),
        })
    }
}

fn are_fixed(orbits: &Partition, points: &[u32]) -> bool {
    points.iter().all(|&point| orbits.sizes[orbits.cell_of[point as usize] as usize] == 1)
}

fn at<T: Copy>(points: &[u32], values: &[T]) -> Vec<T> {
    points.iter().map(|&point| values[point as usize]).collect()
}
