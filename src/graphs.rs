//! Which classes have isomorphic graphs.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{BufRead, BufReader, ErrorKind, Seek};
use std::process::{Command, Stdio};

use rayon::prelude::*;
use segre_coordinator::StoredClass;
use segre_geometry::{CayleyGraph, ClassId, Code, Field, GraphInvariant, GraphKind, Matrix, PointSet};
use serde_json::json;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::selection::{Pages, Selection};
use crate::view::{counted, list};

/// Debian gives nauty's programs a prefix.
const LABELG: [&str; 2] = ["labelg", "nauty-labelg"];

type Classes = Vec<StoredClass>;

/// A strongly regular graph of a projective two-weight code over GF(q), as one line of graph6 without its end.
/// The rows of the generator matrix must be independent.
pub fn graph6(q: u64, generator: &Matrix, kind: GraphKind) -> Result<String> {
    if let Some(entry) = generator.rows().flatten().find(|entry| entry.number() as u64 >= q) {
        return Err(Error::Invalid(format!("{entry} is not in GF({q})")));
    }
    let code = Code::new(&Field::new(q)?, generator)?;
    if code.parameters().is_none() || !code.flaws().is_empty() {
        return Err(Error::invalid("the matrix is not a basis of a projective two-weight code"));
    }
    let (space, columns) = (code.space(), generator.transposed());
    let set = PointSet::new(space, columns.rows().filter_map(|column| space.point(column)));
    let mut line = Vec::new();
    CayleyGraph::new(space, &set, kind)?.write_graph6(&mut line)?;
    Ok(String::from_utf8_lossy(&line).trim_end().to_owned())
}

/// How many non-isomorphic graphs some classes have.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Census {
    /// Which graph of each class was taken.
    pub kind: GraphKind,
    /// The number of classes.
    pub classes: usize,
    /// The graphs that are known to differ. Each undecided group may hold more.
    pub at_least: usize,
    coinciding: Vec<Classes>,
    undecided: Vec<Classes>,
    is_partial: bool,
    sizes_left_out: Vec<u32>,
    caveats: Vec<String>,
}

pub fn census(selection: &Selection, kind: GraphKind, control: &Control) -> Result<Census> {
    selection.require_two_weights("there are strongly regular graphs")?;
    selection.spaces.values().try_for_each(CayleyGraph::check_size)?;
    let most: u64 = selection.status.jobs.iter().map(|job| job.classes()).sum();
    let mut census = Census {
        kind,
        classes: 0,
        at_least: 0,
        coinciding: Vec::new(),
        undecided: Vec::new(),
        is_partial: selection.partial().is_some(),
        sizes_left_out: selection.sizes_left_out(),
        caveats: selection.caveats(),
    };
    let mut by_invariant = BTreeMap::<GraphInvariant, Classes>::new();
    let mut pages = Pages::default();
    while let Some(classes) = selection.page(&mut pages)? {
        let invariants = classes.par_iter().map(|class| {
            control.check()?;
            Ok(graph_of(selection, class, kind)?.invariant())
        });
        for (invariant, class) in invariants.collect::<Result<Vec<_>>>()?.into_iter().zip(classes) {
            by_invariant.entry(invariant).or_default().push(class);
            census.classes += 1;
        }
        control
            .report(census.classes as f64 / most as f64, format!("invariants of {} graphs", census.classes));
    }
    for tied in by_invariant.into_values() {
        if tied.len() == 1 {
            census.at_least += 1;
            continue;
        }
        control.check()?;
        control.report(1.0, format!("nauty is settling a tie of {} graphs", tied.len()));
        match settle(selection, &tied, kind)? {
            Some(groups) => {
                census.at_least += groups.len();
                census.coinciding.extend(groups.into_iter().filter(|group| group.len() > 1));
            }
            None => {
                census.at_least += 1;
                census.undecided.push(tied);
            }
        }
    }
    for groups in [&mut census.coinciding, &mut census.undecided] {
        groups.sort_by_key(|group| (group[0].space, group[0].parameters, group[0].id));
    }
    Ok(census)
}

