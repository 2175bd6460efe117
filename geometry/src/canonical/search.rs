//! Individualisation and refinement (McKay and Piperno, 2014), on the geometry itself.
//!
//! A leaf is a full [`Frame`]. Each leaf is one collineation, so automorphisms act freely on leaves,
//! and the order of the group is the product of the orbit lengths along the first path.
//! The canonical leaf is the least, by its signatures and then by its image. A [`Rule`] shapes the tree.

use std::borrow::Cow;

use num_bigint::BigUint;

use super::frame::{Frame, Step};
use crate::Space;

/// How nodes are coloured and where they branch. Every answer must be invariant under collineations.
pub(super) trait Rule {
    type Node: Clone;

    /// Refines a node, and chooses its children. `step` is the shortest way on.
    fn choose<'n>(&self, node: &'n Self::Node, frame: &Frame, step: Step) -> Choice<'n, Self::Node>;

    /// The child that ends the frame, with its signature, if `is_wanted` accepts that.
    fn child(
        &self,
        parent: &Self::Node,
        frame: &Frame,
        is_wanted: impl FnOnce(u32) -> bool,
    ) -> Option<Self::Node>;

    /// The structure in the coordinates of a leaf.
    fn image(&self, frame: &Frame, labelling: &[u32]) -> Vec<u32>;
}

/// A refined node, and the points that lead to its children.
pub(super) struct Choice<'n, Node: Clone> {
    pub node: Cow<'n, Node>,
    /// What refinement has shown, if the rule orders leaves by that too.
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

struct Leaf {
    path: Vec<u32>,
    signatures: Vec<u32>,
    labelling: Vec<u32>,
    image: Vec<u32>,
}

/// The depth at which the search goes on. An automorphism shows that the nodes below it are repeats.
struct Resume(usize);

struct Search<'a, 'r, R> {
    rule: &'r R,
    point_count: usize,
    frame: Frame<'r>,
    signatures: Vec<u32>,
    first: Option<Leaf>,
    /// The least leaf, unless that is the first.
    best: Option<Leaf>,
    order: BigUint,
    automorphisms: Vec<Cow<'a, [u32]>>,
}

/// The `known` automorphisms save time, and never change the result.
pub(super) fn search<'a, R: Rule>(
    space: &Space,
    rule: &R,
    root: &R::Node,
    known: &'a [Vec<u32>],
) -> Outcome<'a> {
    let mut search = Search {
        rule,
        point_count: space.point_count(),
        frame: Frame::new(space),
        signatures: Vec::new(),
        first: None,
        best: None,
        order: 1u8.into(),
        automorphisms: known.iter().map(|known| Cow::Borrowed(&known[..])).collect(),
    };
    search.visit(root);
    let least = search.best.or(search.first).expect("the first path ends in a leaf");
    Outcome { labelling: least.labelling, order: search.order, automorphisms: search.automorphisms }
}

impl<R: Rule> Search<'_, '_, R> {
    fn depth(&self) -> usize {
        self.frame.path.len()
    }

    fn visit(&mut self, inherited: &R::Node) -> Resume {
        let Some(step) = self.frame.next_step() else {
            return self.visit_leaf();
        };
        let choice = self.rule.choose(inherited, &self.frame, step);
        let length = self.signatures.len();
        let mut resume = Resume(self.depth());
        self.signatures.extend(choice.signature);
        if choice.signature.is_none() || is_promising(&self.signatures, &self.first, &self.best) {
            resume = self.visit_children(&choice);
        }
        self.signatures.truncate(length);
        resume
    }

    fn visit_children(&mut self, Choice { node, step, target, .. }: &Choice<R::Node>) -> Resume {
        let depth = self.depth();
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
        for &point in target {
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
    fn branch(&mut self, parent: &R::Node) -> Resume {
        let is_wanted = |signature| {
            self.signatures.push(signature);
            is_promising(&self.signatures, &self.first, &self.best)
        };
        let resume = match self.rule.child(parent, &self.frame, is_wanted) {
            Some(child) => self.visit(&child),
            None => Resume(self.depth()),
        };
        self.signatures.pop();
        resume
    }

    fn visit_leaf(&mut self) -> Resume {
        let labelling = self.frame.labelling();
        let image = self.rule.image(&self.frame, &labelling);
        let leaf =
            Leaf { path: self.frame.path.clone(), signatures: self.signatures.clone(), labelling, image };
        let Some(first) = &self.first else {
            self.first = Some(leaf);
            return Resume(self.depth());
        };
        let best = self.best.as_ref().unwrap_or(first);
        let compare = |other: &Leaf| (&leaf.signatures, &leaf.image).cmp(&(&other.signatures, &other.image));
        if let Some(twin) = [first, best].into_iter().find(|other| compare(other).is_eq()) {
            let mut automorphism = vec![0; leaf.labelling.len()];
            for (&from, &to) in twin.labelling.iter().zip(&leaf.labelling) {
                automorphism[from as usize] = to;
            }
            self.automorphisms.push(Cow::Owned(automorphism));
            return Resume(twin.path.iter().zip(&leaf.path).take_while(|(a, b)| a == b).count());
        }
        if compare(best).is_lt() {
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
