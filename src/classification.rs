//! The classes of some jobs, and what may be claimed of them.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;
use std::sync::Arc;

use num_bigint::BigUint;
use segre_coordinator::StoredClass;
use segre_coordinator::status::StatusOptions;
use segre_geometry::{ClassId, Code, Dimensions, Field, GraphKind, Matrix, Parameters};

use crate::control::Control;
use crate::error::Result;
use crate::export::{self, ExportOptions};
use crate::graphs::{self, Census};
use crate::job::Job;
use crate::runtime::{block_on, thread_pool};
use crate::selection::{Pages, Selection};
use crate::view::{existence, json, list, text};
use crate::weights::WeightTable;

/// The results of some jobs. The classes stay in the database until they are asked for.
///
/// It is a theorem only if it [is complete](Self::is_complete), and then only for the sizes that it does not
/// [leave out](Self::sizes_left_out). It displays as the tables of its jobs.
#[derive(Clone)]
#[non_exhaustive]
pub struct Classification {
    selection: Arc<Selection>,
}

impl Classification {
    pub(crate) fn new(selection: Selection) -> Self {
        Self { selection: Arc::new(selection) }
    }

    /// Whether every job has searched all its rows to the end, no size was searched for only some of the groups, and no
    /// subgroup of a prime order was past the limits.
    pub fn is_complete(&self) -> bool {
        self.selection.partial().is_none()
    }

    /// The feasible sizes up to half the space that are not covered, in increasing order.
    pub fn sizes_left_out(&self) -> Vec<u32> {
        self.selection.sizes_left_out()
    }

    /// Every way in which this falls short of a classification for its groups, a sentence for each.
    pub fn caveats(&self) -> Vec<String> {
        self.selection.caveats()
    }

    /// The jobs, as they stood when this was made. A filter does not shorten their tables.
    pub fn jobs(&self) -> Result<Vec<Job>> {
        Ok(self.selection.status.jobs.iter().map(Job::of_status).collect())
    }

    /// The number of [classes](Self::classes). One that several jobs found counts once.
    pub fn class_count(&self) -> Result<u64> {
        let selection = &*self.selection;
        // Only then is there no one table for each space.
        if !selection.finds.is_empty() || selection.scopes.len() > selection.spaces.len() {
            let (mut pages, mut count) = (Pages::default(), 0);
            while let Some(page) = selection.page(&mut pages)? {
                count += page.len() as u64;
            }
            return Ok(count);
        }
        if selection.status.jobs.is_empty() {
            return Ok(0);
        }
        let options =
            StatusOptions::of_jobs(selection.status.jobs.iter().map(|job| job.id)).with_tables(false, true);
        let tables = block_on(|| selection.database.read_overview(&options))?.catalogues;
        let tallies =
            tables.iter().flat_map(|table| &table.tallies).filter(|tally| selection.admits_size(tally.row.n));
        let counts = tallies
            .flat_map(|tally| &tally.stabilisers)
            .filter(|(order, _)| selection.admits_stabiliser(order));
        Ok(counts.map(|(_, classes)| classes).sum())
    }

    /// Each class once, by space, size and id. They are read a page at a time, so memory stays small.
    pub fn classes(&self) -> Classes {
        Classes {
            selection: self.selection.clone(),
            pages: Some(Pages::on_demand()),
            page: Vec::new().into_iter(),
        }
    }

    /// Writes the classes, or their tables. [`OutputFile`](crate::OutputFile) is a safe place to write them to.
    pub fn export(&self, options: &ExportOptions, out: &mut dyn Write, control: &Control) -> Result<()> {
        export::write(&self.selection, options, out, control)
    }

    /// Groups the classes by their weight distributions. It reads every class.
    pub fn by_weights(&self, control: &Control) -> Result<WeightTable> {
        thread_pool(None)?.install(|| WeightTable::of(&self.selection, control))
    }

    /// Counts the non-isomorphic graphs of the classes, which must have two weights. Ties need nauty's `labelg` on the `PATH`.
    pub fn graphs(&self, kind: GraphKind, control: &Control) -> Result<Census> {
        self.graphs_with_threads(kind, None, control)
    }

    /// The same on so many threads. With `None`, one for each core.
    pub fn graphs_with_threads(
        &self,
        kind: GraphKind,
        threads: Option<usize>,
        control: &Control,
    ) -> Result<Census> {
        thread_pool(threads)?.install(|| graphs::census(&self.selection, kind, control))
    }

    /// What `segre solve --json` prints.
    pub fn to_json(&self) -> String {
        existence::with_finds(json::status(&self.selection.status), &self.selection.finds).to_string()
    }
}

impl fmt::Display for Classification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = &self.selection.status;
        let tables = status.jobs.iter().map(text::job).chain(status.surveys.iter().map(text::merged));
        f.write_str(&list(tables.chain(self.selection.finds.iter().map(existence::text)), "\n"))
    }
}

impl fmt::Debug for Classification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Classification").field("status", &self.selection.status).finish_non_exhaustive()
    }
}

/// An equivalence class of sets, or multisets, under PΓL(k,q).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The same in every database, and what [`inspect`](crate::inspect()) gives for any code of the class.
    pub id: ClassId,
    /// q and k.
    pub space: Dimensions,
    /// The size, with the least and the greatest intersection number.
    pub parameters: Parameters,
    /// The number of codewords of each nonzero weight.
    pub weight_distribution: BTreeMap<u32, u64>,
    /// The order of the stabiliser in PΓL(k,q).
    pub stabiliser: BigUint,
    /// The canonical form as a k×n generator matrix. The prescribed group fixes an image of it, not always itself.
    pub generator: Matrix,
}

impl Class {
    /// The code that [`generator`](Self::generator) spans.
    pub fn code(&self) -> Result<Code> {
        Ok(Code::of_any_dimension(&Field::new(self.space.q.into())?, &self.generator)?)
    }
}

/// The iterator of [`Classification::classes`]. It ends after its first error.
#[non_exhaustive]
pub struct Classes {
    selection: Arc<Selection>,
    /// `None` after the last page.
    pages: Option<Pages>,
    page: std::vec::IntoIter<StoredClass>,
}

impl Classes {
    fn try_next(&mut self) -> Result<Option<Class>> {
        while let Some(pages) = &mut self.pages {
            if let Some(class) = self.page.next() {
                let space = self.selection.space_of(&class)?;
                let form = class.multiset(space)?;
                let (generator, weight_distribution) =
                    (form.generator_matrix(space), form.weight_distribution(space));
                let StoredClass { id, space, parameters, stabiliser, .. } = class;
                return Ok(Some(Class { id, space, parameters, weight_distribution, stabiliser, generator }));
            }
            match self.selection.page(pages)? {
                Some(page) => self.page = page.into_iter(),
                None => self.pages = None,
            }
        }
        Ok(None)
    }
}

impl Iterator for Classes {
    type Item = Result<Class>;

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().inspect_err(|_| self.pages = None).transpose()
    }
}
