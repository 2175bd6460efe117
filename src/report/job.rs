//! The section of one job.

use std::collections::BTreeSet;

use askama::Template;
use segre_coordinator::status::JobStatus;
use segre_coordinator::{ClassFilter, Cursor, Database, StoredClass, StoredJob};
use segre_geometry::{Parameters, SegreVariety};

use super::figures::{Bars, Grid};
use super::html::{Claim, HtmlTable};
use super::tree::TreeFigure;
use crate::error::{Error, Result};
use crate::export::segre_pairs;
use crate::view::{Table, duration, rough, text};

/// Two or three rows of the gallery.
const SETS_SHOWN: usize = 12;

#[derive(Template)]
#[template(path = "job.html")]
pub struct JobSection<'a> {
    status: &'a JobStatus,
    heading: String,
    claim: Claim,
    results: HtmlTable,
    nodes: String,
    time: String,
    bars: Bars,
    work: Option<CostliestSize>,
    most_symmetric: MostSymmetric,
}

struct CostliestSize {
    parameters: Parameters,
    /// Of the job's nodes.
    percent: f64,
    tree: TreeFigure,
}

enum MostSymmetric {
    None,
    Listed(HtmlTable),
    /// On the Segre variety.
    Drawn(Vec<(StoredClass, Option<Grid>)>),
}

impl<'a> JobSection<'a> {
    pub async fn read(database: &Database, status: &'a JobStatus) -> Result<Self> {
        let (job, progress) = (database.job(status.id).await?, status.progress());
        let is_whole = status.is_complete() && status.sizes_left_out.is_empty();
        Ok(Self {
            status,
            heading: text::heading(status),
            claim: Claim { is_whole, text: text::verdict(status) },
            results: text::results(status).into(),
            nodes: rough(progress.nodes as f64),
            time: duration(progress.core_seconds),
            bars: Bars::new(&Vec::from_iter(status.tallies())),
            work: costliest_size(database, status, &job).await?,
            most_symmetric: most_symmetric(database, status, &job).await?,
        })
    }
}

async fn costliest_size(
    database: &Database,
    status: &JobStatus,
    job: &StoredJob,
) -> Result<Option<CostliestSize>> {
    let nodes_by_size = status.sizes.iter().map(|size| size.progress.nodes);
    let Some((size, nodes)) = job.sizes.iter().zip(nodes_by_size).max_by_key(|&(_, nodes)| nodes) else {
        return Ok(None);
    };
    let percent = 100.0 * nodes as f64 / status.progress().nodes as f64;
    let tree = TreeFigure::read(database, job, size).await?;
    Ok(tree.map(|tree| CostliestSize { parameters: size.parameters, percent, tree }))
}

async fn most_symmetric(database: &Database, status: &JobStatus, job: &StoredJob) -> Result<MostSymmetric> {
    let orders: BTreeSet<_> = status.tallies().flat_map(|tally| tally.stabilisers.keys()).collect();
    let mut classes = Vec::new();
    for order in orders.into_iter().rev() {
        let wanted = SETS_SHOWN - classes.len();
        if wanted == 0 {
            break;
        }
        let filter =
            ClassFilter { jobs: vec![job.id], stabilisers: vec![order.clone()], ..ClassFilter::default() };
        classes.extend(database.classes(&filter, Cursor::default(), wanted as u32).await?);
    }
    if classes.is_empty() {
        return Ok(MostSymmetric::None);
    }
    if segre_pairs::check_job(job).is_err() {
        let (space, has_conditions) = (job.case.orbits.space(), !job.conditions.is_two_weight());
        let mut table = Table::new(
            ["n", "stabiliser", "id"].into_iter().chain(has_conditions.then_some("weight distribution")),
        );
        for class in classes {
            let mut cells =
                vec![class.parameters.n.to_string(), class.stabiliser.to_string(), class.id.to_string()];
            if has_conditions {
                cells.push(text::powers(&class.multiset(space)?.weight_distribution(space)));
            }
            table.push(cells);
        }
        return Ok(MostSymmetric::Listed(table.into()));
    }
    let variety = SegreVariety::new(job.case.orbits.space()).map_err(Error::invalid)?;
    let mut drawn = Vec::new();
    for class in classes {
        let set = segre_pairs::invariant_set(database, job, &class).await?;
        let pairs = set.and_then(|set| variety.pairs(&set));
        drawn.push((class, pairs.map(|pairs| Grid::new(&variety, &pairs))));
    }
    Ok(MostSymmetric::Drawn(drawn))
}
