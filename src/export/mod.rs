//! `segre export`. Classes are written by space, size and id, which is the same on every run.

mod latex;
mod records;
pub mod segre_pairs;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use num_bigint::BigUint;
use rayon::prelude::*;
use segre_coordinator::StoredClass;
use segre_geometry::notation::{self, CodeWriter, Entry, write_pairs};
use segre_geometry::{Canonical, CayleyGraph, ClassId, Dimensions, Parameters, PointSet, SegrePair, Space};
use segre_pairs::SegreSource;

use crate::args::Graph;
use crate::output::{self, Destination};
use crate::selection::{Pages, Selection, SelectionArgs};
use crate::view::{JobExt, rows_of};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// JSON Lines: one object for each class
    #[value(alias = "json")]
    Jsonl,
    /// One row for each class
    Csv,
    /// Plain generator matrices
    #[value(alias = "matrices", alias = "plain")]
    Matrix,
    /// A list `codes` of records, for GAP's Read
    Gap,
    /// The same for Magma
    Magma,
    /// The same for Sage
    Sage,
    /// One graph in each line, for nauty
    Graph6,
    /// Each set as points (a, b) of the Segre variety
    Segre,
    /// A table for each job
    Latex,
    /// A long table with a row for each class
    LatexSets,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    #[arg(long, value_enum, help = "The format")]
    format: Format,
    /// Which graph, for graph6
    #[arg(long, value_enum, default_value_t = Graph::Point)]
    graph: Graph,
    /// Follow each class with its complement, unless that is among the classes
    #[arg(long)]
    complements: bool,
    /// Write here, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// One set to be written.
struct Item<'a> {
    space: &'a Space,
    id: ClassId,
    parameters: Parameters,
    stabiliser: BigUint,
    form: PointSet,
    is_complement: bool,
    pairs: Option<Vec<SegrePair>>,
}

struct Exporter<'a> {
    args: &'a Args,
    selection: &'a Selection,
    /// For the formats that have one.
    writer: Option<CodeWriter>,
    /// What each record of a space says of the export as a whole.
    marks: BTreeMap<Dimensions, records::Marks>,
}

