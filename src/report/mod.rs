//! The report: one HTML page with no scripts and nothing from elsewhere. It is drawn from the
//! tables and a few sets, so its size does not grow with the number of classes.

mod figures;
mod html;
mod tree;

use html::element;
use num_bigint::BigUint;
use segre_coordinator::{ClassFilter, Cursor, Database, StoredJob};
use segre_geometry::SegreVariety;
use segre_proto::v1;

use crate::error::{Error, Result};
use crate::export::segre_pairs;
use crate::view::{JobExt, Scope, Table, duration, rough, rows_of, text};

const SETS_SHOWN: usize = 12;

pub async fn page(database: &Database, jobs: &[u64]) -> Result<String> {
    let request =
        v1::StatusRequest { jobs: jobs.to_vec(), surveys: true, catalogues: true, interval_seconds: None };
    let status = database.status(&request).await?;
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>Two-intersection sets</title>\n<style>\n{}</style>\n<h1>Two-intersection sets</h1>\n",
        include_str!("style.css")
    );
    page += &method(&status);
    for merged in status.catalogues.iter().filter(|merged| merged.jobs.len() > 1).chain(&status.surveys) {
        page += &element("h2", "", &text::merged_heading(merged));
        page += &verdict(
            merged.complete && Scope::of_merged(merged).is_whole(),
            &text::merged_verdict(merged).join(" "),
        );
        page += &html::table(&text::merged_results(merged));
    }
    for job in &status.jobs {
        page += &job_section(database, job).await?;
    }
    Ok(page + "</html>\n")
}

fn verdict(is_complete: bool, text: &str) -> String {
    element("p", if is_complete { "" } else { "partial" }, text)
}

fn method(status: &v1::Status) -> String {
    let is_complete =
        status.jobs.iter().all(JobExt::is_complete) && status.surveys.iter().all(|merged| merged.complete);
    let method = format!(
        "Written by segre {}. Each job lists the unions of orbits of its group that meet every hyperplane in h1 or h2 points, \
         up to the full collineation group. The search is an exhaustive enumeration of lattice points, with proven margins for \
         rounding. Every set was checked in integers, and classes are told apart by canonical forms. A stabiliser order s with \
         exponent c means that c classes have that order; “sets” counts all invariant sets. The point graph is the Cayley graph \
         of degree n(q − 1), and the code graph joins codewords at the smaller distance. This page shows the database as it is: \
         “segre verify” checks it.",
        env!("CARGO_PKG_VERSION")
    );
    let has_all_sizes = status.jobs.iter().all(|job| job.sizes_left_out.is_empty());
    let completeness = if !is_complete {
        "PARTIAL: not every search on this page is complete, so classes may be missing."
    } else if status.jobs.is_empty() {
        "The database holds no job."
    } else if has_all_sizes {
        "Every search on this page is complete, for all sizes up to half the space. Larger sets are the complements of these."
    } else {
        "Not every table on this page covers all sizes. Each is complete only for the sizes in its heading."
    };
    element("p", "", &method) + &verdict(is_complete && has_all_sizes, completeness)
}

async fn job_section(database: &Database, status: &v1::JobStatus) -> Result<String> {
    let (job, progress) = (database.job(status.id.into()).await?, status.progress.unwrap_or_default());
    let is_whole = status.is_complete() && status.sizes_left_out.is_empty();
    let mut section = element("h2", "", &text::heading(status)) + &verdict(is_whole, &text::verdict(status));
    if status.sizes.is_empty() {
        return Ok(section);
    }
    section += &html::table(&text::results(status));
    let (nodes, time) = (rough(progress.nodes as f64), duration(progress.core_seconds));
    let work = format!(
        "Planned by segre {}. The search visited {nodes} nodes in {time} of one core's time.",
        status.version
    );
    section += &element(
        "p",
        "note",
        &format!(
            "{work} The collineations that permute the orbits form a group of order {}.",
            status.symmetry_order
        ),
    );

    section += &element("h3", "", "Classes by size");
    section += &element("p", "note", "The number of classes for each size n, on a logarithmic scale.");
    section += &figures::classes_by_size(&rows_of(status).collect::<Vec<_>>());

    let nodes = |(_, size): &(_, &v1::SizeStatus)| size.progress.unwrap_or_default().nodes;
    if let Some(costliest) = job.sizes.iter().zip(&status.sizes).max_by_key(nodes)
        && costliest.0.plan.check(job.case.orbits.matrix()).is_ok()
        && let Some(figure) = tree::figure(database, costliest.0).await?
    {
        let share = 100.0 * nodes(&costliest) as f64 / progress.nodes as f64;
        let caption = format!(
            "The top of the orbit-inclusion tree for {}, which took {share:.0}% of all nodes. Blue includes the orbit, and grey \
             excludes it. Width is work: measured for each subproblem, and divided within one by sampling.",
            costliest.0.parameters
        );
        section += &(element("h3", "", "Where the work went") + &element("p", "note", &caption) + &figure);
    }
    Ok(section + &most_symmetric(database, status, &job).await?)
}

async fn most_symmetric(database: &Database, status: &v1::JobStatus, job: &StoredJob) -> Result<String> {
    let counts = rows_of(status).flat_map(|tally| &tally.stabilisers);
    let orders: std::collections::BTreeSet<BigUint> =
        counts.filter_map(|count| count.order.parse().ok()).collect();
    let mut classes = Vec::new();
    for order in orders.into_iter().rev() {
        if classes.len() < SETS_SHOWN {
            let filter =
                ClassFilter { jobs: vec![job.id], stabilisers: vec![order], ..ClassFilter::default() };
            classes.extend(
                database.classes(&filter, Cursor::default(), (SETS_SHOWN - classes.len()) as u32).await?,
            );
        }
    }
    if classes.is_empty() {
        return Ok(String::new());
    }
    let mut section = element("h3", "", "The most symmetric sets");
    if segre_pairs::check_job(job).is_err() {
        let mut table = Table::new(["n", "stabiliser", "id"]);
        classes.iter().for_each(|class| {
            table.push([class.parameters.n.to_string(), class.stabiliser.to_string(), class.id.to_string()])
        });
        return Ok(section + &html::table(&table));
    }
    let caption = "Each square is a point of the Segre variety PG(1,q) × PG(2,q), and stands for one orbit of tau. Blue ones are in the set.";
    section += &(element("p", "note", caption) + "<div class=\"gallery\">\n");
    let variety = SegreVariety::new(job.case.orbits.space()).map_err(Error::invalid)?;
    for class in classes {
        let set = segre_pairs::invariant_set(database, job, &class).await?;
        let figure = set
            .and_then(|set| variety.pairs(&set))
            .map(|pairs| figures::grid(&variety, &pairs))
            .unwrap_or_default();
        let caption = format!("n = {}, stabiliser {}", class.parameters.n, class.stabiliser);
        section += &format!(
            "<figure title=\"{}\">{figure}{}</figure>\n",
            class.id,
            element("figcaption", "", &caption)
        );
    }
    Ok(section + "</div>\n")
}
