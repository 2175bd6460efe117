//! `segre inspect` and `segre equivalent`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use segre::{Database, flaws_in_words};
use segre_geometry::{Code, Error, Field, Matrix};

use crate::args::NotationArgs;
use crate::exit::Exit;
use crate::output;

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
    /// Give the dual's id even for a maximal arc of a large plane, where it takes far longer than the arc's own
    #[arg(long)]
    dual: bool,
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
    /// `code_of` says which ranks are taken.
    fn codes<'a>(
        &self,
        path: &'a Path,
        code_of: fn(&Field, &Matrix) -> Result<Code, Error>,
    ) -> Result<impl ExactSizeIterator<Item = Result<Code>> + use<'a>> {
        let field = Field::new(self.q)?;
        let reading = self.notation.codes(path, &field)?;
        Ok(reading.items.into_iter().enumerate().map(move |(i, matrix)| {
            code_of(&field, &matrix).map_err(|error| {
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
        let mut codes = self.codes(path, Code::new)?;
        match (codes.next(), codes.len()) {
            (Some(code), 0) => code,
            (_, more) => {
                bail!("{} holds {} matrices: give one in each file", NotationArgs::name(path), more + 1)
            }
        }
    }
}

pub fn inspect(args: &InspectArgs) -> Result<Exit> {
    // A rank below 3 is most likely a slip, unless it is to be looked up among the results.
    let codes =
        args.read.codes(&args.file, if args.db.is_some() { Code::of_any_dimension } else { Code::new })?;
    let database = args.db.as_ref().map(Database::open).transpose()?;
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
        all_are_two_weight &= code.parameters().is_some();
        let mut inspection = segre::inspect(code);
        if !args.dual
            && let Some(dual) = inspection.slow_dual()
        {
            output::note(format_args!(
                "note: the dual set has {dual}. Its id is slow to find: --dual gives it"
            ));
            inspection.leave_out_dual();
        }
        if let Some(database) = &database {
            inspection.holdings = Some(database.look_up(&inspection)?);
        }
        if args.read.json {
            let mut fields: serde_json::Value = inspection.to_json().parse()?;
            fields["position"] = (i + 1).into();
            output::print(fields)?;
        } else {
            output::print(format_args!("{}{inspection}", if inspected == 1 { "" } else { "\n" }))?;
        }
    }
    Ok(Exit::answer(all_are_two_weight))
}

pub fn equivalent(args: &EquivalentArgs) -> Result<Exit> {
    if args.first == Path::new("-") && args.second == Path::new("-") {
        bail!("only one of the two files can be standard input");
    }
    let (first, second) = (args.read.one_code(&args.first)?, args.read.one_code(&args.second)?);
    for (code, path) in [(&first, &args.first), (&second, &args.second)] {
        for line in flaws_in_words(code) {
            output::note(format_args!("{}: {line}", NotationArgs::name(path)));
        }
    }
    let answer = segre::equivalent(&first, &second);
    output::print(if args.read.json { answer.to_json() } else { answer.to_string() })?;
    Ok(Exit::answer(answer.map().is_some()))
}
