//! One lift in coordinates: its unknowns, its system, and which of its solutions have an admissible new point.
//!
//! The projection lies in a space of dimension j, with the points p₀, p₁, …. The new point is P = (0, …, 0, 1), and *line*
//! i holds the points (pᵢ, a), one for each a in the field. A hyperplane that misses P is the graph of a linear form u,
//! and meets line i in (pᵢ, u·pᵢ). Those through P keep the weights of the projection, so only these qʲ are new.
//!
//! A stored plan numbers the unknowns, and the invariant must not change within a size. So the order of the lines, the
//! boxes and `mix` are part of the database's format.

use std::cmp::Reverse;

use multiversion::multiversion;
use segre_geometry::{CodeType, Element, Field, Matrix, Multiset, Point, Space};

use crate::system::{Equation, Flat, System};

pub(super) struct Line {
    /// In the projection's space.
    pub point: Point,
    pub count: u32,
    /// The least and the greatest multiplicity that each of its points can have.
    pub least: u32,
    pub most: u32,
    /// How many subspaces of the chain hold its point.
    depth: usize,
}

impl Line {
    /// Whether all ways to share its count differ only by a shift along the line: one point has one more than the others, or one less.
    fn has_one_shape(&self, q: u32) -> bool {
        self.most - self.least == 1 && [1, q - 1].contains(&(self.count - q * self.least))
    }
}

pub(super) struct Lines<'a> {
    pub space: &'a Space,
    pub code_type: &'a CodeType,
    multiplicity: u32,
    /// Those that have a choice come first, and of those a frame. Point (pᵢ, a) has the number qi + a.
    pub lines: Vec<Line>,
    /// How many have a choice. Their points are the unknowns.
    pub open: usize,
    /// How many of them make that frame. Deciding those pins the maps that fix every line.
    pub frame: usize,
    /// The unknowns of the first lines of that frame, as far as they are the same in the greatest solution of every orbit.
    ///
    /// The points of a basis are independent, so the maps (p, a) ↦ (p, a + u·p) shift each of their lines by itself. If such a
    /// line has one point above its least, or one below its most, some shift makes that the first point, or the last.
    pub pinned: Vec<i32>,
    /// How many maps that fix every line also keep those unknowns, at the most.
    pub unpinned_maps: usize,
    /// u·pᵢ, by line and then by the number of u.
    values: Vec<u8>,
    /// The length of the lifted code.
    length: u32,
}

/// Tests the solutions of one lift.
pub(super) struct Admission<'a> {
    lines: &'a Lines<'a>,
    /// By the count of a new hyperplane, the hash of its word's weight. It is 0 for a weight that is not allowed.
    hashes: Vec<u32>,
    /// The sum of the hashes of the words that vanish at P, and for each line of those that vanish on all of it.
    score_of_new_point: u32,
    score_of_line: Vec<u32>,
    scratch: Vec<u32>,
}

impl<'a> Lines<'a> {
    pub fn new(space: &'a Space, code_type: &'a CodeType, points: &Multiset, multiplicity: u32) -> Self {
        let (field, q) = (space.field(), space.q() as u32);
        let line = |(point, count): (Point, u32)| {
            let least = count.saturating_sub((q - 1) * multiplicity);
            Line { point, count, least, most: multiplicity.min(count - (q - 1) * least).max(least), depth: 0 }
        };
        let mut lines: Vec<_> = points.points().map(line).collect();
        if code_type.step() == 1 {
            find_chain(space, &mut lines);
        }
        // A line with one point, or with room for only one more, pins most.
        lines.sort_by_key(|line| {
            let shapes = line.count.min((q * multiplicity).saturating_sub(line.count));
            (line.least == line.most, !line.has_one_shape(q), Reverse(line.depth), shapes)
        });
        let open = lines.iter().filter(|line| line.least < line.most).count();
        let vectors = Matrix::from_fn(open, space.k(), |i, j| space.coordinates(lines[i].point)[j]);
        let basis = vectors.independent_rows(field);
        for (place, &row) in basis.iter().enumerate() {
            lines[place..=row].rotate_right(1);
        }
        // The scalars take one line more.
        let frame = open.min(basis.len() + usize::from(q > 2));
        // The last unknowns get the top levels of a tree.
        lines[frame..open].sort_by_key(|line| line.depth);
        let (mut pinned, mut unpinned_maps) = (Vec::new(), q as usize - 1);
        for (place, line) in lines[..basis.len()].iter().enumerate() {
            if pinned.len() == place * q as usize && line.has_one_shape(q) {
                pinned.extend((0..q).map(|a| i32::from(a < line.count - q * line.least)));
            } else {
                unpinned_maps = unpinned_maps.saturating_mul(q as usize);
            }
        }
        let mut values = Vec::with_capacity(lines.len() * space.vector_count());
        lines.iter().for_each(|line| append_values(&mut values, field, space.coordinates(line.point)));
        Self {
            space,
            code_type,
            multiplicity,
            lines,
            open,
            frame,
            pinned,
            unpinned_maps,
            values,
            length: points.size() as u32 + multiplicity,
        }
    }

