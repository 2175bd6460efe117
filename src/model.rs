//! A problem as an integer program, for another solver.

use std::collections::BTreeSet;
use std::io::{self, Write};

use segre_geometry::{CodeType, Conditions, Orbits, Parameters, Prescribed};

use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::view::list;

/// The integer program xM − d·y = h1, Σ sᵢxᵢ = n, with x and y binary. Here M is the orbit matrix, sᵢ is the size of
/// orbit i, and d = h2 − h1. Its comments list the points of each orbit.
///
/// With conditions it has one size. Then x runs up to the multiplicity, and y over the intersection numbers.
#[non_exhaustive]
pub struct Model {
    orbits: Orbits,
    conditions: Conditions,
    rows: Vec<Parameters>,
    includes_first: bool,
}

impl Model {
    /// For all rows of the problem, or for those with this smaller intersection number.
    pub fn new(problem: &Problem, h1: Option<u32>) -> Result<Self> {
        if let Prescribed::PrimeOrder(_) = problem.geometry.prescribed {
            return Err(Error::invalid(
                "a model is for one group: `segre groups --json` gives a generator of each subgroup of prime order",
            ));
        }
        let mut case = problem.cases()?.searched.remove(0);
        case.rows.retain(|row| h1.is_none_or(|h1| row.h1 == h1));
        if case.rows.is_empty() {
            return Err(Error::invalid(
                "no parameters are feasible, so there is no model: see `segre params`",
            ));
        }
        if !case.orbits.has_matrix() {
            return Err(segre_geometry::Error::TooManyOrbits(case.orbits.count()).into());
        }
        if !problem.conditions.is_two_weight() && case.rows.len() > 1 {
            return Err(Error::invalid("a model with conditions takes one size: choose it with --size"));
        }
        Ok(Self {
            orbits: case.orbits,
            conditions: problem.conditions.clone(),
            rows: case.rows,
            includes_first: false,
        })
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
        write_key(out, '\\', self)?;
        Ok(match self.code_type() {
            Some(code_type) => write_lp_of_type(out, &self.orbits, &code_type, self.includes_first),
            None => write_lp(out, &self.orbits, &self.rows, self.includes_first),
        }?)
    }

    /// That of its one size, if it has conditions.
    fn code_type(&self) -> Option<CodeType> {
        self.conditions
            .code_type(self.orbits.space(), self.rows[0])
            .filter(|_| !self.conditions.is_two_weight())
    }

    /// For solvediophant, which takes one row, and here only projective codes.
    pub fn write_solvediophant(&self, out: &mut impl Write) -> Result<()> {
        let [row] = self.rows[..] else {
            return Err(Error::Invalid(format!(
                "solvediophant takes one size and type: choose with --size and --h1 among {}",
                list(&self.rows, "; ")
            )));
        };
        let code_type = self.code_type().unwrap_or(row.into());
        if code_type.multiplicity() > 1 {
            return Err(Error::invalid("a model for solvediophant has no multiplicities: use --format lp"));
        }
        write_key(out, '%', self)?;
        Ok(write_solvediophant(out, &self.orbits, &code_type, self.includes_first)?)
    }
}

/// Comments that let a solution be turned back into points, for `segre inspect --transpose`.
fn write_key(out: &mut impl Write, mark: char, Model { orbits, conditions, .. }: &Model) -> io::Result<()> {
    let (space, count) = (orbits.space(), orbits.count());
    if conditions.is_two_weight() {
        writeln!(out, "{mark} Two-intersection sets of {space} that are unions of these {count} orbits.")?;
    } else {
        writeln!(out, "{mark} The {} in {space}, as sums of these {count} orbits.", conditions.describe())?;
    }
    let mut points: Vec<_> = space.points().collect();
    points.sort_by_key(|&point| orbits.orbit_of(point));
    points.iter().try_for_each(|&point| {
        writeln!(out, "{mark} x{}: {}", orbits.orbit_of(point) + 1, list(space.coordinates(point), " "))
    })
}

fn x_terms(coefficients: impl Iterator<Item = u32>) -> Vec<String> {
    (1..)
        .zip(coefficients)
        .filter(|&(_, times)| times != 0)
        .map(|(i, times)| format!("+ {times} x{i}"))
        .collect()
}

/// Some readers limit the length of a line.
fn wrapped(terms: Vec<String>) -> String {
    list(terms.chunks(10).map(|chunk| chunk.join(" ")), "\n   ")
}