fn graph_of<'a>(selection: &'a Selection, class: &StoredClass, kind: GraphKind) -> Result<CayleyGraph<'a>> {
    let space = selection.space_of(class)?;
    Ok(CayleyGraph::new(space, &class.form(space)?, kind)?)
}

/// Groups the classes by nauty's canonical labelling. `None` if nauty is not installed.
fn settle(selection: &Selection, tied: &Classes, kind: GraphKind) -> Result<Option<Vec<Classes>>> {
    let mut input = tempfile::tempfile()?;
    for class in tied {
        graph_of(selection, class, kind)?.write_graph6(&mut input)?;
    }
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
            other => other.map_err(|error| Error::Failed(format!("cannot run {name}: {error}")))?,
        };
        let lines =
            BufReader::new(labelg.stdout.take().ok_or_else(|| Error::failed("no output from labelg"))?)
                .lines();
        let forms = lines.collect::<Result<Vec<_>, _>>()?;
        if !labelg.wait()?.success() || forms.len() != tied.len() {
            return Err(Error::Failed(format!("{name} failed")));
        }
        let mut groups = BTreeMap::<String, Classes>::new();
        for (form, class) in forms.into_iter().zip(tied) {
            groups.entry(form).or_default().push(class.clone());
        }
        return Ok(Some(groups.into_values().collect()));
    }
    Ok(None)
}

impl Census {
    /// The same as [`at_least`](Self::at_least), unless some groups are undecided.
    pub fn at_most(&self) -> usize {
        self.at_least + self.undecided.iter().map(|group| group.len() - 1).sum::<usize>()
    }

    /// The groups of classes that have the same graph.
    pub fn coinciding(&self) -> Vec<Vec<ClassId>> {
        ids(&self.coinciding, |id| id)
    }

    /// The groups of classes that only nauty could tell apart, if it is not installed.
    pub fn undecided(&self) -> Vec<Vec<ClassId>> {
        ids(&self.undecided, |id| id)
    }

    /// What `segre graphs --json` prints.
    pub fn to_json(&self) -> String {
        let (at_least, at_most) = (self.at_least, self.at_most());
        let as_text = |groups| ids(groups, |id| id.to_string());
        json!({
            "graph": self.word(), "classes": self.classes, "partial": self.is_partial,
            "graphs": (at_least == at_most).then_some(at_most), "at_least": at_least, "at_most": at_most,
            "coinciding": as_text(&self.coinciding), "undecided": as_text(&self.undecided),
            "sizes_left_out": self.sizes_left_out,
        })
        .to_string()
    }

    fn word(&self) -> &'static str {
        match self.kind {
            GraphKind::Point => "point",
            GraphKind::Code => "code",
        }
    }
}

fn ids<T>(groups: &[Classes], convert: fn(ClassId) -> T) -> Vec<Vec<T>> {
    groups.iter().map(|group| group.iter().map(|class| convert(class.id)).collect()).collect()
}

impl fmt::Display for Census {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (at_least, at_most) = (self.at_least, self.at_most());
        let count =
            if at_least == at_most { at_most.to_string() } else { format!("from {at_least} to {at_most}") };
        let classes = counted(self.classes as u64, "class", "classes");
        let mut lines = vec![format!("{classes}, with {count} non-isomorphic {} graphs.", self.word())];
        for (title, groups) in [
            ("The same graph:", &self.coinciding),
            ("Undecided, for want of nauty's labelg:", &self.undecided),
        ] {
            for group in groups {
                lines.push(title.to_owned());
                for StoredClass { id, space, parameters, stabiliser, .. } in group {
                    lines.push(format!("  {id}  {space}, n = {}, stabiliser {stabiliser}", parameters.n));
                }
            }
        }
        f.write_str(&list(lines.iter().chain(&self.caveats), "\n"))
    }
}
