//! Classes as matrices, graphs or tables. They are written by space, size and id, which is the same on every run.

mod groups;
mod images;
mod item;
mod latex;
mod options;
mod records;
pub mod segre_pairs;
mod variable;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use images::Images;
use item::Item;
pub use options::{ExportOptions, Format};
use rayon::prelude::*;
use segre_coordinator::StoredClass;
use segre_geometry::{Canonical, CayleyGraph, Dimensions, PointSet, Space};
use segre_notation::{self as notation, CodeWriter, Entry, write_pairs};
use segre_pairs::SegreSource;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::runtime::{block_on, thread_pool};
use crate::selection::{Pages, Selection};
use crate::weights::WeightTable;

/// About so much text is made in parallel before it is written. It bounds memory.
const BYTES_IN_A_CHUNK: usize = 4 << 20;

const HIDES_CODES: &str =
    "The list `codes` hides Sage's own. `segre export --variable NAME` names it otherwise.";

struct Exporter<'a> {
    options: &'a ExportOptions,
    selection: &'a Selection,
    images: Images<'a>,
    /// For the formats that have one.
    writer: Option<CodeWriter>,
    /// What each record of a space says of the export as a whole.
    marks: BTreeMap<Dimensions, records::Marks>,
}

pub fn write(
    selection: &Selection,
    options: &ExportOptions,
    out: &mut dyn Write,
    control: &Control,
) -> Result<()> {
    let (images, pool) = (Images::new(selection, options)?, thread_pool(options.threads)?);
    if options.format == Format::Groups {
        return groups::write(selection, out, control);
    }
    if options.format == Format::Graph6 {
        selection.require_two_weights("there are strongly regular graphs")?;
    }
    if options.complements {
        selection.require_two_weights("complements are written")?;
    }
    let notation = match options.format {
        Format::Matrix | Format::Segre => Some(notation::Format::Plain),
        Format::Gap => Some(notation::Format::Gap),
        Format::Magma => Some(notation::Format::Magma),
        Format::Sage => Some(notation::Format::Sage),
        _ => None,
    };
    if notation.is_some() && selection.spaces.len() != 1 {
        return Err(Error::invalid(
            "this format holds codes of one space: choose jobs with --job, or a space with --q and --k",
        ));
    }
    if let Some(name) = &options.variable {
        if !matches!(options.format, Format::Gap | Format::Magma | Format::Sage) {
            return Err(Error::invalid("only the formats gap, magma and sage have a variable"));
        }
        variable::check(name)?;
    }
    if options.format == Format::Graph6 {
        selection.spaces.values().try_for_each(CayleyGraph::check_size)?;
    }
    if options.format == Format::Weights {
        return Ok(write!(out, "{}", pool.install(|| WeightTable::of(selection, control))?)?);
    }
    let pairs = match options.format {
        Format::Segre => block_on(|| SegreSource::required(selection))?,
        Format::Jsonl | Format::LatexSets => block_on(|| SegreSource::where_possible(selection))?,
        _ => SegreSource::default(),
    };
    let mut writer = notation
        .zip(selection.spaces.keys().next())
        .map(|(format, &space)| CodeWriter::new(format, images.space(space)));
    if let Some(name) = &options.variable {
        writer = writer.map(|writer| writer.with_variable(name));
    }
    let has_conditions = selection.job_with_conditions().is_some();
    let is_partial = selection.partial().is_some() || images.caveat().is_some();
    let marks = |&space: &Dimensions| {
        let in_space = selection.scopes.iter().filter(|((other, _), _)| *other == space);
        let left_out = BTreeSet::from_iter(in_space.flat_map(|(_, scope)| scope.sizes_left_out()));
        (space, records::Marks::new(is_partial, has_conditions, &left_out, images.space(space).field()))
    };
    let marks = selection.spaces.keys().map(marks).collect();
    let exporter = Exporter { options, selection, images, writer, marks };
    out.write_all(&exporter.head())?;

    let mut pages = Pages::default();
    while options.format != Format::Latex
        && let Some(classes) = selection.page(&mut pages)?
    {
        let Some(largest) = classes.iter().map(|class| exporter.bytes_of(class)).max() else { continue };
        for chunk in classes.chunks(1 + BYTES_IN_A_CHUNK / largest) {
            control.check()?;
            let write = |class| {
                let set = block_on(|| pairs.invariant_set(&selection.database, class))?;
                exporter.class(class, set)
            };
            for text in pool.install(|| chunk.par_iter().map(write).collect::<Result<Vec<_>>>())? {
                out.write_all(&text)?;
            }
        }
    }
    Ok(out.write_all(&exporter.foot())?)
}

