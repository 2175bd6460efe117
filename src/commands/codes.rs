//! `segre inspect` and `segre equivalent`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use segre_coordinator::{Database, JobId};
use segre_geometry::notation::field_polynomial;
use segre_geometry::{Canonical, Code, Error, Field, Flaw, Parameters};
use serde_json::{Map, Value, json};

use crate::args::NotationArgs;
use crate::view::{json, list};
use crate::{Exit, output};

/// The most flaws that are spelled out.
const FLAWS_SHOWN: usize = 10;

#[derive(Debug, clap::Args)]
struct ReadArgs {
    /// The order of the field
    #[arg(long)]
    q: u64,
    #[command(flatten)]
    notation: NotationArgs,
    /// Print JSON: one line for each code
    #[arg(long)]
    json: bool,
}

#[derive(Debug, clap::Args)]
pub struct InspectArgs {
    #[command(flatten)]
    read: ReadArgs,
    /// One or more generator matrices, in any notation; - is standard input
    #[arg(value_name = "MATRIX_FILE")]
    file: PathBuf,
    /// Say whether this database holds the code
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct EquivalentArgs {
    #[command(flatten)]
    read: ReadArgs,
    /// A generator matrix, in any notation; - is standard input
    #[arg(value_name = "MATRIX_FILE")]
    first: PathBuf,
    /// Another
    #[arg(value_name = "MATRIX_FILE")]
    second: PathBuf,
}

impl ReadArgs {
    fn codes<'a>(&self, path: &'a Path) -> Result<impl ExactSizeIterator<Item = Result<Code>> + use<'a>> {
        let field = Field::new(self.q)?;
        let reading = self.notation.codes(path, &field)?;
        Ok(reading.items.into_iter().enumerate().map(move |(i, matrix)| {
            Code::new(&field, &matrix).map_err(|error| {
                let cause = match error {
                    Error::DimensionTooSmall(0) => {
                        "is zero, so it generates no code: check its entries".into()
                    }
                    Error::DimensionTooSmall(k) => {
                        format!("has rank k = {k}, and k must be at least 3: check that no row is missing")
                    }
                    error => format!(
                        "has {} rows, and {error}: if each row is a point, give --transpose",
                        matrix.row_count()
                    ),
                };
                let (name, line) = (NotationArgs::name(path), reading.account.first_lines()[i]);
                anyhow!("{name}: line {line}: matrix {} {cause}", i + 1)
            })
        }))
    }

    fn one_code(&self, path: &Path) -> Result<Code> {
        let mut codes = self.codes(path)?;
        match (codes.next(), codes.len()) {
            (Some(code), 0) => code,
            (_, more) => {
                bail!("{} holds {} matrices: give one in each file", NotationArgs::name(path), more + 1)
            }
        }
    }
}

/// The jobs that found the class, and those that found its complement. `None` where the catalogue lacks it.
struct Holdings {
    class: Option<Vec<JobId>>,
    complement: Option<Vec<JobId>>,
}

pub async fn inspect(args: InspectArgs) -> Result<Exit> {
    let codes = args.read.codes(&args.file)?;
    let database = match &args.db {
        Some(path) => Some(Database::open(path).await?),
        None => None,
    };
    let mut all_are_two_weight = true;
    let (count, mut inspected) = (codes.len(), 0);
    for (i, code) in codes.enumerate() {
        let code = match code {
            Ok(code) => code,
            // The last error is the command's own, if there is no answer at all.
            Err(error) if inspected == 0 && i + 1 == count => return Err(error),
            Err(error) => {
                output::note(format_args!("note: {error}. It is left out"));
                all_are_two_weight = false;
                continue;
            }
        };
        inspected += 1;
        let (canonical, parameters) = (code.canonical(), code.parameters());
        all_are_two_weight &= parameters.is_some();
        let holdings = match &database {
            Some(database) => Some(look_up(database, &code, &canonical, parameters).await?),
            None => None,
        };
        if args.read.json {
            output::print(json::joined(as_json(&code, &canonical, holdings), json!({"position": i + 1})))?;
        } else {
            output::print(format_args!(
                "{}{}",
                if inspected == 1 { "" } else { "\n" },
                as_text(&code, &canonical, holdings)
            ))?;
        }
    }
    Ok(Exit::answer(all_are_two_weight))
}

async fn look_up(
    database: &Database,
    code: &Code,
    canonical: &Canonical<'_>,
    row: Option<Parameters>,
) -> Result<Holdings> {
    let Some(row) = row else { return Ok(Holdings { class: None, complement: None }) };
    let space = code.space();
    let complement = Canonical::of_set(space, &canonical.form().complement(space)).id();
    Ok(Holdings {
        class: database.jobs_with_class(space.dimensions(), row, canonical.id()).await?,
        complement: database.jobs_with_class(space.dimensions(), row.complement(space), complement).await?,
    })
}