pub async fn run(args: Args) -> Result<()> {
    let selection = args.selection.open().await?;
    let notation = match args.format {
        Format::Matrix | Format::Segre => Some(notation::Format::Plain),
        Format::Gap => Some(notation::Format::Gap),
        Format::Magma => Some(notation::Format::Magma),
        Format::Sage => Some(notation::Format::Sage),
        _ => None,
    };
    ensure!(
        notation.is_none() || selection.spaces.len() == 1,
        "this format holds codes of one space: choose jobs with --job"
    );
    if args.format == Format::Graph6 {
        selection.spaces.values().try_for_each(CayleyGraph::check_size)?;
    }
    let pairs = match args.format {
        Format::Segre => SegreSource::required(&selection).await?,
        Format::Jsonl | Format::LatexSets => SegreSource::where_possible(&selection).await?,
        _ => SegreSource::default(),
    };
    let writer =
        notation.zip(selection.spaces.values().next()).map(|(format, space)| CodeWriter::new(format, space));
    let is_partial = selection.partial().is_some();
    let marks = selection.scopes.iter().map(|(&space, scope)| {
        (space, records::Marks::new(is_partial, scope, selection.spaces[&space].field()))
    });
    let exporter = Exporter { args: &args, selection: &selection, writer, marks: marks.collect() };
    let mut out = Destination::open(args.output.as_deref())?;
    for caveat in selection.caveats() {
        output::note(caveat);
    }
    out.write_all(&exporter.head())?;

    let mut pages = Pages::default();
    while args.format != Format::Latex
        && let Some(classes) = selection.page(&mut pages).await?
    {
        let Some(largest) = classes.iter().map(|class| exporter.bytes_of(class)).max() else { continue };
        for chunk in classes.chunks(1 + (4 << 20) / largest) {
            let write = |class| {
                let set = selection.runtime.block_on(pairs.invariant_set(&selection.database, class))?;
                exporter.class(class, set)
            };
            // The scope keeps all of this off the main thread, which must not block on the runtime.
            let texts = rayon::scope(|_| chunk.par_iter().map(write).collect::<Result<Vec<_>>>())?;
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
    }
    out.write_all(&exporter.foot())?;
    out.finish()
}

impl Exporter<'_> {
    /// Roughly, to bound the text in memory.
    fn bytes_of(&self, class: &StoredClass) -> usize {
        let vertices = class.space.q.pow(class.space.k) as usize;
        if self.args.format == Format::Graph6 {
            vertices * vertices / 12 + 8
        } else {
            3 * (class.parameters.n * class.space.k) as usize
        }
    }

    fn head(&self) -> Vec<u8> {
        let selection = self.selection;
        let mut out = Vec::new();
        match (&self.writer, self.args.format) {
            (Some(writer), _) => {
                for caveat in selection.caveats() {
                    writer.comment(&mut out, &caveat);
                }
                for job in &selection.jobs {
                    let title = job.title_within(&selection.scope_of(job));
                    writer.comment(&mut out, &format!("Job {}: {title}", job.id));
                }
                writer.header(&mut out);
            }
            (_, Format::Csv) => out.extend(records::CSV_HEADER.bytes()),
            (_, Format::Latex) => out.extend(latex::tables(selection, self.args.complements).bytes()),
            (_, Format::LatexSets) => out.extend(latex::sets_head(selection).bytes()),
            _ => {}
        }
        out
    }

    fn foot(&self) -> Vec<u8> {
        let mut out = Vec::new();
        match (&self.writer, self.args.format) {
            (Some(writer), _) => writer.footer(&mut out),
            (_, Format::LatexSets) => out.extend(latex::SETS_FOOT.bytes()),
            _ => {}
        }
        out
    }

    fn class(&self, class: &StoredClass, invariant_set: Option<PointSet>) -> Result<Vec<u8>> {
        let space = self.selection.space_of(class)?;
        let pairs = |set: &Option<PointSet>| set.as_ref().and_then(|set| segre_pairs::pairs(space, set));
        let StoredClass { id, parameters, stabiliser, .. } = class.clone();
        let item = Item {
            space,
            id,
            parameters,
            stabiliser,
            form: class.form(space)?,
            is_complement: false,
            pairs: pairs(&invariant_set),
        };
        let mut out = Vec::with_capacity(self.bytes_of(class));
        self.item(&mut out, &item)?;
        if self.args.complements && !self.lists_complement(class, space)? {
            let canonical = Canonical::of_set(space, &item.form.complement(space));
            let (id, form, parameters) = (canonical.id(), canonical.form(), parameters.complement(space));
            let pairs = pairs(&invariant_set.map(|set| set.complement(space)));
            self.item(&mut out, &Item { id, form, parameters, is_complement: true, pairs, ..item })?;
        }
        Ok(out)
    }

    /// Whether the complement is written in its own place, so that writing it here would double it.
    fn lists_complement(&self, class: &StoredClass, space: &Space) -> Result<bool> {
        let row = class.parameters.complement(space);
        let in_space = self.selection.jobs.iter().filter(|job| job.space() == class.space);
        if !self.selection.admits_size(row.n) || in_space.flat_map(rows_of).all(|tally| tally.row() != row) {
            return Ok(false);
        }
        let id = Canonical::of_set(space, &class.form(space)?.complement(space)).id();
        let jobs =
            self.selection.runtime.block_on(self.selection.database.jobs_with_class(class.space, row, id))?;
        Ok(jobs
            .into_iter()
            .flatten()
            .any(|found| self.selection.jobs.iter().any(|job| job.id == u64::from(found))))
    }

    fn item(&self, out: &mut Vec<u8>, item: &Item) -> Result<()> {
        match (&self.writer, self.args.format) {
            (Some(writer), Format::Segre) => {
                writer.comment(
                    out,
                    &format!("{}: {}, stabiliser {}", item.id, item.parameters, item.stabiliser),
                );
                write_pairs(
                    out,
                    item.pairs
                        .as_deref()
                        .ok_or_else(|| anyhow::anyhow!("class {} has no stored solution", item.id))?,
                );
            }
            (Some(writer), _) => {
                let (id, stabiliser, generator) = (
                    item.id.to_string(),
                    item.stabiliser.to_string(),
                    item.form.generator_matrix(item.space),
                );
                writer.entry(
                    out,
                    &Entry {
                        id: &id,
                        parameters: item.parameters,
                        stabiliser: &stabiliser,
                        generator: &generator,
                    },
                );
            }
            (_, Format::Jsonl) => records::json_line(out, item, &self.marks[&item.space.dimensions()]),
            (_, Format::Csv) => records::csv_row(out, item, &self.marks[&item.space.dimensions()]),
            (_, Format::Graph6) => {
                CayleyGraph::new(item.space, &item.form, self.args.graph.kind())?.write_graph6(out)?
            }
            _ => out.extend(latex::set_row(item).bytes()),
        }
        Ok(())
    }
}
