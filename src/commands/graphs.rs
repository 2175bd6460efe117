//! `segre graphs`: which classes have isomorphic graphs.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, ErrorKind, Seek};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use segre_coordinator::StoredClass;
use segre_geometry::{CayleyGraph, GraphInvariant};
use serde_json::json;

use crate::args::Graph;
use crate::output;
use crate::selection::{Pages, Selection, SelectionArgs};
use crate::view::{Meter, Scope, counted, list};

/// Debian gives nauty's programs a prefix.
const LABELG: [&str; 2] = ["labelg", "nauty-labelg"];

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    /// Which graph of each class
    #[arg(long, value_enum, default_value_t = Graph::Point)]
    graph: Graph,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

type Classes = Vec<StoredClass>;

#[derive(Default)]
struct Census {
    classes: usize,
    /// Those that are known to differ. Each undecided group may hold more.
    graphs: usize,
    coinciding: Vec<Classes>,
    undecided: Vec<Classes>,
}

pub async fn run(args: Args) -> Result<()> {
    let selection = args.selection.open().await?;
    selection.spaces.values().try_for_each(CayleyGraph::check_size)?;
    let meter = Meter::start("computing invariants");
    let most: u64 = selection.jobs.iter().map(|job| job.classes).sum();
    let mut by_invariant = BTreeMap::<GraphInvariant, Classes>::new();
    let (mut census, mut pages) = (Census::default(), Pages::default());
    while let Some(classes) = selection.page(&mut pages).await? {
        let invariants =
            classes.par_iter().map(|class| Ok(graph_of(&selection, class, args.graph)?.invariant()));
        for (invariant, class) in invariants.collect::<Result<Vec<_>>>()?.into_iter().zip(classes) {
            by_invariant.entry(invariant).or_default().push(class);
            census.classes += 1;
        }
        meter.set(census.classes as f64 / most as f64, format!("invariants of {} graphs", census.classes));
    }
    for tied in by_invariant.into_values() {
        if tied.len() == 1 {
            census.graphs += 1;
            continue;
        }
        meter.set(1.0, format!("nauty is settling a tie of {} graphs", tied.len()));
        match settle(&selection, &tied, args.graph)? {
            Some(groups) => {
                census.graphs += groups.len();
                census.coinciding.extend(groups.into_iter().filter(|group| group.len() > 1));
            }
            None => {
                census.graphs += 1;
                census.undecided.push(tied);
            }
        }
    }
    drop(meter);
    for groups in [&mut census.coinciding, &mut census.undecided] {
        groups.sort_by_key(|group| (group[0].space, group[0].parameters, group[0].id));
    }
    print(&census, &selection, &args)
}

fn graph_of<'a>(selection: &'a Selection, class: &StoredClass, graph: Graph) -> Result<CayleyGraph<'a>> {
    let space = selection.space_of(class)?;
    Ok(CayleyGraph::new(space, &class.form(space)?, graph.kind())?)
}

/// Groups the classes by nauty's canonical labelling. `None` if nauty is not installed.
fn settle(selection: &Selection, tied: &Classes, graph: Graph) -> Result<Option<Vec<Classes>>> {
    let mut input = tempfile::tempfile()?;
    tied.iter().try_for_each(|class| {
        Ok::<_, anyhow::Error>(graph_of(selection, class, graph)?.write_graph6(&mut input)?)
    })?;
    for name in LABELG {
        input.rewind()?;
        // -t is Traces, which is far faster on these graphs.
        let spawned = Command::new(name)
            .args(["-q", "-g", "-t"])
            .stdin(input.try_clone()?)
            .stdout(Stdio::piped())
            .spawn();
        let mut labelg = match spawned {
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            other => other.with_context(|| format!("cannot run {name}"))?,
        };
        let lines = BufReader::new(labelg.stdout.take().context("no output from labelg")?).lines();
        let forms = lines.collect::<Result<Vec<_>, _>>()?;
        ensure!(labelg.wait()?.success() && forms.len() == tied.len(), "{name} failed");
        let mut groups = BTreeMap::<String, Classes>::new();
        forms
            .into_iter()
            .zip(tied)
            .for_each(|(form, class)| groups.entry(form).or_default().push(class.clone()));
        return Ok(Some(groups.into_values().collect()));
    }
    Ok(None)
}

fn print(census: &Census, selection: &Selection, args: &Args) -> Result<()> {
    let at_most = census.graphs + census.undecided.iter().map(|group| group.len() - 1).sum::<usize>();
    if args.json {
        let ids = |groups: &[Classes]| -> Vec<Vec<_>> {
            groups.iter().map(|group| group.iter().map(|class| class.id.to_string()).collect()).collect()
        };
        let left_out: BTreeSet<_> = selection.scopes.values().flat_map(Scope::sizes_left_out).collect();
        return output::print(json!({
            "graph": args.graph.word(), "classes": census.classes, "partial": selection.partial().is_some(),
            "graphs": (census.graphs == at_most).then_some(at_most), "at_least": census.graphs, "at_most": at_most,
            "coinciding": ids(&census.coinciding), "undecided": ids(&census.undecided),
            "sizes_left_out": left_out,
        }));
    }
    let count = if census.graphs == at_most {
        at_most.to_string()
    } else {
        format!("from {} to {at_most}", census.graphs)
    };
    let classes = counted(census.classes as u64, "class", "classes");
    let mut lines = vec![format!("{classes}, with {count} non-isomorphic {} graphs.", args.graph.word())];
    let name = |class: &StoredClass| {
        format!(
            "\n  {}  {}, n = {}, stabiliser {}",
            class.id, class.space, class.parameters.n, class.stabiliser
        )
    };
    for (title, groups) in [
        ("The same graph:", &census.coinciding),
        ("Undecided, for want of nauty's labelg:", &census.undecided),
    ] {
        lines.extend(groups.iter().map(|group| format!("{title}{}", list(group.iter().map(name), ""))));
    }
    lines.extend(selection.caveats());
    output::print(lines.join("\n"))
}
