//! Lexicographic pruning: of the images of a solution under H, only the greatest has to be found.
//!
//! The test is one-sided. It cuts a node only when it holds an element of H that makes every
//! completion greater, and it gives up after a fixed number of steps. So the greatest image always
//! survives, and the coordinator discards any other image that does.

use super::Chain;

/// Bounds the time of one test. No group of fewer than a few thousand elements reaches it.
const STEP_LIMIT: u32 = 100_000;

/// What a node says of one orbit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decision {
    Excluded,
    Included,
    Open,
}

/// The choices for the image of one base point. They settle the images of the points up to the next base point.
struct Stage {
    start: usize,
    end: usize,
    /// The transversal, element after element, from the identity.
    elements: Vec<u16>,
}

pub(crate) struct LexTest {
    degree: usize,
    stages: Vec<Stage>,
    /// Whether to compare on past an open image. That cuts more, but in a large group it uses up the steps.
    passes_open: bool,
    /// The decisions, and then their images after each stage.
    images: Vec<Decision>,
    /// Steps of the last test.
    pub steps: u32,
}

enum Found {
    Greater,
    /// An element that maps the decisions to themselves, as far as they go.
    Equal,
    Nothing,
}

impl LexTest {
    /// Orbits are compared in the order of the chain's base.
    pub fn new(chain: &Chain) -> Self {
        let degree = chain.degree();
        let bases: Vec<_> = (0..degree).filter(|&base| !chain.transversal(base).is_empty()).collect();
        let stage = |(i, &start): (usize, &usize)| Stage {
            start,
            end: bases.get(i + 1).copied().unwrap_or(degree),
            elements: (0..degree as u16).chain(chain.transversal(start).iter().flatten().copied()).collect(),
        };
        let stages = bases.iter().enumerate().map(stage).collect();
        let passes_open = chain.rough_order() <= f64::from(STEP_LIMIT);
        Self {
            degree,
            stages,
            passes_open,
            images: vec![Decision::Open; degree * (bases.len() + 1)],
            steps: 0,
        }
    }

    /// The decisions to test.
    pub fn decisions(&mut self) -> &mut [Decision] {
        &mut self.images[..self.degree]
    }

    pub fn finds_greater_image(&mut self) -> bool {
        self.steps = 0;
        let (own, images) = self.images.split_at_mut(self.degree);
        let known = own.iter().position(|&decision| decision == Decision::Open).unwrap_or(own.len());
        let mut walk = Walk { own: &own[..known], passes_open: self.passes_open, steps: &mut self.steps };
        matches!(walk.descend(&self.stages, own, images, true), Found::Greater)
    }
}

struct Walk<'a> {
    own: &'a [Decision],
    passes_open: bool,
    steps: &'a mut u32,
}

impl Walk<'_> {
    fn descend(
        &mut self,
        stages: &[Stage],
        image: &[Decision],
        spare: &mut [Decision],
        identity: bool,
    ) -> Found {
        let Some((stage, later)) = stages.split_first().filter(|(stage, _)| stage.start < self.own.len())
        else {
            return Found::Equal;
        };
        let end = stage.end.min(self.own.len());
        let (next, spare) = spare.split_at_mut(image.len());
        'elements: for (i, element) in stage.elements.chunks_exact(image.len()).enumerate() {
            *self.steps += 1;
            for (&own, &from) in self.own[stage.start..end].iter().zip(&element[stage.start..end]) {
                match (own, image[usize::from(from)]) {
                    (own, other) if own == other => {}
                    (Decision::Excluded, Decision::Included) => return Found::Greater,
                    // However it is decided, the image is no less here.
                    (Decision::Excluded, Decision::Open) if self.passes_open => {}
                    _ => continue 'elements,
                }
            }
            if *self.steps > STEP_LIMIT {
                break;
            }
            let found = if end == self.own.len() {
                Found::Equal
            } else {
                *self.steps += image.len() as u32 / 8;
                next[end..]
                    .iter_mut()
                    .zip(&element[end..])
                    .for_each(|(to, &from)| *to = image[usize::from(from)]);
                self.descend(later, next, spare, identity && i == 0)
            };
            match found {
                Found::Greater => return Found::Greater,
                // The coset that holds it repeats the images under the identity's.
                Found::Equal if !identity => return Found::Equal,
                Found::Equal | Found::Nothing => {}
            }
        }
        Found::Nothing
    }
}