/// If the intersection numbers are evenly spaced, an integer y counts the steps from the least. Otherwise a binary y
/// stands for each number but the least, and at most one of a hyperplane's is 1.
fn write_lp_of_type(
    out: &mut impl Write,
    orbits: &Orbits,
    code_type: &CodeType,
    include_first: bool,
) -> io::Result<()> {
    let (matrix, count, numbers) = (orbits.matrix(), orbits.count(), code_type.intersections());
    let excesses: Vec<_> = numbers[1..].iter().map(|h| h - numbers[0]).collect();
    let is_even = (1..).zip(&excesses).all(|(steps, &excess)| excess == steps * excesses[0]);
    let (slacks, most) =
        if is_even { (&excesses[..excesses.len().min(1)], excesses.len()) } else { (&excesses[..], 1) };
    let y =
        |j: usize, excess: &u32| if is_even { format!("y{}", j + 1) } else { format!("y{}_{excess}", j + 1) };

    writeln!(out, "Minimize\n nothing: 0 x1\nSubject To")?;
    writeln!(out, " size: {} = {}", wrapped(x_terms(matrix.point_sizes().iter().copied())), code_type.n())?;
    for j in 0..count {
        let mut terms = x_terms((0..count).map(|i| matrix.row(i)[j]));
        terms.extend(slacks.iter().map(|excess| format!("- {excess} {}", y(j, excess))));
        // The one hyperplane of a point is empty, and has nothing to say.
        if !terms.is_empty() {
            writeln!(out, " hyperplane{}: {} = {}", j + 1, wrapped(terms), numbers[0])?;
        }
        if !is_even {
            let choices = slacks.iter().map(|excess| format!("+ {}", y(j, excess)));
            writeln!(out, " one_count{}: {} <= 1", j + 1, wrapped(choices.collect()))?;
        }
    }
    if include_first {
        writeln!(out, " first_orbit: x1 >= 1")?;
    }
    let xs = (1..=count).map(|i| (format!("x{i}"), code_type.multiplicity() as usize));
    let ys = (0..count).flat_map(|j| slacks.iter().map(move |excess| (y(j, excess), most)));
    let unknowns: Vec<_> = xs.chain(ys).collect();
    writeln!(out, "Bounds")?;
    unknowns.iter().try_for_each(|(name, most)| writeln!(out, " 0 <= {name} <= {most}"))?;
    writeln!(out, "General\n {}\nEnd", wrapped(unknowns.into_iter().map(|(name, _)| name).collect()))
}

fn write_lp(
    out: &mut impl Write,
    orbits: &Orbits,
    rows: &[Parameters],
    include_first: bool,
) -> io::Result<()> {
    let (matrix, count) = (orbits.matrix(), orbits.count());
    let differences: BTreeSet<_> = rows.iter().map(|row| row.difference()).collect();
    let y = |j: usize, d: u32| {
        if differences.len() == 1 { format!("y{}", j + 1) } else { format!("y{}_{d}", j + 1) }
    };
    let choice = |row: &Parameters| format!("n{}_{}_{}", row.n, row.h1, row.h2);
    // With one size the right side is a number. With several, binary variables choose it.
    let equal_to = |value: fn(&Parameters) -> u32| match rows {
        [only] => vec![format!("= {}", value(only))],
        _ => rows
            .iter()
            .map(|row| format!("- {} {}", value(row), choice(row)))
            .chain(["= 0".to_owned()])
            .collect(),
    };

    writeln!(out, "Minimize\n nothing: 0 x1\nSubject To")?;
    writeln!(
        out,
        " size: {}",
        wrapped([x_terms(matrix.point_sizes().iter().copied()), equal_to(|row| row.n)].concat())
    )?;
    for j in 0..count {
        let slack = differences.iter().map(|&d| format!("- {d} {}", y(j, d))).collect();
        writeln!(
            out,
            " hyperplane{}: {}",
            j + 1,
            wrapped([x_terms((0..count).map(|i| matrix.row(i)[j])), slack, equal_to(|row| row.h1)].concat())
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
    if include_first {
        writeln!(out, " first_orbit: x1 = 1")?;
    }
    let ys = (0..count).flat_map(|j| differences.iter().map(move |&d| (j, d))).map(|(j, d)| y(j, d));
    writeln!(
        out,
        "Binary\n {}\nEnd",
        wrapped((1..=count).map(|i| format!("x{i}")).chain(ys).chain(choices).collect())
    )
}

/// The unknowns are x, and then for each hyperplane one for each intersection number h but the greatest, h2. It adds
/// h2 − h, which keeps every coefficient positive. With two numbers that is xM + d·(1 − y) = h2. With more, a hyperplane
/// has one for h2 too, and exactly one of its unknowns is 1.
fn write_solvediophant(
    out: &mut impl Write,
    orbits: &Orbits,
    code_type: &CodeType,
    include_first: bool,
) -> io::Result<()> {
    let (matrix, count, row) = (orbits.matrix(), orbits.count(), code_type.window());
    let mut slacks: Vec<_> = code_type.intersections().iter().map(|h| row.h2 - h).collect();
    let has_choices = slacks.len() > 2;
    if !has_choices {
        slacks.pop();
    }
    let unknowns = count * (1 + slacks.len());
    let equations = count * (1 + usize::from(has_choices)) + 1 + usize::from(include_first);
    writeln!(out, "{equations} {unknowns} 1")?;
    let mut equation = |coefficient: &dyn Fn(usize) -> u32, value| {
        writeln!(out, "{} {value}", list((0..unknowns).map(coefficient), " "))
    };
    for j in 0..count {
        let slack = |i: usize| slacks.get(i.checked_sub(count + j * slacks.len())?).copied();
        equation(&|i| if i < count { matrix.row(i)[j] } else { slack(i).unwrap_or(0) }, row.h2)?;
        if has_choices {
            equation(&|i| slack(i).is_some().into(), 1)?;
        }
    }
    equation(&|i| matrix.point_sizes().get(i).copied().unwrap_or(0), row.n)?;
    if include_first {
        equation(&|i| (i == 0).into(), 1)?;
    }
    Ok(())
}
