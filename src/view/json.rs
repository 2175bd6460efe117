//! The JSON that commands print. Programs rely on it: a field may be added, but never changed or removed.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use segre_coordinator::status::{
    Classifying, JobStatus, MergedTable, Overview, SearchProgress, SetAside, SizeStatus, Tally, Times,
    WorkerStatus,
};
use segre_geometry::{Collineation, Conditions, Dimensions, GraphParameters, Multiplicity, Parameters};
use serde_json::{Value, json};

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

/// The same for a row with any conditions. Its h1 and h2 are then the least and the greatest that those allow.
pub fn row(conditions: &Conditions, space: Dimensions, row: Parameters) -> Value {
    if conditions.is_two_weight() {
        parameters(space, row)
    } else {
        json!({"n": row.n, "h1": row.h1, "h2": row.h2})
    }
}

/// An object with the field `conditions`, if there are any.
pub fn with_conditions(mut fields: Value, conditions: &Conditions) -> Value {
    let Conditions { weights, intersections, distance, divisor, multiplicity, .. } = conditions;
    if !conditions.is_two_weight() {
        let [weights, intersections] =
            [weights, intersections].map(|list| list.as_ref().map(ToString::to_string));
        let most = match multiplicity {
            Multiplicity::AtMost(most) => json!(most),
            Multiplicity::Any => json!("any"),
        };
        fields["conditions"] = json!({
            "weights": weights, "intersections": intersections, "distance": distance, "divisor": divisor,
            "multiplicity": most, "projective": most == 1, "text": conditions.describe(),
        });
    }
    fields
}

/// The number of words of each weight, with the zero word.
pub fn weight_distribution(nonzero: &BTreeMap<u32, u64>) -> Value {
    [(&0, &1)].into_iter().chain(nonzero).map(|(weight, &words)| (weight.to_string(), words)).collect()
}

/// The number of classes with each order.
pub fn stabilisers(counts: &BTreeMap<BigUint, u64>) -> Value {
    counts.iter().map(|(order, &classes)| (order.to_string(), classes)).collect()
}

fn tally(conditions: &Conditions, space: Dimensions, tally: &Tally) -> Value {
    let counts = json!({"classes": tally.classes, "stabilisers": stabilisers(&tally.stabilisers)});
    joined(row(conditions, space, tally.row), counts)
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
        joined(tally(&job.conditions, job.space, &size.tally), rest)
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
    with_conditions(fields, &job.conditions)
}

fn merged(merged: &MergedTable) -> Value {
    let space = merged.space;
    let fields = json!({
        "q": space.q, "k": space.k, "prime": merged.prime, "jobs": Vec::from_iter(merged.jobs.iter().map(|job| job.0)),
        "complete": merged.is_complete, "not_searched": merged.not_searched,
        "sizes_left_out": merged.sizes_left_out, "sizes_in_part": merged.sizes_in_part,
        "classes": merged.classes(),
        "results": Vec::from_iter(merged.tallies.iter().map(|size| tally(&merged.conditions, space, size))),
    });
    with_conditions(fields, &merged.conditions)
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
