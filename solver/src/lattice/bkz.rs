//! Block Korkine–Zolotarev reduction (Schnorr and Euchner, 1994), on the lattice and on its dual
//! (Micciancio and Walter, 2016). Dual tours lengthen the last vectors, which are the top of the tree.

use super::basis::Basis;
use crate::PlanError;
use crate::vector::dot;

impl Basis {
    /// Runs pairs of a primal and a dual tour, with blocks of the given size. When time is up, the tours are left out.
    pub fn bkz(&mut self, block_size: usize, tours: usize) -> Result<(), PlanError> {
        self.lll()?;
        for _ in 0..tours {
            if self.watch.is_late() {
                break;
            }
            for start in 0..self.rank().saturating_sub(1) {
                self.shorten_first(start, self.rank().min(start + block_size))?;
            }
            self.lll()?;
            for end in (2..=self.rank()).rev() {
                self.lengthen_last(end.saturating_sub(block_size), end)?;
            }
            self.lll()?;
        }
        Ok(())
    }

    fn block(&self, start: usize, end: usize) -> Vec<Vec<f64>> {
        self.triangle[start..end].iter().map(|row| row[start..end].to_vec()).collect()
    }

    fn shorten_first(&mut self, start: usize, end: usize) -> Result<(), PlanError> {
        self.watch.check()?;
        self.lll_between(end - 1, end)?;
        let Some(mut coefficients) = shorter_vector(&self.block(start, end), &mut self.steps) else {
            return Ok(());
        };
        // Euclid's algorithm, from the top, makes the combination the first vector.
        for i in (1..coefficients.len()).rev() {
            while coefficients[i] != 0 {
                let multiple = coefficients[i - 1] / coefficients[i];
                self.translate(start + i, -multiple, start + i - 1)?;
                coefficients[i - 1] -= multiple * coefficients[i];
                self.swap_down(start + i);
                coefficients.swap(i - 1, i);
            }
        }
        self.lll_between(start, end)
    }

    fn lengthen_last(&mut self, start: usize, end: usize) -> Result<(), PlanError> {
        self.watch.check()?;
        let Some(mut values) = shorter_vector(&reversed_dual(&self.block(start, end)), &mut self.steps)
        else {
            return Ok(());
        };
        // Euclid's algorithm makes the dual vector vanish on all but the last vector.
        values.reverse();
        for i in 1..values.len() {
            while values[i - 1] != 0 {
                let multiple = values[i] / values[i - 1];
                self.translate(start + i, multiple, start + i - 1)?;
                values[i] -= multiple * values[i - 1];
                self.swap_down(start + i);
                values.swap(i - 1, i);
            }
        }
        self.lll_between(start, end)
    }
}

/// The dual basis of a lower triangular one, last vector and last coordinate first: lower triangular again.
fn reversed_dual(block: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let size = block.len();
    let dual_vector = |j: usize| {
        let mut x = vec![0.0; size];
        for i in j..size {
            x[i] = (f64::from(i == j) - dot(&block[i][j..i], &x[j..i])) / block[i][i];
        }
        x.reverse();
        x
    };
    (0..size).rev().map(dual_vector).collect()
}

/// A combination of a lower triangular basis that is shorter than its first vector.
/// The radius shrinks linearly towards the top levels, which rarely misses and is far faster.
fn shorter_vector(block: &[Vec<f64>], steps: &mut u64) -> Option<Vec<i64>> {
    let size = block.len();
    let squares: Vec<_> = (0..size).map(|i| block[i][i].powi(2)).collect();
    let mu: Vec<Vec<_>> = (0..size).map(|j| block.iter().map(|row| row[j] / block[j][j]).collect()).collect();
    let limits: Vec<_> =
        (0..size).map(|level| (1.2 * (size - level) as f64 / size as f64 + 0.1).min(1.0)).collect();

    let (mut radius, mut best) = (0.99 * squares[0], None);
    let (mut z, mut centres, mut strides) = (vec![0.0; size], vec![0.0; size], vec![0.0_f64; size]);
    let mut norms = vec![0.0; size + 1];
    let (mut level, mut nodes) = (0, (size * size) as u64);
    z[0] = 1.0;
    while level < size {
        nodes += 1;
        let norm = norms[level + 1] + squares[level] * f64::powi(z[level] - centres[level], 2);
        if norm >= radius * limits[level] {
            level += 1;
        } else if level == 0 {
            (radius, best) = (norm, Some(z.iter().map(|&z| z as i64).collect()));
        } else {
            norms[level] = norm;
            level -= 1;
            centres[level] = -dot(&z[level + 1..], &mu[level][level + 1..]);
            z[level] = (centres[level] + 0.5_f64.copysign(centres[level])) as i64 as f64;
            strides[level] = 1.0_f64.copysign(centres[level] - z[level]);
            continue;
        }
        // Zigzag about the centre. Where all higher coefficients are zero, one sign is enough.
        match norms.get(level + 1) {
            None => {}
            Some(0.0) => z[level] += 1.0,
            Some(_) => {
                z[level] += strides[level];
                strides[level] = -strides[level] - strides[level].signum();
            }
        }
    }
    *steps += nodes / 4;
    best
}
