//! Individualisation and refinement (McKay and Piperno, 2014), on the geometry itself.
//!
//! A node is a path of points, and a leaf is a full [`Frame`]. A [`Strategy`] shapes the tree, and gives each node a
//! *signature*. The *image* of a leaf is the structure in the coordinates of its frame. Leaves are ordered by their
//! signatures and then by their images, and the canonical form is the image of the least.
//!
//! The form is canonical because the strategy is invariant: a collineation that maps one structure to another maps tree
//! to tree, and keeps signatures and images. Two leaves with one image differ by an automorphism, and subtrees that an
//! automorphism exchanges have the same images, so only one of them is walked.
//!
//! Only the identity fixes a full frame. So the order of the group is the product, along the first path, of the length
//! of each point's orbit under the automorphisms that fix the points before it. Those orbits are found whole, since no
//! node is left out that has the signatures of the first leaf, unless a known automorphism accounts for it.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigUint;

use super::frame::{Frame, Step};
use super::node::Node;
use crate::Space;
use crate::colouring::Colouring;

/// How nodes are coloured and where they branch. Every answer must be invariant under collineations.
pub(super) trait Strategy {
    /// Refines a node, and chooses its children. `step` is the shortest way on.
    fn choose<'n, 'o>(&self, node: &'n Node<'o>, frame: &Frame, step: Step) -> Choice<'n, 'o>;

    /// The colouring of a node, when it has taken in the whole path.
    fn marked(&self, node: &Node, frame: &Frame) -> Colouring;

    /// The structure in the coordinates of a leaf.
    fn image(&self, path: &[u32], labelling: &[u32]) -> Vec<u32>;
}

/// A refined node, and the points that lead to its children.
pub(super) struct Choice<'n, 'o> {
    pub node: Cow<'n, Node<'o>>,
    /// What refinement has shown, if the strategy orders leaves by that too.
    pub signature: Option<u32>,
    pub step: Step,
    pub target: Vec<u32>,
}

pub(super) struct Outcome<'a> {
    /// For each rank, the point that the canonical collineation sends there.
    pub labelling: Vec<u32>,
    pub order: BigUint,
    /// Generators of the automorphism group, as permutations of the points.
    pub automorphisms: Vec<Cow<'a, [u32]>>,
}

pub(super) struct Leaf {
    path: Vec<u32>,
    pub signatures: Vec<u32>,
    pub labelling: Vec<u32>,
    /// Empty until it is needed. Most searches have one leaf.
    pub image: Vec<u32>,
}

impl Leaf {
    fn add_image(&mut self, strategy: &impl Strategy) {
        if self.image.is_empty() {
            self.image = strategy.image(&self.path, &self.labelling);
        }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        (&self.signatures, &self.image).cmp(&(&other.signatures, &other.image))
    }
}

/// The depth at which the search goes on. An automorphism shows that the nodes below it are repeats.
struct Resume(usize);

struct Search<'a, 'r, R> {
    strategy: &'r R,
    point_count: usize,
    /// Only paths that begin with these points are taken.
    start: &'r [u32],
    /// When this reaches zero, the search ends with the automorphisms that it has.
    branches_left: usize,
    frame: Frame<'r>,
    signatures: Vec<u32>,
    first: Option<Leaf>,
    /// The least leaf, unless that is the first.
    best: Option<Leaf>,
    order: BigUint,
    automorphisms: Vec<Cow<'a, [u32]>>,
}

/// The `known` automorphisms save time, and never change the result.
pub(super) fn search<'a, R: Strategy>(
    space: &Space,
    strategy: &R,
    root: &Node,
    known: &'a [Vec<u32>],
) -> Outcome<'a> {
    let mut search = Search::new(space, strategy, known, &[]);
    search.visit(root);
    let least = search.best.or(search.first).expect("the first path ends in a leaf");
    Outcome { labelling: least.labelling, order: search.order, automorphisms: search.automorphisms }
}

/// The `known` automorphisms, and those that turn up within so many branches.
pub(super) fn some_automorphisms<'a>(
    space: &Space,
    strategy: &impl Strategy,
    root: &Node,
    known: &'a [Vec<u32>],
    branches: usize,
) -> Vec<Cow<'a, [u32]>> {
    let mut search = Search { branches_left: branches, ..Search::new(space, strategy, known, &[]) };
    search.visit(root);
    search.automorphisms
}

/// The least of the leaves whose paths begin with `start`, if there are any.
pub(super) fn least_leaf_below<R: Strategy>(
    space: &Space,
    strategy: &R,
    root: &Node,
    known: &[Vec<u32>],
    start: &[u32],
) -> Option<Leaf> {
    let mut search = Search::new(space, strategy, known, start);
    search.visit(root);
    let mut least = search.best.or(search.first)?;
    least.add_image(strategy);
    Some(least)
}

