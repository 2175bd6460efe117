//! A problem as an integer program, for another solver.

use std::collections::BTreeSet;
use std::io::{self, Write};

use segre_geometry::{Orbits, Parameters, Prescribed};

use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::view::list;

/// The integer program xM − d·y = h1, Σ sᵢxᵢ = n, with x and y binary. Here M is the orbit matrix, sᵢ is the size of
/// orbit i, and d = h2 − h1. Its comments list the points of each orbit.
#[non_exhaustive]
pub struct Model {
    orbits: Orbits,
    rows: Vec<Parameters>,
    includes_first: bool,
}

impl Model {
    /// For all rows of the problem, or for those with this smaller intersection number.
    pub fn new(problem: &Problem, h1: Option<u32>) -> Result<Self> {
        if let Prescribed::PrimeOrder(_) = problem.0.prescribed {
            return Err(Error::invalid(
                "a model is for one group: `segre groups --json` gives a generator of each subgroup of prime order",
            ));
        }
        let mut case = problem.0.cases()?.searched.remove(0);
        case.rows.retain(|row| h1.is_none_or(|h1| row.h1 == h1));
        if case.rows.is_empty() {
            return Err(Error::invalid(
                "no parameters are feasible, so there is no model: see `segre params`",
            ));
        }
        Ok(Self { orbits: case.orbits, rows: case.rows, includes_first: false })
    }

    /// Requires the first orbit. That loses no class if the collineations that permute the orbits are transitive on
    /// them, and is refused otherwise.
    pub fn include_first_orbit(&mut self) -> Result<()> {
        if !self.orbits.symmetry().is_transitive(self.orbits.count()) {
            return Err(Error::invalid(
                "--include-first-orbit would lose classes: H is not transitive on the orbits",
            ));
        }
        self.includes_first = true;
        Ok(())
    }

    /// In the LP format of CPLEX. With several rows, the solver chooses one.
    pub fn write_lp(&self, out: &mut impl Write) -> Result<()> {
        let Self { orbits, rows, includes_first } = self;
        let (matrix, count) = (orbits.matrix(), orbits.count());
        let differences: BTreeSet<_> = rows.iter().map(|row| row.difference()).collect();
        let y = |j: usize, d: u32| {
            if differences.len() == 1 { format!("y{}", j + 1) } else { format!("y{}_{d}", j + 1) }
        };
        let choice = |row: &Parameters| format!("n{}_{}_{}", row.n, row.h1, row.h2);
        let x_terms = |coefficient: &dyn Fn(usize) -> u32| -> Vec<_> {
            (0..count)
                .filter(|&i| coefficient(i) != 0)
                .map(|i| format!("+ {} x{}", coefficient(i), i + 1))
                .collect()
        };
        // With one size the right side is a number. With several, binary variables choose it.
        let equal_to = |value: fn(&Parameters) -> u32| match &rows[..] {
            [only] => vec![format!("= {}", value(only))],
            _ => rows
                .iter()
                .map(|row| format!("- {} {}", value(row), choice(row)))
                .chain(["= 0".to_owned()])
                .collect(),
        };
        // Some readers limit the length of a line.
        let wrapped = |terms: Vec<String>| list(terms.chunks(10).map(|chunk| chunk.join(" ")), "\n   ");

        write_key(out, '\\', orbits)?;
        writeln!(out, "Minimize\n nothing: 0 x1\nSubject To")?;
        writeln!(
            out,
            " size: {}",
            wrapped([x_terms(&|i| matrix.point_sizes()[i]), equal_to(|row| row.n)].concat())
        )?;
        for j in 0..count {
            let slack = differences.iter().map(|&d| format!("- {d} {}", y(j, d))).collect();
            writeln!(
                out,
                " hyperplane{}: {}",
                j + 1,
                wrapped([x_terms(&|i| matrix.row(i)[j]), slack, equal_to(|row| row.h1)].concat())
            )?;
            for &d in differences.iter().filter(|_| differences.len() > 1) {
                let with_d =
                    rows.iter().filter(|row| row.difference() == d).map(|row| format!("- {}", choice(row)));
                writeln!(out, " only_{0}: {0} {1} <= 0", y(j, d), wrapped(with_d.collect()))?;
            }
        }
        let choices: Vec<_> = rows.iter().filter(|_| rows.len() > 1).map(choice).collect();
        if !choices.is_empty() {
            writeln!(
                out,
                " one_size: {} = 1",
                wrapped(choices.iter().map(|name| format!("+ {name}")).collect())
            )?;
        }
        if *includes_first {
            writeln!(out, " first_orbit: x1 = 1")?;
        }
        let ys = (0..count).flat_map(|j| differences.iter().map(move |&d| (j, d))).map(|(j, d)| y(j, d));
        writeln!(
            out,
            "Binary\n {}\nEnd",
            wrapped((1..=count).map(|i| format!("x{i}")).chain(ys).chain(choices).collect())
        )?;
        Ok(())
    }

    /// For solvediophant, which takes one row.
    pub fn write_solvediophant(&self, out: &mut impl Write) -> Result<()> {
        let [row] = self.rows[..] else {
            return Err(Error::Invalid(format!(
                "solvediophant takes one size and type: choose with --size and --h1 among {}",
                list(&self.rows, "; ")
            )));
        };
        // The unknowns are x and then 1 − y, which keeps every coefficient positive: xM + d·(1 − y) = h2.
        let (matrix, count) = (self.orbits.matrix(), self.orbits.count());
        write_key(out, '%', &self.orbits)?;
        writeln!(out, "{} {} 1", count + 1 + usize::from(self.includes_first), 2 * count)?;
        let mut equation = |coefficient: &dyn Fn(usize) -> u32, value| {
            writeln!(out, "{} {value}", list((0..2 * count).map(coefficient), " "))
        };
        for j in 0..count {
            equation(
                &|i| if i < count { matrix.row(i)[j] } else { row.difference() * u32::from(i == count + j) },
                row.h2,
            )?;
        }
        equation(&|i| matrix.point_sizes().get(i).copied().unwrap_or(0), row.n)?;
        if self.includes_first {
            equation(&|i| (i == 0).into(), 1)?;
        }
        Ok(())
    }
}

/// Comments that let a solution be turned back into points, for `segre inspect --transpose`.
fn write_key(out: &mut impl Write, mark: char, orbits: &Orbits) -> io::Result<()> {
    let space = orbits.space();
    writeln!(
        out,
        "{mark} Two-intersection sets of {space} that are unions of these {} orbits.",
        orbits.count()
    )?;
    let mut points: Vec<_> = space.points().collect();
    points.sort_by_key(|&point| orbits.orbit_of(point));
    points.iter().try_for_each(|&point| {
        writeln!(out, "{mark} x{}: {}", orbits.orbit_of(point) + 1, list(space.coordinates(point), " "))
    })
}
