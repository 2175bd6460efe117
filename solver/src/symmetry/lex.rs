//! Lexicographic pruning: of the images of a solution under H, only the greatest has to be found.
//!
//! The test is one-sided. It cuts a node only when it holds an element of H that makes every
//! completion greater, and it gives up after a fixed number of steps. So the greatest image always
//! survives, and perhaps others do. At a solution a second test, which never gives up, tells them apart.

use std::sync::Arc;

use num_bigint::BigUint;

use super::chain::{self, Chain};
use super::decisions::{Bits, Decisions, EMPTY, Mask, Permute, Shuffle, WORD};

/// Bounds the time of one test. No group of fewer than a few thousand elements reaches it.
const STEP_LIMIT: u64 = 50_000;

/// The choices for the image of one base point. They settle the images of the points up to the next base point.
struct Stage {
    start: usize,
    end: usize,
    /// The images of the base point. The least is the point itself.
    orbit: Mask,
    /// By image of the base point, its element of the transversal.
    elements: Vec<Shuffle>,
}

#[derive(Clone)]
pub(crate) struct LexTest {
    stages: Arc<[Stage]>,
    order: BigUint,
    permute: Permute,
    /// Whether to go on past an open image. That cuts more, but in a large group it uses up the steps.
    passes_open: bool,
    /// The image after each stage.
    images: Vec<Decisions>,
    /// Steps of the last test: one for each word of each image, even if the first word settles the comparison.
    pub steps: u64,
}

enum Found {
    Greater,
    /// An element that maps the decisions to themselves, as far as they go.
    Equal,
    Nothing,
}

impl LexTest {
    /// Orbits are compared in the order of the chain's base, which must keep their boxes. If the bits do not fit a mask,
    /// the test goes without the group.
    pub fn new(chain: &Chain, bits: &Bits, permute: Permute) -> Self {
        let is_base = |&base: &usize| bits.fit() && !chain.transversal(base).is_empty();
        let (bases, identity): (Vec<_>, _) =
            ((0..chain.degree()).filter(is_base).collect(), chain::identity(chain.degree()));
        let stage = |(i, &base): (usize, &usize)| {
            let (mut orbit, mut elements) = (EMPTY, vec![Shuffle::default(); bits.count()]);
            for element in chain.transversal(base).iter().chain([&identity]) {
                let image = bits.first(element[base].into());
                orbit[image / WORD] |= 1 << (image % WORD);
                elements[image] = Shuffle::new(&bits.moved_by(element));
            }
            Stage {
                start: bits.first(base),
                end: bases.get(i + 1).map_or(bits.count(), |&next| bits.first(next)),
                orbit,
                elements,
            }
        };
        Self {
            stages: bases.iter().enumerate().map(stage).collect(),
            order: if bits.fit() { chain.order() } else { 1u8.into() },
            permute,
            passes_open: chain.rough_order() <= 100_000.0,
            images: vec![Decisions::default(); bases.len()],
            steps: 0,
        }
    }

    pub fn with_permute(self, permute: Permute) -> Self {
        Self { permute, ..self }
    }

    pub fn finds_greater_image(&mut self, own: &Decisions) -> bool {
        self.walk(own, STEP_LIMIT, None)
    }

    /// The length of a set's orbit, if the set is the greatest in it. All orbits must be decided.
    /// This test never gives up, so exactly one set of each orbit passes.
    pub fn orbit_length_of_greatest(&mut self, own: &Decisions) -> Option<BigUint> {
        let mut equal_images = vec![1; own.first_open()];
        if self.walk(own, u64::MAX, Some(&mut equal_images)) {
            return None;
        }
        // The set's stabiliser has a chain on the same base, and the lengths of its basic orbits multiply to its order.
        let basic_orbits =
            self.stages.iter().map(|stage| equal_images[stage.start]).filter(|&length| length > 1);
        Some(basic_orbits.fold(self.order.clone(), |length, basic_orbit| length / basic_orbit))
    }

    fn walk(&mut self, own: &Decisions, step_limit: u64, equal_images: Option<&mut [u32]>) -> bool {
        let (known, permute, passes_open) = (own.first_open(), self.permute, self.passes_open);
        let stages = &self.stages[..self.stages.partition_point(|stage| stage.start < known)];
        let mut walk = Walk { own, known, permute, passes_open, steps: 0, step_limit, equal_images };
        let found = walk.descend(stages, own, &mut self.images, true);
        self.steps = walk.steps;
        matches!(found, Found::Greater)
    }
}

struct Walk<'a> {
    own: &'a Decisions,
    /// The orbits before this one are decided.
    known: usize,
    permute: Permute,
    passes_open: bool,
    steps: u64,
    step_limit: u64,
    /// If asked for: by base point, how many of its images some element that fixes the decisions gives it.
    equal_images: Option<&'a mut [u32]>,
}

