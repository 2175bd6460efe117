//! Sums over all hyperplanes at once: the finite Radon transform.

use multiversion::multiversion;

use crate::{Element, Space};

impl Space {
    /// For each hyperplane, the sum of `values` over its points, modulo 2³².
    ///
    /// Incidence is symmetric in our numbering, so this also sums over the hyperplanes through each point.
    pub(crate) fn hyperplane_sums(&self, values: &[u32]) -> Vec<u32> {
        if self.translates_are_cheaper() {
            sum_translates(values, self.difference_set(), u32::wrapping_add)
        } else {
            self.sum_by_digits(values)
        }
    }

    /// The same modulo 2¹⁶, which takes about half the time.
    pub(crate) fn short_hyperplane_sums(&self, values: &[u16]) -> Vec<u16> {
        if self.translates_are_cheaper() {
            return sum_translates(values, self.difference_set(), u16::wrapping_add);
        }
        let wide: Vec<u32> = values.iter().map(|&value| value.into()).collect();
        self.sum_by_digits(&wide).into_iter().map(|sum| sum as u16).collect()
    }

    fn translates_are_cheaper(&self) -> bool {
        let by_translates = self.point_count() * self.hyperplane_size() / 8;
        let by_digits = self.k() * self.vector_count() * self.q() * (2 + self.q() / 4);
        by_translates <= by_digits
    }

    /// Like a fast Fourier transform, this trades one coordinate of x for one of u in each pass.
    /// Layer c holds the sums over the x whose traded part of x·u is c.
    fn sum_by_digits(&self, values: &[u32]) -> Vec<u32> {
        let (field, q, size) = (self.field(), self.q(), self.vector_count());
        let mut layers = vec![0u32; q * size];
        for (point, &value) in self.points().zip(values) {
            layers[field.vector_number(Element::ONE, self.vector(point))] = value;
        }
        let mut next = layers.clone();
        let mut sum = vec![0u32; size / q];
        for _ in 0..self.k() {
            for (c, u) in field.elements().flat_map(|c| field.elements().map(move |u| (c, u))) {
                sum.fill(0);
                for x in field.elements() {
                    let start = field.sub(c, field.mul(x, u)).number() * size + x.number() * (size / q);
                    sum.iter_mut().zip(&layers[start..]).for_each(|(s, &term)| *s = s.wrapping_add(term));
                }
                let slots = next[c.number() * size + u.number()..].iter_mut().step_by(q);
                slots.zip(&sum).for_each(|(slot, &s)| *slot = s);
            }
            std::mem::swap(&mut layers, &mut next);
        }
        let sum_over = |j| layers[field.vector_number(Element::ONE, &self.hyperplane_vector(j))];
        (0..self.point_count()).map(sum_over).collect()
    }
}

/// out\[j\] = Σ values\[d − j\] over d in the difference set.
#[multiversion(targets("x86_64+avx2"))]
fn sum_translates<T: Copy + Default, F: Fn(T, T) -> T>(
    values: &[T],
    difference_set: &[u32],
    add: F,
) -> Vec<T> {
    const WIDTH: usize = 64;
    let v = values.len();
    // mirrored[t] = values[v − 1 − t], repeated.
    let mut mirrored: Vec<T> = values.iter().rev().copied().collect();
    mirrored.extend_from_within(..);
    mirrored.resize(2 * v + WIDTH, T::default());
    let mut sums = Vec::with_capacity(v + WIDTH);
    for j in (0..v).step_by(WIDTH) {
        let mut sum = [T::default(); WIDTH];
        let terms = |d: u32| &mirrored[j + v - 1 - d as usize..][..WIDTH];
        // Four at a time, in case the sums do not stay in registers.
        let (fours, rest) = difference_set.as_chunks::<4>();
        for &[a, b, c, d] in fours {
            let (a, b, c, d) = (terms(a), terms(b), terms(c), terms(d));
            for lane in 0..WIDTH {
                sum[lane] = add(sum[lane], add(add(a[lane], b[lane]), add(c[lane], d[lane])));
            }
        }
        for &d in rest {
            for (sum, &term) in sum.iter_mut().zip(terms(d)) {
                *sum = add(*sum, term);
            }
        }
        sums.extend_from_slice(&sum);
    }
    sums.truncate(v);
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_methods_equal_the_plain_sum() {
        for (q, k) in [(2, 3), (2, 7), (3, 5), (4, 4), (5, 3), (9, 3)] {
            let space = Space::new(q, k).unwrap();
            let values: Vec<u32> =
                space.points().map(|p| p.0.wrapping_mul(0x9e37_79b9).rotate_left(p.0)).collect();
            let plain: Vec<u32> = (0..space.point_count())
                .map(|j| space.hyperplane(j).fold(0u32, |sum, p| sum.wrapping_add(values[p.index()])))
                .collect();
            assert_eq!(sum_translates(&values, space.difference_set(), u32::wrapping_add), plain, "{space}");
            let short = |wide: &[u32]| wide.iter().map(|&x| x as u16).collect::<Vec<_>>();
            assert_eq!(space.short_hyperplane_sums(&short(&values)), short(&plain), "{space}");
            assert_eq!(space.sum_by_digits(&values), plain, "{space}");
        }
    }
}