/// The permutation that takes one labelling to another.
pub(super) fn map_between(from: &[u32], to: &[u32]) -> Vec<u32> {
    let mut map = vec![0; from.len()];
    for (&from, &to) in from.iter().zip(to) {
        map[from as usize] = to;
    }
    map
}

impl<'a, 'r, R: Strategy> Search<'a, 'r, R> {
    fn new(space: &'r Space, strategy: &'r R, known: &'a [Vec<u32>], start: &'r [u32]) -> Self {
        Self {
            strategy,
            point_count: space.point_count(),
            start,
            branches_left: usize::MAX,
            frame: Frame::new(space),
            signatures: Vec::new(),
            first: None,
            best: None,
            order: 1u8.into(),
            automorphisms: known.iter().map(|known| Cow::Borrowed(&known[..])).collect(),
        }
    }

    fn depth(&self) -> usize {
        self.frame.path.len()
    }

    fn visit(&mut self, inherited: &Node) -> Resume {
        let Some(step) = self.frame.next_step() else {
            return self.visit_leaf();
        };
        let choice = self.strategy.choose(inherited, &self.frame, step);
        let length = self.signatures.len();
        let mut resume = Resume(self.depth());
        self.signatures.extend(choice.signature);
        if choice.signature.is_none() || is_promising(&self.signatures, &self.first, &self.best) {
            resume = self.visit_children(&choice);
        }
        self.signatures.truncate(length);
        resume
    }

    fn visit_children(&mut self, Choice { node, step, target, .. }: &Choice) -> Resume {
        let depth = self.depth();
        let allowed = match self.start.get(depth) {
            Some(point) if target.contains(point) => std::slice::from_ref(point),
            Some(_) => return Resume(depth),
            None => target,
        };
        if let [only] = target[..] {
            self.frame.push(*step, only);
            let resume = self.visit(node);
            self.frame.pop();
            return resume;
        }

        let on_first_path = self.first.is_none();
        let mut tried = Vec::new();
        // The orbits of the tried points, under the automorphisms found so far that fix the path.
        let mut covered = vec![false; self.point_count];
        let mut automorphisms_used = self.automorphisms.len();
        for &point in allowed {
            if self.first.is_some() && self.branches_left == 0 {
                break;
            }
            if covered[point as usize] {
                continue;
            }
            self.frame.push(*step, point);
            let Resume(at) = self.branch(node);
            self.frame.pop();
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

    /// Visits the child that ends the path, unless it holds neither the least leaf nor an automorphism.
    fn branch(&mut self, parent: &Node) -> Resume {
        self.branches_left = self.branches_left.saturating_sub(1);
        let colouring = self.strategy.marked(parent, &self.frame);
        self.signatures.push(colouring.signature());
        let resume = if is_promising(&self.signatures, &self.first, &self.best) {
            self.visit(&parent.refined(colouring, &self.frame.path))
        } else {
            Resume(self.depth())
        };
        self.signatures.pop();
        resume
    }

    fn visit_leaf(&mut self) -> Resume {
        let labelling = self.frame.labelling();
        let (path, signatures) = (self.frame.path.clone(), self.signatures.clone());
        let mut leaf = Leaf { path, signatures, labelling, image: Vec::new() };
        let Some(first) = &mut self.first else {
            self.first = Some(leaf);
            return Resume(self.depth());
        };
        leaf.add_image(self.strategy);
        first.add_image(self.strategy);
        let first = &*first;
        let best = self.best.as_ref().unwrap_or(first);
        if let Some(twin) = [first, best].into_iter().find(|other| leaf.compare(other).is_eq()) {
            self.automorphisms.push(Cow::Owned(map_between(&twin.labelling, &leaf.labelling)));
            return Resume(twin.path.iter().zip(&leaf.path).take_while(|(a, b)| a == b).count());
        }
        if leaf.compare(best).is_lt() {
            self.best = Some(leaf);
        }
        Resume(self.depth())
    }

    /// Marks the orbits of `points` under the automorphisms that fix the path, and counts the new marks.
    fn cover(&self, covered: &mut [bool], points: &[u32]) -> usize {
        let fixes_path = |g: &&Cow<[u32]>| self.frame.path.iter().all(|&point| g[point as usize] == point);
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

/// Whether a node with these signatures may hold the least leaf, or an image of the first.
fn is_promising(signatures: &[u32], first: &Option<Leaf>, best: &Option<Leaf>) -> bool {
    first.as_ref().is_none_or(|first| {
        first.signatures.starts_with(signatures)
            || signatures <= &best.as_ref().unwrap_or(first).signatures[..]
    })
}