impl Exporter<'_> {
    /// Roughly, to bound the text in memory.
    fn bytes_of(&self, class: &StoredClass) -> usize {
        let vertices = class.space.q.pow(class.space.k) as usize;
        if self.options.format == Format::Graph6 {
            vertices * vertices / 12 + 8
        } else {
            3 * (class.parameters.n * class.space.k) as usize
        }
    }

    fn head(&self) -> Vec<u8> {
        let selection = self.selection;
        let mut out = Vec::new();
        match (&self.writer, self.options.format) {
            (Some(writer), _) => {
                for caveat in self.images.caveat().into_iter().chain(selection.caveats()) {
                    writer.comment(&mut out, &caveat);
                }
                for title in selection.titles() {
                    writer.comment(&mut out, &title);
                }
                if self.options.format == Format::Sage && self.options.variable.is_none() {
                    writer.comment(&mut out, HIDES_CODES);
                }
                writer.header(&mut out);
            }
            (_, Format::Csv) => {
                out.extend(records::csv_header(selection.job_with_conditions().is_some()).bytes())
            }
            (_, Format::Latex) => out.extend(latex::tables(selection, self.options.complements).bytes()),
            (_, Format::LatexSets) => out.extend(latex::sets_head(selection, self.images.caveat()).bytes()),
            _ => {}
        }
        out
    }

    fn foot(&self) -> Vec<u8> {
        let mut out = Vec::new();
        match (&self.writer, self.options.format) {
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
            form: class.multiset(space)?,
            is_complement: false,
            pairs: pairs(&invariant_set),
        };
        let mut out = Vec::with_capacity(self.bytes_of(class));
        self.item(&mut out, &item)?;
        if self.options.complements && !self.lists_complement(class, space)? {
            let canonical = Canonical::of_set(space, &item.form.support(space).complement(space));
            let (id, form, parameters) = (canonical.id(), canonical.multiset(), parameters.complement(space));
            let pairs = pairs(&invariant_set.map(|set| set.complement(space)));
            self.item(&mut out, &Item { id, form, parameters, is_complement: true, pairs, ..item })?;
        }
        Ok(out)
    }

    /// Whether the complement is written in its own place, so that writing it here would double it.
    fn lists_complement(&self, class: &StoredClass, space: &Space) -> Result<bool> {
        let row = class.parameters.complement(space);
        let in_space = self.selection.status.jobs.iter().filter(|job| job.space == class.space);
        let finds = &self.selection.finds;
        let is_listed = in_space.flat_map(|job| job.rows()).any(|listed| listed == row)
            || finds.iter().any(|find| find.space == class.space && find.sizes().contains(&row.n));
        if !self.selection.admits_size(row.n) || !is_listed {
            return Ok(false);
        }
        let id = Canonical::of_set(space, &class.form(space)?.complement(space)).id();
        let jobs = block_on(|| self.selection.database.jobs_with_class(class.space, row, id))?;
        if !finds.is_empty() {
            return Ok(jobs.is_some());
        }
        Ok(jobs
            .into_iter()
            .flatten()
            .any(|found| self.selection.status.jobs.iter().any(|job| job.id == found)))
    }

    fn item(&self, out: &mut Vec<u8>, item: &Item) -> Result<()> {
        let (marks, image) = (&self.marks[&item.space.dimensions()], self.images.of(item)?);
        let item = image.as_ref().unwrap_or(item);
        match (&self.writer, self.options.format) {
            (Some(writer), Format::Segre) => {
                writer.comment(
                    out,
                    &format!("{}: {}, stabiliser {}", item.id, item.parameters, item.stabiliser),
                );
                write_pairs(
                    out,
                    item.pairs
                        .as_deref()
                        .ok_or_else(|| Error::Failed(format!("class {} has no stored solution", item.id)))?,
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
            (_, Format::Jsonl) => records::json_line(out, item, marks),
            (_, Format::Csv) => records::csv_row(out, item, marks),
            (_, Format::Graph6) => {
                CayleyGraph::new(item.space, &item.form.support(item.space), self.options.graph)?
                    .write_graph6(out)?
            }
            _ => out.extend(latex::set_row(item, marks.has_conditions).bytes()),
        }
        Ok(())
    }
}