    fn values(&self, line: usize) -> &[u8] {
        &self.values[line * self.space.vector_count()..][..self.space.vector_count()]
    }

    /// Whether a new hyperplane may hold so many points. The codes that are lifted later keep its word's weight.
    fn allows(&self, count: u32) -> bool {
        self.code_type.allows(self.code_type.n() - (self.length - count))
    }

    /// The bound of each unknown's box.
    pub fn boxes(&self) -> Vec<u32> {
        let open = self.lines[..self.open].iter();
        open.flat_map(|line| std::iter::repeat_n(line.most - line.least, self.space.q())).collect()
    }

    /// The system of the unknowns that follow the `given` ones, which fill whole lines. `None` if no count is allowed.
    ///
    /// Two different points of the projection are independent, so a vector with sum zero on each line has its squared
    /// length multiplied by q^(j−1). That is all that the search needs of an orbit matrix.
    pub fn system(&self, given: &[i32]) -> Option<System> {
        let (q, step) = (self.space.q(), self.code_type.step());
        let (first, open) = (given.len() / q, &self.lines[given.len() / q..self.open]);
        let (held, most): (u32, u32) =
            (self.lines.iter().map(|line| line.least).sum(), self.lines.iter().map(|line| line.most).sum());
        let (low, high) = (
            (held..=most).find(|&count| self.allows(count))?,
            (held..=most).rfind(|&count| self.allows(count))?,
        );
        let has_window = low < high && (low - held >= step || most - high >= step);
        let forms: Vec<usize> = match low == high || has_window {
            true => (0..self.space.vector_count()).collect(),
            false => forms_for_congruences(self.space, step),
        };

        let unknowns = q * open.len();
        let mut entries = vec![0; unknowns * forms.len()];
        for line in 0..open.len() {
            let values = self.values(first + line);
            for (column, &form) in forms.iter().enumerate() {
                entries[(q * line + usize::from(values[form])) * forms.len() + column] = 1;
            }
        }
        let given_on = |form: usize| -> i32 {
            (0..first).map(|line| given[q * line + usize::from(self.values(line)[form])]).sum()
        };
        let mut least: Vec<_> =
            forms.iter().map(|&form| i64::from(low - held) - i64::from(given_on(form))).collect();
        let sum_on = |line: usize| i64::from(open[line].count - q as u32 * open[line].least);
        let on_line = |line: usize| Equation {
            coefficients: (0..unknowns).map(|i| u32::from(i / q == line)).collect(),
            value: sum_on(line),
        };
        let size = Equation { coefficients: vec![1; unknowns], value: (0..open.len()).map(sum_on).sum() };
        let mut equations: Vec<_> = [size].into_iter().chain((0..open.len()).map(on_line)).collect();
        let mut hyperplanes = forms.clone();
        if low == high {
            let column = |j: usize| Equation {
                coefficients: entries.iter().skip(j).step_by(forms.len()).copied().collect(),
                value: least[j],
            };
            equations.extend((0..forms.len()).map(column));
            (hyperplanes, entries, least) = Default::default();
        }
        // In a binary set the ball leaves no entry room to pass its box, so only a window makes their reach worth a test.
        Some(System {
            orbits: (0..unknowns as u16).collect(),
            included: Multiset::default(),
            most: self.boxes().split_off(given.len()),
            point_sizes: vec![1; unknowns],
            hyperplane_sizes: vec![1; hyperplanes.len()],
            scale: (self.space.vector_count() / q) as f64,
            width: high - low,
            allowed: Vec::new(),
            flats: if has_window { self.flats(given) } else { Vec::new() },
            run_sums: if has_window || self.multiplicity > 1 || q > 2 {
                (0..open.len()).map(sum_on).collect()
            } else {
                Vec::new()
            },
            least,
            hyperplanes,
            entries,
            step,
            has_window,
            equations,
        })
    }

