//! Individualisation and refinement (McKay and Piperno, 2014), on the geometry itself.
//!
//! A leaf is an ordered basis, a unit point and, over a field that has automorphisms, a point of the
//! first line that none of them fixes. Each leaf is one collineation, so automorphisms act freely on
//! leaves, and the order of the group is the product of the orbit lengths along the first path.
//! The canonical leaf is the least, by its signatures and then by its image.
//!
//! Stored canonical forms depend on which cell each node branches on: that rule may not change.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigUint;

use super::colouring::{Cells, Colouring, places_of_least};
use super::span::Span;
use super::tables::Log;
use crate::partition::Partition;
use crate::{Element, Space};

/// Trying all points of a cell this small costs about as much as refining it.
const SMALL_CELL: usize = 16;

/// What automorphisms must preserve.
pub(super) struct Structure<'a> {
    pub space: &'a Space,
    /// The multiplicity of each point.
    pub weights: &'a [u32],
    /// A partition whose cells may be permuted.
    pub cells: Option<&'a Partition>,
}

/// Automorphisms that are known beforehand. They save time, and never change the result.
#[derive(Default, Clone, Copy)]
pub(super) struct Known<'a> {
    pub permutations: &'a [Vec<u32>],
    pub orbits: Option<&'a Partition>,
}

pub(super) struct Outcome<'a> {
    /// For each rank, the point that the canonical collineation sends there.
    pub labelling: Vec<u32>,
    pub order: BigUint,
    /// Generators of the automorphism group, as permutations of the points.
    pub automorphisms: Vec<Cow<'a, [u32]>>,
}

#[derive(Clone)]
struct Leaf {
    path: Vec<u32>,
    signatures: Vec<u32>,
    labelling: Vec<u32>,
    image: Vec<u32>,
}

/// The colouring at a node.
#[derive(Clone)]
struct Node {
    colouring: Colouring,
    cells: Cells,
    /// How many points of the path the colouring has taken in.
    marked: usize,
}

/// The depth at which the search goes on. An automorphism shows that the nodes below it are repeats.
struct Resume(usize);

struct Search<'a> {
    structure: Structure<'a>,
    span: Span<'a>,
    path: Vec<u32>,
    signatures: Vec<u32>,
    first: Option<Leaf>,
    /// The least leaf, unless that is the first.
    best: Option<Leaf>,
    order: BigUint,
    automorphisms: Vec<Cow<'a, [u32]>>,
}

pub(super) fn search<'a>(structure: Structure<'a>, known: Known<'a>) -> Outcome<'a> {
    let space = structure.space;
    let mut colouring = Colouring::of_weights(structure.weights);
    if let Some(cells) = structure.cells {
        colouring.refine_by_cells(cells);
    }
    // In binary spaces and in planes, lines say no more than hyperplanes do.
    if space.q() > 2 && space.k() > 3 {
        colouring.refine_by_lines(space, known.orbits);
    }
    let mut search = Search {
        structure,
        span: Span::new(space, 0),
        path: Vec::new(),
        signatures: Vec::new(),
        first: None,
        best: None,
        order: 1u8.into(),
        automorphisms: known.permutations.iter().map(|known| Cow::Borrowed(&known[..])).collect(),
    };
    search.visit(&Node { cells: colouring.cells(), colouring, marked: 0 });
    let least = search.best.or(search.first).expect("the first path ends in a leaf");
    Outcome { labelling: least.labelling, order: search.order, automorphisms: search.automorphisms }
}