/// What keeps the matrix from being a basis of a projective two-weight code.
fn explanations(code: &Code) -> Vec<String> {
    let explain = |flaw: &Flaw| match *flaw {
        Flaw::DependentRow(row) => {
            format!("Row {} is dependent on the rows above it, and is left out.", row + 1)
        }
        Flaw::ZeroColumn(column) => format!("Column {} is zero, so the code is not projective.", column + 1),
        Flaw::RepeatedColumn { column, earlier } => {
            format!(
                "Column {} repeats column {}, up to a scalar, so the code is not projective.",
                column + 1,
                earlier + 1
            )
        }
    };
    let mut lines: Vec<_> = code.flaws().iter().take(FLAWS_SHOWN).map(explain).collect();
    if code.flaws().len() > FLAWS_SHOWN {
        lines.push(format!("There are {} more such rows or columns.", code.flaws().len() - FLAWS_SHOWN));
    }
    let weights = code.weight_distribution();
    match weights.iter().min_by_key(|&(_, words)| words) {
        Some((weight, _)) if weights.len() == 1 => lines.push(format!("Every nonzero word has weight {weight}, so it is a one-weight code.")),
        Some((weight, words)) if weights.len() > 2 => lines.push(format!(
            "It has {} nonzero weights, so it is not a two-weight code. The rarest is {weight}, with {words} words.",
            weights.len()
        )),
        _ => {}
    }
    lines
}

fn as_json(code: &Code, canonical: &Canonical, holdings: Option<Holdings>) -> Value {
    let (space, weights) = (code.space(), code.weight_distribution());
    let mut whole = json!({
        "q": space.q(), "k": space.k(), "n": code.length(),
        "field_polynomial": field_polynomial(space.field()),
        "projective": code.is_projective(), "two_weight": weights.len() == 2, "h1": null, "h2": null,
        "weight_distribution": Map::from_iter([(&0, &1)].into_iter().chain(&weights).map(|(w, &n)| (w.to_string(), n.into()))),
        "stabiliser": json::integer(canonical.stabiliser_order()),
        "generators": Vec::from_iter(canonical.stabiliser_generators().iter().map(json::collineation)),
        "id": canonical.id().to_string(),
        "notes": explanations(code),
    });
    if let Some(row) = code.parameters() {
        whole = json::joined(whole, json::parameters(space.dimensions(), row));
    }
    if let Some(Holdings { class, complement }) = holdings {
        whole["in_database"] = class.is_some().into();
        whole["complement_in_database"] = complement.is_some().into();
        whole["jobs"] = class.into_iter().flatten().map(u64::from).collect();
    }
    whole
}

fn as_text(code: &Code, canonical: &Canonical, holdings: Option<Holdings>) -> String {
    let (space, weights) = (code.space(), code.weight_distribution());
    let distance = weights.keys().next().unwrap_or(&0);
    let mut lines = vec![
        format!("Code: [{}, {}, {distance}] over GF({})", code.length(), space.k(), space.q()),
        format!(
            "Weight distribution: 0^1 {}",
            list(weights.iter().map(|(weight, words)| format!("{weight}^{words}")), " ")
        ),
        format!("Projective: {}", if code.is_projective() { "yes" } else { "no" }),
        format!("Two-weight: {}", if weights.len() == 2 { "yes" } else { "no" }),
    ];
    if let Some(polynomial) = field_polynomial(space.field()) {
        lines.push(format!("Field polynomial: {polynomial} (Conway's)"));
    }
    lines.extend(explanations(code));
    if let Some(row) = code.parameters() {
        lines.push(format!("Two-intersection set of {space}: {row}"));
        lines.push(format!("Point graph: {}", row.point_graph(space.dimensions())));
        lines.push(format!("Code graph: {}", row.code_graph(space.dimensions())));
    }
    lines.push(format!("Id: {}", canonical.id()));
    lines.extend(holdings.map(|holdings| match holdings {
        Holdings { class: Some(jobs), .. } => format!("In the database: yes, from job {}", list(jobs, ", ")),
        Holdings { complement: Some(jobs), .. } => {
            format!("In the database: no, but its complement is, from job {}", list(jobs, ", "))
        }
        _ => "In the database: no".to_owned(),
    }));
    lines.push(format!(
        "Stabiliser in PΓL({},{}): order {}",
        space.k(),
        space.q(),
        canonical.stabiliser_order()
    ));
    let generators = canonical.stabiliser_generators();
    if !generators.is_empty() {
        lines.push(format!("Its generators, acting on points as row vectors:\n\n{}", list(generators, "\n")));
    }
    lines.join("\n")
}

pub fn equivalent(args: &EquivalentArgs) -> Result<Exit> {
    if args.first == Path::new("-") && args.second == Path::new("-") {
        bail!("only one of the two files can be standard input");
    }
    let (first, second) = (args.read.one_code(&args.first)?, args.read.one_code(&args.second)?);
    for (code, path) in [(&first, &args.first), (&second, &args.second)] {
        explanations(code)
            .iter()
            .for_each(|line| output::note(format_args!("{}: {line}", NotationArgs::name(path))));
    }
    let shape = |code: &Code| (code.length(), code.space().k());
    let answer = if shape(&first) != shape(&second) {
        Err(format!("their lengths and dimensions are {:?} and {:?}", shape(&first), shape(&second)))
    } else if first.weight_distribution() != second.weight_distribution() {
        Err("their weight distributions differ".to_owned())
    } else {
        first
            .canonical()
            .map_onto(&second.canonical())
            .ok_or_else(|| "their canonical forms differ".to_owned())
    };
    output::print(match &answer {
        Ok(map) if args.read.json => {
            json::joined(json!({"equivalent": true}), json::collineation(map)).to_string()
        }
        Err(reason) if args.read.json => json!({"equivalent": false, "reason": reason}).to_string(),
        Ok(map) => format!(
            "# Equivalent. This collineation maps the first code's columns, as row vectors, onto the second's (checked).\n{map}"
        ),
        Err(reason) => format!("Not equivalent: {reason}. No collineation maps one to the other."),
    })?;
    Ok(Exit::answer(answer.is_ok()))
}