    /// The subspaces of the chain, the largest first. The class of a form is all those that agree with it on the subspace.
    /// At a point outside, they take each value equally often.
    fn flats(&self, given: &[i32]) -> Vec<Flat> {
        let (q, (first, open)) =
            (self.space.q(), self.lines[..self.open].split_at(given.len() / self.space.q()));
        let mut surplus = vec![0.0; self.space.vector_count()];
        let flat = |depth: usize| {
            for (line, given) in
                given.chunks(q).enumerate().filter(|&(line, _)| first[line].depth + 1 == depth)
            {
                let mean = f64::from(given.iter().sum::<i32>()) / q as f64;
                for (surplus, &value) in surplus.iter_mut().zip(self.values(line)) {
                    *surplus += f64::from(given[usize::from(value)]) - mean;
                }
            }
            Flat { holds: open.iter().map(|line| line.depth >= depth).collect(), surplus: surplus.clone() }
        };
        (1..=open.iter().map(|line| line.depth).max().unwrap_or(0)).map(flat).collect()
    }

    /// The multiplicity of each point on the lines, by its number.
    fn multiplicities<'x>(&'x self, x: &'x [i32]) -> impl Iterator<Item = (usize, u32)> + 'x {
        let q = self.space.q();
        (0..q * self.lines.len())
            .map(move |i| (i, self.lines[i / q].least + x.get(i).map_or(0, |&more| more as u32)))
    }

    /// The points on the lines by their numbers, and last P, as points of the larger space.
    pub fn points_in(&self, larger: &Space) -> Vec<Point> {
        let (field, k) = (larger.field(), larger.k());
        let (mut vector, mut points) = (vec![Element::ZERO; k], Vec::new());
        for line in &self.lines {
            vector[..k - 1].copy_from_slice(self.space.coordinates(line.point));
            for a in field.elements() {
                vector[k - 1] = a;
                points.extend(larger.point(&vector));
            }
        }
        vector[..k - 1].fill(Element::ZERO);
        points.extend(larger.point(&vector));
        points
    }

    /// The lifted code, given those `points`.
    pub fn code(&self, x: &[i32], points: &[Point]) -> Multiset {
        let all = self.multiplicities(x).chain([(points.len() - 1, self.multiplicity)]);
        Multiset::new(all.map(|(i, times)| (points[i].index(), times)))
    }
}

impl<'a> Admission<'a> {
    /// The invariant of a point is the sum of the hashed weights of the words that vanish at it.
    pub fn new(lines: &'a Lines<'a>, salt: u64) -> Self {
        let hash = |count: u32| if lines.allows(count) { mix(lines.length - count, salt) } else { 0 };
        let hashes: Vec<_> = (0..=lines.length - lines.multiplicity).map(hash).collect();
        let mut scratch = vec![0; lines.space.vector_count()];
        for (i, line) in lines.lines.iter().enumerate() {
            add_where(&mut scratch, lines.values(i), 0, line.count);
        }
        // The word zero vanishes everywhere, and so adds the same to every point.
        scratch.iter_mut().for_each(|zeros| *zeros = mix(lines.length - lines.multiplicity - *zeros, salt));
        let score_of_new_point = scratch.iter().fold(0, |sum: u32, &hash| sum.wrapping_add(hash));
        let score_of_line = (0..lines.lines.len()).map(|i| sum_where(&scratch, lines.values(i), 0)).collect();
        Self { lines, hashes, score_of_new_point, score_of_line, scratch }
    }

    /// Whether every new word has a weight that is allowed. This check is exact and complete, so the system may ask for less.
    pub fn has_allowed_weights(&mut self, x: &[i32]) -> bool {
        let (lines, q) = (self.lines, self.lines.space.q());
        self.scratch.fill(0);
        for (i, times) in lines.multiplicities(x).filter(|&(_, times)| times > 0) {
            add_where(&mut self.scratch, lines.values(i / q), (i % q) as u8, times);
        }
        self.scratch.iter_mut().all(|count| {
            *count = self.hashes[*count as usize];
            *count != 0
        })
    }

