//! `segre model`: the integer program xM − d·y = h1, Σ sᵢxᵢ = n, with x and y binary.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use segre::internal::list;
use segre_geometry::{Orbits, Parameters, Prescribed};

use crate::args::ProblemArgs;
use crate::output::Destination;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// CPLEX LP, for Gurobi, HiGHS, GLPK and others. With several sizes, the solver chooses one
    Lp,
    /// For sd2. It takes one size
    #[value(alias = "sd2")]
    Solvediophant,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    #[arg(long, value_enum, default_value_t = Format::Lp, help = "The format")]
    format: Format,
    /// Only this smaller intersection number, for a size that has several types
    #[arg(long, value_name = "H")]
    h1: Option<u32>,
    /// Require the first orbit. H must be transitive on orbits: then no class is lost, and n/v of the sets remain
    #[arg(long)]
    include_first_orbit: bool,
    /// Write here, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let problem = args.problem.problem()?;
    if let Prescribed::PrimeOrder(_) = problem.prescribed {
        bail!(
            "a model is for one group: `segre groups --json` gives a generator of each subgroup of prime order"
        );
    }
    let mut case = problem.cases()?.searched.remove(0);
    case.rows.retain(|row| args.h1.is_none_or(|h1| row.h1 == h1));
    ensure!(!case.rows.is_empty(), "no parameters are feasible, so there is no model: see `segre params`");
    if args.format == Format::Solvediophant && case.rows.len() > 1 {
        bail!(
            "solvediophant takes one size and type: choose with --size and --h1 among {}",
            list(&case.rows, "; ")
        );
    }
    if args.include_first_orbit && !case.orbits.symmetry().is_transitive(case.orbits.count()) {
        bail!("--include-first-orbit would lose classes: H is not transitive on the orbits");
    }
    let mut out = Destination::open(args.output.as_deref())?;
    match args.format {
        Format::Lp => write_lp(&mut out, &case.orbits, &case.rows, args.include_first_orbit)?,
        Format::Solvediophant => {
            write_solvediophant(&mut out, &case.orbits, case.rows[0], args.include_first_orbit)?
        }
    }
    out.finish()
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
    let x_terms = |coefficient: &dyn Fn(usize) -> u32| -> Vec<_> {
        (0..count)
            .filter(|&i| coefficient(i) != 0)
            .map(|i| format!("+ {} x{}", coefficient(i), i + 1))
            .collect()
    };
    // With one size the right side is a number. With several, binary variables choose it.
    let equal_to = |value: fn(&Parameters) -> u32| match rows {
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

/// The unknowns are x and then 1 − y, which keeps every coefficient positive: xM + d·(1 − y) = h2.
fn write_solvediophant(
    out: &mut impl Write,
    orbits: &Orbits,
    row: Parameters,
    include_first: bool,
) -> io::Result<()> {
    let (matrix, count) = (orbits.matrix(), orbits.count());
    write_key(out, '%', orbits)?;
    writeln!(out, "{} {} 1", count + 1 + usize::from(include_first), 2 * count)?;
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
    if include_first {
        equation(&|i| (i == 0).into(), 1)?;
    }
    Ok(())
}