impl Walk<'_> {
    fn descend(
        &mut self,
        stages: &[Stage],
        image: &Decisions,
        spare: &mut [Decisions],
        identity: bool,
    ) -> Found {
        let ([stage, later @ ..], [next, spare @ ..]) = (stages, spare) else { return Found::Equal };
        let words = stage.elements.len().div_ceil(WORD);
        // The last stage's images are only compared, and nearly all differ in their first word.
        let needed = if later.is_empty() { self.known.div_ceil(WORD) } else { words };
        let at_first = if later.is_empty() { 1 } else { words };
        let must_include = self.own.includes(stage.start);
        for word in stage.start / WORD..words {
            let mut choices = stage.orbit[word]
                & match (must_include, self.passes_open) {
                    (true, _) => image.included[word],
                    (false, true) => u32::MAX,
                    (false, false) => image.decided[word],
                };
            while choices != 0 && self.steps <= self.step_limit {
                let choice = word * WORD + choices.trailing_zeros() as usize;
                choices &= choices - 1;
                self.steps += needed as u64;
                (self.permute)(&stage.elements[choice], image, next, at_first);
                if at_first < needed && self.differences(next, 0) == 0 {
                    (self.permute)(&stage.elements[choice], image, next, needed);
                }
                let found = match self.compare(next) {
                    Comparison::Greater => Found::Greater,
                    Comparison::EqualBefore(place) if place < stage.end.min(self.known) => Found::Nothing,
                    Comparison::EqualBefore(_) if later.is_empty() => Found::Equal,
                    Comparison::EqualBefore(_) => {
                        self.descend(later, next, spare, identity && choice == stage.start)
                    }
                };
                match found {
                    Found::Greater => return Found::Greater,
                    // The coset that holds it repeats the images under the identity's.
                    Found::Equal if !identity => return Found::Equal,
                    Found::Equal if choice != stage.start => {
                        if let Some(counts) = &mut self.equal_images {
                            counts[stage.start] += 1;
                        }
                    }
                    Found::Equal | Found::Nothing => {}
                }
            }
        }
        Found::Nothing
    }

    /// Against an excluded orbit, an open image is no less however it is decided, so the comparison may pass it.
    #[inline(always)]
    fn differences(&self, image: &Decisions, word: usize) -> u32 {
        let stops_at_open = if self.passes_open { 0 } else { u32::MAX };
        (self.own.included[word] ^ image.included[word]) | (stops_at_open & !image.decided[word])
    }

    /// Reads no word past the first that differs.
    #[inline(always)]
    fn compare(&self, image: &Decisions) -> Comparison {
        for word in 0..self.known.div_ceil(WORD) {
            let (included, differences) = (image.included[word], self.differences(image, word));
            if differences != 0 {
                let bit = differences.trailing_zeros();
                let place = word * WORD + bit as usize;
                let is_greater = (place < self.known) & (included >> bit & 1 == 1);
                return if is_greater { Comparison::Greater } else { Comparison::EqualBefore(place) };
            }
        }
        Comparison::EqualBefore(self.known)
    }
}

enum Comparison {
    Greater,
    EqualBefore(usize),
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::search::available_kernels;

    /// The affine group modulo a prime, with its points shuffled.
    fn affine_group(p: u16, root: u16, rng: &mut ChaCha8Rng) -> Chain {
        let generators = [(1, 1), (root, 0)].map(|(a, b)| (0..p).map(|x| (a * x + b) % p).collect());
        let mut order: Vec<_> = (0..p).collect();
        rand::seq::SliceRandom::shuffle(&mut order[..], rng);
        Chain::new(p.into(), &generators).renamed(&order, rng)
    }

    #[test]
    fn a_set_is_cut_exactly_if_it_has_a_greater_image_and_the_greatest_never_is() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for (p, root) in [(7, 3), (31, 5), (97, 35), (131, 53), (257, 16), (509, 1)] {
            let chain = affine_group(p, root, &mut rng);
            let (elements, count) = (chain.elements(), usize::from(p));
            for kernels in available_kernels() {
                let mut test = LexTest::new(&chain, &Bits::new(vec![1; count]), kernels.permute);
                for _ in 0..10 {
                    let density = rng.random();
                    let set: Vec<_> = (0..p).map(|_| rng.random_bool(density)).collect();
                    let image = |g: &Vec<u16>| g.iter().map(|&x| set[usize::from(x)]).collect();
                    let mut images: Vec<Vec<_>> = elements.iter().map(image).collect();
                    images.sort_by(|a, b| b.cmp(a));
                    images.dedup();
                    let mut is_cut = |set: &[bool], is_decided: &dyn Fn(usize) -> bool| {
                        let decided = Decisions::mask((0..count).map(is_decided));
                        let included = Decisions::mask((0..count).map(|i| set[i] && is_decided(i)));
                        test.finds_greater_image(&Decisions { included, decided })
                    };
                    assert!(images[1..].iter().take(5).all(|lesser| is_cut(lesser, &|_| true)), "p = {p}");
                    for known in [0, 1, count / 3, count.min(32), count - 1, count] {
                        assert!(!is_cut(&images[0], &|i| i < known || i % 3 == 0), "p = {p}");
                    }
                    let included = Decisions::mask(images[0].iter().copied());
                    let greatest = Decisions { included, decided: Decisions::mask((0..count).map(|_| true)) };
                    assert_eq!(test.orbit_length_of_greatest(&greatest), Some(images.len().into()));
                }
            }
        }
    }
}