    /// The numbers of the other points that tie with P. `None` if one beats it, or if some weight is not allowed.
    pub fn ties(&mut self, x: &[i32]) -> Option<Vec<usize>> {
        if !self.has_allowed_weights(x) {
            return None;
        }
        let (lines, q) = (self.lines, self.lines.space.q());
        let mut ties = Vec::new();
        for (i, _) in lines.multiplicities(x).filter(|&(_, times)| times == lines.multiplicity) {
            // Each hyperplane that misses P stands for q − 1 words.
            let of_new_words =
                sum_where(&self.scratch, lines.values(i / q), (i % q) as u8).wrapping_mul(q as u32 - 1);
            match self.score_of_line[i / q].wrapping_add(of_new_words).cmp(&self.score_of_new_point) {
                std::cmp::Ordering::Greater => return None,
                std::cmp::Ordering::Equal => ties.push(i),
                std::cmp::Ordering::Less => {}
            }
        }
        Some(ties)
    }
}

/// Takes a fullest hyperplane of the projection, a fullest hyperplane of that, and so on. A tree that decides the lines from
/// the inside out lifts a residual code first, and those are rare.
fn find_chain(space: &Space, lines: &mut [Line]) {
    let (forms, mut values) = (space.vector_count(), Vec::new());
    lines.iter().for_each(|line| append_values(&mut values, space.field(), space.coordinates(line.point)));
    for depth in 0.. {
        let mut inside: Vec<_> =
            lines.iter_mut().zip(values.chunks(forms)).filter(|(line, _)| line.depth == depth).collect();
        let mut counts = vec![0; forms];
        inside.iter().for_each(|(line, values)| add_where(&mut counts, values, 0, line.count));
        let proper = (0..forms).filter(|&form| counts[form] < counts[0]);
        let Some(fullest) = proper.max_by_key(|&form| counts[form]) else { return };
        inside.iter_mut().for_each(|(line, values)| line.depth += usize::from(values[fullest] == 0));
    }
}

/// A hash of a weight that is never 0. The constants are those of SplitMix64 (Steele, Lea and Flood, 2014).
fn mix(weight: u32, salt: u64) -> u32 {
    let x = (u64::from(weight) ^ salt).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (((x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32) as u32).max(1)
}

/// Appends u·p for every u. The number of u has its coordinates as digits in base q, the first lowest.
fn append_values(values: &mut Vec<u8>, field: &Field, point: &[Element]) {
    let start = values.len();
    values.push(0);
    for &coordinate in point {
        let end = values.len();
        for term in field.elements().skip(1).map(|digit| field.mul(digit, coordinate)) {
            let (from, sums) =
                (values.len(), Vec::from_iter(field.elements().map(|x| field.add(x, term).number() as u8)));
            values.extend_from_within(start..end);
            values[from..].iter_mut().for_each(|value| *value = sums[usize::from(*value)]);
        }
    }
}

/// The forms with few nonzero coordinates. A weight modulo pᵉ is a polynomial of low degree in the coordinates of its
/// word (Ward, 1981), so the congruences for these mostly imply all the others. Where they do not, leaves are lost to the
/// exact check, and no solution is.
fn forms_for_congruences(space: &Space, step: u32) -> Vec<usize> {
    let (q, exponent) = (space.q(), step.ilog(space.field().characteristic() as u32) as usize);
    let mut forms = vec![(0, 0); usize::from(step > 1)];
    for place in (0..space.k() as u32).map(|i| q.pow(i)) {
        let shorter: Vec<_> =
            forms.iter().copied().filter(|&(_, support)| support < exponent * (q - 1)).collect();
        forms.extend(
            shorter
                .into_iter()
                .flat_map(|(form, support)| (1..q).map(move |digit| (form + digit * place, support + 1))),
        );
    }
    forms.into_iter().map(|(form, _)| form).collect()
}

#[multiversion(targets("x86_64+avx2"))]
fn add_where(sums: &mut [u32], values: &[u8], value: u8, term: u32) {
    for (sum, &own) in sums.iter_mut().zip(values) {
        *sum = sum.wrapping_add(if own == value { term } else { 0 });
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn sum_where(terms: &[u32], values: &[u8], value: u8) -> u32 {
    terms
        .iter()
        .zip(values)
        .fold(0, |sum, (&term, &own)| sum.wrapping_add(term & u32::from(own == value).wrapping_neg()))
}
