//! Maximal arcs, and the lines that meet them.

use crate::Space;
use crate::canonical::structure::Structure;
use crate::tables::Log;

/// In smaller planes the plain search takes milliseconds.
const LEAST_ORDER: usize = 16;

/// A set of a plane of even order that each line meets in 0 or `degree` points, from 2 to q/2.
pub(super) struct MaximalArc<'a> {
    pub space: &'a Space,
    pub degree: usize,
    pub points: Vec<u32>,
    pub is_inside: Vec<bool>,
    pub is_secant: Vec<bool>,
    /// For each point but 0, the number of the line that joins it to point 0.
    line_from_zero: Vec<u16>,
}

impl<'a> MaximalArc<'a> {
    pub fn of(&Structure { space, multiplicities, cells }: &Structure<'a>) -> Option<Self> {
        let q = space.q();
        let is_even_plane = space.k() == 3 && q >= LEAST_ORDER && q.is_power_of_two();
        if !is_even_plane || cells.is_some() || multiplicities.iter().any(|&multiplicity| multiplicity > 1) {
            return None;
        }
        let is_complement = 2 * multiplicities.iter().sum::<u32>() as usize > multiplicities.len();
        Self::new(
            space,
            multiplicities.iter().map(|&multiplicity| (multiplicity == 1) != is_complement).collect(),
        )
    }

    pub fn new(space: &'a Space, is_inside: Vec<bool>) -> Option<Self> {
        let q = space.q();
        let points: Vec<u32> = (0..is_inside.len() as u32).filter(|&x| is_inside[x as usize]).collect();
        let degree = (2..=q / 2).find(|degree| (q + 1) * (degree - 1) + 1 == points.len())?;
        let meets = space.hyperplane_sums(&is_inside.iter().map(|&inside| inside.into()).collect::<Vec<_>>());
        if meets.iter().any(|&count| count != 0 && count as usize != degree) {
            return None;
        }
        let mut line_from_zero = vec![0; space.point_count()];
        for (place, &point) in space.tables().pencil.iter().enumerate() {
            line_from_zero[point as usize] = (place / q) as u16;
        }
        let is_secant = meets.iter().map(|&count| count != 0).collect();
        Some(Self { space, degree, points, is_inside, is_secant, line_from_zero })
    }

    /// The external lines, as points. Incidence is symmetric in our numbering.
    pub fn dual(&self) -> Self {
        let is_external = self.is_secant.iter().map(|&is_secant| !is_secant).collect();
        Self::new(self.space, is_external).expect("the external lines form a maximal arc of degree q/d")
    }

    pub fn contains(&self, point: u32) -> bool {
        self.is_inside[point as usize]
    }

    pub fn outside(&self) -> Vec<u32> {
        (0..self.is_inside.len() as u32).filter(|&point| !self.contains(point)).collect()
    }

    /// The other points off the arc on the secants through one of them.
    pub fn outside_on_secants(&self, centre: u32) -> Vec<u32> {
        let mut is_secant = vec![false; self.space.q() + 1];
        for &point in &self.points {
            is_secant[self.line(centre, point)] = true;
        }
        self.outside()
            .into_iter()
            .filter(|&point| point != centre && is_secant[self.line(centre, point)])
            .collect()
    }

    /// The number, from 0 to q, of the line through `centre` that holds another point.
    pub fn line(&self, centre: u32, point: u32) -> usize {
        let v = self.is_inside.len() as u32;
        self.line_from_zero[((point + v - centre) % v) as usize].into()
    }

    /// The point zˡ·a + b.
    pub fn combination(&self, a: Log, log: usize, b: Log) -> u32 {
        let tables = self.space.tables();
        tables.point(tables.add(tables.scale(a, log), b))
    }
}