impl Search<'_> {
    fn visit(&mut self, inherited: &Node) -> Resume {
        let (space, depth) = (self.structure.space, self.path.len());
        if depth == space.k() + 1 + usize::from(space.field().degree() > 1) {
            return self.visit_leaf();
        }
        let (node, target) = self.refine(inherited);
        if let [only] = target[..] {
            return self.descend(only, |search| search.visit(&node));
        }

        let on_first_path = self.first.is_none();
        let mut tried = Vec::new();
        // The orbits of the tried points, under the automorphisms found so far that fix the path.
        let mut covered = vec![false; space.point_count()];
        let mut automorphisms_used = self.automorphisms.len();
        for &point in &target {
            if covered[point as usize] {
                continue;
            }
            let Resume(at) = self.descend(point, |search| search.branch(&node));
            if at < depth {
                return Resume(at);
            }
            tried.push(point);
            if automorphisms_used == self.automorphisms.len() {
                self.cover(&mut covered, &[point]);
            } else {
                automorphisms_used = self.automorphisms.len();
                covered.fill(false);
                self.cover(&mut covered, &tried);
            }
        }
        if on_first_path {
            covered.fill(false);
            self.order *= self.cover(&mut covered, &target[..1]);
        }
        Resume(depth)
    }

    fn descend(&mut self, point: u32, visit: impl FnOnce(&mut Self) -> Resume) -> Resume {
        let in_basis = self.path.len() < self.structure.space.k();
        self.path.push(point);
        if in_basis {
            self.span.push(point);
        }
        let resume = visit(self);
        if in_basis {
            self.span.pop();
        }
        self.path.pop();
        resume
    }

    /// Visits the child that ends the path, unless it holds neither the least leaf nor an automorphism.
    fn branch(&mut self, parent: &Node) -> Resume {
        let mut colouring = parent.colouring.clone();
        self.mark(&mut colouring, parent.marked);
        self.signatures.push(colouring.signature());
        let here = &self.signatures[..];
        let worth_visiting = self.first.as_ref().is_none_or(|first| {
            let best = &self.best.as_ref().unwrap_or(first).signatures;
            first.signatures.starts_with(here) || here <= &best[..]
        });
        let resume = if worth_visiting {
            self.visit(&Node { cells: colouring.cells(), colouring, marked: self.path.len() })
        } else {
            Resume(self.path.len())
        };
        self.signatures.pop();
        resume
    }

    fn mark(&self, colouring: &mut Colouring, from: usize) {
        for &point in &self.path[from..] {
            colouring.refine_by_pencil(self.structure.space, point);
            if let Some(cells) = self.structure.cells {
                colouring.refine_by_cells(cells);
            }
        }
    }

    /// Refines until some cell of candidates is small, or nothing more splits. Returns the cell to branch on.
    fn refine<'n>(&self, inherited: &'n Node) -> (Cow<'n, Node>, Vec<u32>) {
        let mut node = Cow::Borrowed(inherited);
        loop {
            let smallest = self.cell(&node.cells, |key| key);
            let up_to_date = node.marked == self.path.len();
            if smallest.len() == 1 || (up_to_date && smallest.len() <= SMALL_CELL) {
                return (node, smallest);
            }
            let mut colouring = node.colouring.clone();
            if up_to_date {
                colouring.refine_by_hyperplanes(self.structure.space);
                if self.structure.cells.is_some() {
                    self.mark(&mut colouring, 0);
                }
            } else {
                self.mark(&mut colouring, node.marked);
            }
            let cells = colouring.cells();
            if up_to_date && cells.count <= node.cells.count {
                // Structure that refinement cannot see may hide in a subspace, where a small cell would
                // keep the search for many levels. Points in general position bring it out sooner.
                let target = if self.path.is_empty() { smallest } else { self.cell(&node.cells, |key| !key) };
                return (node, target);
            }
            node = Cow::Owned(Node { colouring, cells, marked: self.path.len() });
        }
    }

    /// Among the points that may come next in a leaf, those of the cell that `rank` puts first.
    fn cell(&self, cells: &Cells, rank: impl Fn(u64) -> u64) -> Vec<u32> {
        let space = self.structure.space;
        let candidates: Vec<u32> = match self.path.len().cmp(&space.k()) {
            // Any point outside the span may come next. No key is 0 or has all bits set.
            Ordering::Less => {
                let mut ranks: Vec<_> = cells.keys.iter().map(|&key| rank(key)).collect();
                self.span.points.iter().for_each(|&point| ranks[point as usize] = u64::MAX);
                return places_of_least(&ranks);
            }
            Ordering::Equal => {
                space.tables().unit_ranks.iter().map(|&rank| self.span.points[rank as usize]).collect()
            }
            Ordering::Greater => {
                let field = space.field();
                let is_generic = |x| (1..field.degree()).all(|steps| field.frobenius(x, steps) != x);
                self.first_line(&self.scaled_basis())
                    .filter(|&(x, _)| is_generic(x))
                    .map(|(_, p)| p)
                    .collect()
            }
        };
        let ranks: Vec<_> = candidates.iter().map(|&point| rank(cells.keys[point as usize])).collect();
        places_of_least(&ranks).into_iter().map(|place| candidates[place as usize]).collect()
    }

    /// The basis, scaled so that its sum is the unit point.
    fn scaled_basis(&self) -> Vec<Log> {
        let space = self.structure.space;
        let (field, tables, k) = (space.field(), space.tables(), space.k());
        let is_unit = |&&rank: &&u32| self.span.points[rank as usize] == self.path[k];
        let rank = tables.unit_ranks.iter().find(is_unit).expect("the unit point was a candidate");
        let coordinates = space.vector(space.points_by_rank()[*rank as usize]);
        let logs = coordinates.iter().filter_map(|&x| field.log(x));
        self.path.iter().zip(logs).map(|(&vector, log)| tables.scale(vector, log)).collect()
    }

    /// Each nonzero x, with the point x·b₀ + b₁.
    fn first_line(&self, basis: &[Log]) -> impl Iterator<Item = (Element, u32)> {
        let (field, tables) = (self.structure.space.field(), self.structure.space.tables());
        let point = move |log| tables.point(tables.add(tables.scale(basis[0], log), basis[1]));
        (0..field.order() - 1).map(move |log| (field.exp(log), point(log)))
    }

    fn leaf(&self) -> Leaf {
        let Structure { space, weights, cells } = self.structure;
        let (field, basis) = (space.field(), self.scaled_basis());
        // The last point of the path gets the least of the conjugate coordinates.
        let frobenius = self.path.get(space.k() + 1).map_or(0, |&last| {
            let (x, _) =
                self.first_line(&basis).find(|&(_, point)| point == last).expect("it was a candidate");
            let to_least = (0..field.degree()).min_by_key(|&steps| field.frobenius(x, steps));
            field.degree() - to_least.unwrap_or(0)
        });
        let mut frame = Span::new(space, frobenius);
        basis.iter().for_each(|&vector| frame.push(vector));
        let labelling = frame.points;
        let mut image: Vec<_> = labelling.iter().map(|&point| weights[point as usize]).collect();
        if let Some(cells) = cells {
            image.extend(cells.relabelled(&labelling));
        }
        Leaf { path: self.path.clone(), signatures: self.signatures.clone(), labelling, image }
    }

    fn visit_leaf(&mut self) -> Resume {
        let leaf = self.leaf();
        let Some(first) = &self.first else {
            self.first = Some(leaf);
            return Resume(self.path.len());
        };
        let best = self.best.as_ref().unwrap_or(first);
        let compare = |other: &Leaf| (&leaf.signatures, &leaf.image).cmp(&(&other.signatures, &other.image));
        if let Some(twin) = [first, best].into_iter().find(|other| compare(other).is_eq()) {
            let mut automorphism = vec![0; leaf.labelling.len()];
            twin.labelling
                .iter()
                .zip(&leaf.labelling)
                .for_each(|(&from, &to)| automorphism[from as usize] = to);
            self.automorphisms.push(Cow::Owned(automorphism));
            return Resume(twin.path.iter().zip(&leaf.path).take_while(|(a, b)| a == b).count());
        }
        if compare(best).is_lt() {
            self.best = Some(leaf);
        }
        Resume(self.path.len())
    }

    /// Marks the orbits of `points` under the automorphisms that fix the path, and counts the new marks.
    fn cover(&self, covered: &mut [bool], points: &[u32]) -> usize {
        let fixes_path = |g: &&Cow<[u32]>| self.path.iter().all(|&point| g[point as usize] == point);
        let generators: Vec<_> = self.automorphisms.iter().filter(fixes_path).collect();
        let (mut stack, mut count) = (points.to_vec(), 0);
        while let Some(point) = stack.pop() {
            if !std::mem::replace(&mut covered[point as usize], true) {
                count += 1;
                stack.extend(generators.iter().map(|g| g[point as usize]));
            }
        }
        count
    }
}
