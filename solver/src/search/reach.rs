//! The test of each entry by itself, for a system whose unknowns come in runs with known sums.
//!
//! An entry of ξ or η is that of the node's w, plus what the free levels add. Their coefficients are tⱼ = ⟨ξ,gⱼ⟩/‖gⱼ‖², so
//! what they add is a linear form in ξ. Its least and greatest values, over the boxes and with those sums, are the entry's
//! *reach* at that depth. A node is cut if some entry of w is so far out that its reach cannot bring it back between −1 and 1.
//!
//! The mean of some entries of η lies between −1 and 1 too. While the levels so far have changed only the runs of a
//! [`Flat`], such a mean is an entry of w again, less a constant, and only the runs of that flat add to it. So its reach is
//! far shorter.
//!
//! Hölder's test adds up all entries, and so is weak where only one end of a window matters, as for a least distance.

use super::gram_schmidt::{GramSchmidt, Run, Side};
use super::margins::Margin;
use super::numbers::{Block, Real};
use super::rows::Rows;
use crate::system::Flat;

/// By depth, the bounds on the first two parts of a node's vector.
pub(crate) struct Reach<R> {
    least: Rows<R>,
    most: Rows<R>,
}

/// What the unknowns of one run add to each entry of a side, through the levels that are free.
struct Addition {
    /// By entry, the coefficients of the form.
    forms: Vec<f64>,
    /// By entry, its least and its greatest value.
    ranges: Vec<[f64; 2]>,
}

impl<R: Real> Reach<R> {
    /// `None` if the system has no runs. `tilt` is a share of each side's mean.
    pub fn new(
        gram_schmidt: &GramSchmidt,
        margins: &[Margin],
        side_blocks: usize,
        tilt: f64,
    ) -> Option<Self> {
        let (runs, levels) = (&gram_schmidt.runs, gram_schmidt.levels());
        let run_length = runs.first()?.places.len();
        let changed_by = |g: &Vec<f64>| {
            Vec::from_iter((0..runs.len()).filter(|&run| runs[run].places.iter().any(|&i| g[i] != 0.0)))
        };
        let changed: Vec<_> = gram_schmidt.sides[0].directions.iter().map(changed_by).collect();
        let flats = if changed.iter().all(|runs| runs.len() == 1) { &gram_schmidt.flats[..] } else { &[] };

        let [mut least, mut most] = [(); 2].map(|()| Rows::new(levels + 1, 2 * side_blocks));
        for (side, block, flats) in
            [(&gram_schmidt.sides[0], 0, &[][..]), (&gram_schmidt.sides[1], side_blocks, flats)]
        {
            let (entries, untilt) = (side.shares.len(), tilt * side.mean.unwrap_or(0.0));
            let per_root: Vec<_> = side.shares.iter().map(|share| share.sqrt().recip()).collect();
            let mut additions: Vec<Option<Addition>> = runs.iter().map(|_| None).collect();
            for depth in (0..=levels).rev() {
                for &run in changed.get(depth).into_iter().flatten() {
                    let nothing = || Addition {
                        forms: vec![0.0; entries * run_length],
                        ranges: vec![[0.0; 2]; entries],
                    };
                    additions[run].get_or_insert_with(nothing).free_level(
                        gram_schmidt,
                        depth,
                        &runs[run],
                        side,
                    );
                }
                let mut reach = sum(vec![[0.0; 2]; entries], additions.iter().flatten());
                let holds_all_so_far = |flat: &&Flat| changed[..depth].iter().all(|runs| flat.holds[runs[0]]);
                if let Some(flat) = flats.iter().rfind(holds_all_so_far) {
                    let inside = additions
                        .iter()
                        .zip(&flat.holds)
                        .filter_map(|(addition, &holds)| addition.as_ref().filter(|_| holds));
                    let of_mean = sum(flat.surplus.iter().map(|surplus| [-surplus; 2]).collect(), inside);
                    for ([low, high], of_mean) in reach.iter_mut().zip(of_mean) {
                        (*low, *high) = (low.max(of_mean[0]), high.min(of_mean[1]));
                    }
                }
                let ends = || {
                    side.shares
                        .iter()
                        .zip(&per_root)
                        .map(|(share, per_root)| (share, 1.0 + margins[depth].entry * per_root))
                };
                least.fill(
                    depth,
                    block,
                    ends().zip(&reach).map(|((share, end), [_, high])| share * (-end - high - untilt)),
                );
                most.fill(
                    depth,
                    block,
                    ends().zip(&reach).map(|((share, end), [low, _])| share * (end - low - untilt)),
                );
            }
        }
        Some(Self { least, most })
    }

    /// Whether the vector of a node lies outside the bounds of its depth.
    #[inline(always)]
    pub fn excludes(&self, depth: usize, vector: &[Block<R>]) -> bool {
        let (least, most) = (self.least.row(depth).as_flattened(), self.most.row(depth).as_flattened());
        let entries = vector.as_flattened().iter().zip(least).zip(most);
        entries.fold(0_u32, |any, ((x, least), most)| any | u32::from(x < least) | u32::from(x > most)) != 0
    }
}

impl Addition {
    /// Takes in one more level. A form is least where the boxes with the least coefficients are full, and greatest likewise.
    fn free_level(&mut self, gram_schmidt: &GramSchmidt, level: usize, run: &Run, side: &Side) {
        let (points, square) = (&gram_schmidt.sides[0], gram_schmidt.lengths[level].powi(2));
        let of_t: Vec<_> =
            run.places.iter().map(|&i| points.shares[i] * points.directions[level][i] / square).collect();
        let fullest_first: Vec<_> = (0..of_t.len())
            .map(|place| 2.0 * (run.full_boxes - place as f64).clamp(0.0, 1.0) - 1.0)
            .collect();
        let mut sorted = of_t.clone();
        for ((form, range), step) in
            self.forms.chunks_mut(of_t.len()).zip(&mut self.ranges).zip(&side.directions[level])
        {
            if *step == 0.0 {
                continue;
            }
            form.iter_mut().zip(&of_t).for_each(|(coefficient, of_t)| *coefficient += step * of_t);
            sorted.copy_from_slice(form);
            sorted.sort_unstable_by(f64::total_cmp);
            range[0] =
                sorted.iter().zip(&fullest_first).map(|(coefficient, entry)| coefficient * entry).sum();
            range[1] =
                sorted.iter().rev().zip(&fullest_first).map(|(coefficient, entry)| coefficient * entry).sum();
        }
    }
}

fn sum<'a>(mut start: Vec<[f64; 2]>, additions: impl Iterator<Item = &'a Addition>) -> Vec<[f64; 2]> {
    for addition in additions {
        start
            .as_flattened_mut()
            .iter_mut()
            .zip(addition.ranges.as_flattened())
            .for_each(|(total, term)| *total += term);
    }
    start
}
