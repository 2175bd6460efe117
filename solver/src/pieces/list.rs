//! What an anchor on a list says of the list's other images under H.

use std::iter::repeat_n;
use std::ops::RangeInclusive;

use segre_geometry::Parameters;

use super::job::{Family, Pieces};
use super::piece::{Anchor, Extreme};
use crate::system::System;

impl Pieces {
    /// Bounds the sum of the counts of all images. That sum is the number of images on each point of the set, so it is
    /// least for the points on the fewest images, and greatest for those on the most.
    pub(super) fn totals(&self, family: &Family, row: Parameters) -> RangeInclusive<u64> {
        let sizes = self.matrix().point_sizes();
        let images_on =
            |orbit: usize| family.flats.iter().filter(|image| image.contains(orbit)).count() as u64;
        let mut covers: Vec<_> =
            (0..sizes.len()).flat_map(|orbit| repeat_n(images_on(orbit), sizes[orbit] as usize)).collect();
        covers.sort_unstable();
        let n = row.n as usize;
        covers[..n].iter().sum()..=covers[covers.len() - n..].iter().sum()
    }

    /// If the most extreme image holds only the mean count, then every image holds it. Each such equation lowers the rank.
    pub(super) fn require_even_images(&self, system: &mut System, anchor: &Anchor, row: Parameters) {
        let family = self.family(&[anchor.flat]).expect("the anchor was checked");
        let totals = self.totals(&family, row);
        let bound = if anchor.extreme == Extreme::Fullest { totals.start() } else { totals.end() };
        if u64::from(anchor.count) * family.flats.len() as u64 == *bound {
            for image in family.flats.iter().filter(|&image| *image != anchor.flat) {
                system.require(self.matrix(), image, anchor.count);
            }
        }
    }
}
