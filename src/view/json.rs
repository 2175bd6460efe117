//! The JSON that commands print. Programs rely on it: a field may be added, but never changed or removed.

use segre_coordinator::status::{
    Classifying, JobStatus, MergedTable, Overview, SearchProgress, SetAside, SizeStatus, Tally, Times,
    WorkerStatus,
};
use segre_geometry::{Collineation, Dimensions, GraphParameters, Parameters};
use serde_json::{Map, Value, json};

/// An exact integer of any size.
pub fn integer(decimal: impl ToString) -> Value {
    decimal.to_string().parse().map_or(Value::Null, Value::Number)
}

/// The fields of both objects.
pub fn joined(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

/// A row, with its weights and graphs.
pub fn parameters(space: Dimensions, row: Parameters) -> Value {
    let graph = |graph: GraphParameters| [graph.vertices, graph.degree, graph.lambda, graph.mu];
    let [w1, w2] = row.weights();
    json!({
        "n": row.n, "h1": row.h1, "h2": row.h2, "w1": w1, "w2": w2,
        "point_graph": graph(row.point_graph(space)),
        "code_graph": graph(row.code_graph(space)),
    })
}

/// The matrix, and the power of Frobenius.
pub fn collineation(map: &Collineation) -> Value {
    let rows: Vec<Vec<_>> = map.matrix().rows().map(|row| row.iter().map(|x| x.number()).collect()).collect();
    json!({"matrix": rows, "frobenius": map.frobenius()})
}

fn tally(space: Dimensions, tally: &Tally) -> Value {
    let stabilisers: Map<_, _> =
        tally.stabilisers.iter().map(|(order, &classes)| (order.to_string(), classes.into())).collect();
    joined(parameters(space, tally.row), json!({"classes": tally.classes, "stabilisers": stabilisers}))
}

fn progress(progress: SearchProgress) -> Value {
    json!({
        "share_done": progress.share_done(),
        "estimate_known": progress.is_known(),
        "estimated_seconds_left": progress.seconds_left(),
        "estimated_core_seconds_left": progress.core_seconds_left,
        "nodes_per_second": progress.nodes_per_second,
        "nodes": progress.nodes,
        "core_seconds": progress.core_seconds,
        "subproblems": {
            "waiting": progress.waiting, "leased": progress.leased,
            "finished": progress.finished, "set_aside": progress.set_aside,
        },
        "examining_seconds": progress.examining_seconds,
        "pieces": {"made": progress.pieces_made, "examined": progress.pieces_examined},
    })
}

fn job(job: &JobStatus) -> Value {
    let size = |size: &SizeStatus| {
        let rest = json!({"sets": integer(&size.sets), "complete": size.is_complete, "progress": progress(size.progress)});
        joined(tally(job.space, &size.tally), rest)
    };
    let set_aside = |SetAside { subproblem, row, error, .. }: &SetAside| json!({"subproblem": subproblem.map_or(0, u64::from), "n": row.n, "error": error});
    let mut fields = json!({
        "id": job.id.0, "q": job.space.q, "k": job.space.k, "group": job.group,
        "orbits": job.orbits, "symmetry_order": integer(&job.symmetry_order),
        "state": job.state.to_string(), "classes": job.classes(), "sizes_left_out": job.sizes_left_out,
        "results": Vec::from_iter(job.sizes.iter().map(size)),
        "progress": progress(job.progress()),
        "set_aside": Vec::from_iter(job.set_aside.iter().map(set_aside)),
    });
    if let Some(Classifying { sets, seconds_in_hand, seconds, .. }) = job.classifying {
        fields["classifying"] = json!({"sets": sets, "seconds_in_hand": seconds_in_hand, "seconds": seconds});
    }
    fields
}

fn merged(merged: &MergedTable) -> Value {
    let space = merged.space;
    json!({
        "q": space.q, "k": space.k, "prime": merged.prime, "jobs": Vec::from_iter(merged.jobs.iter().map(|job| job.0)),
        "complete": merged.is_complete, "not_searched": merged.not_searched,
        "sizes_left_out": merged.sizes_left_out, "sizes_in_part": merged.sizes_in_part,
        "classes": merged.classes(),
        "results": Vec::from_iter(merged.tallies.iter().map(|size| tally(space, size))),
    })
}

fn worker(worker: &WorkerStatus) -> Value {
    json!({
        "name": worker.name, "host": worker.host, "threads": worker.threads, "leases": worker.leases,
        "nodes_per_second": worker.nodes_per_second,
        "seconds_since_last_word": worker.seconds_since_last_word,
        "refusal": worker.refusal,
        "stuck_leases": worker.stuck_leases,
    })
}

/// Jobs and merged tables, and the workers if the status is a coordinator's.
pub fn status(status: &Overview) -> Value {
    let mut whole = json!({"jobs": Vec::from_iter(status.jobs.iter().map(job))});
    if let Some(latest) = status.surveys.last() {
        whole["merged"] = merged(latest);
        whole["surveys"] = status.surveys.iter().map(merged).collect();
    }
    if !status.catalogues.is_empty() {
        whole["catalogues"] = status.catalogues.iter().map(merged).collect();
    }
    if let Some(Times { planning, search, classification, storage, .. }) = status.times {
        whole["workers"] = status.workers.iter().map(worker).collect();
        whole["seconds"] = json!({"planning": planning, "search": search, "classification": classification, "storage": storage});
    }
    whole
}
