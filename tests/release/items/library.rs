//! `segre`.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use segre::notation::ReadError;
use segre::*;
use serde::Serialize;

fn functions() {
    let _: fn(&Class) -> Result<Code, Error> = Class::code;
    let _: fn(&Classification) -> bool = Classification::is_complete;
    let _: fn(&Classification) -> Vec<u32> = Classification::sizes_left_out;
    let _: fn(&Classification) -> Vec<String> = Classification::caveats;
    let _: fn(&Classification) -> Result<Vec<Job>, Error> = Classification::jobs;
    let _: fn(&Classification) -> Result<u64, Error> = Classification::class_count;
    let _: fn(&Classification) -> Classes = Classification::classes;
    let _: fn(&Classification, &ExportOptions, &mut dyn std::io::Write, &Control) -> Result<(), Error> =
        Classification::export;
    let _: fn(&Classification, GraphKind, &Control) -> Result<Census, Error> = Classification::graphs;
    let _: fn(&Classification) -> String = Classification::to_json;
    let _: fn(&Problem, &ClassifyOptions, &Control) -> Result<Classification, Error> = classify;
    let _: fn(&Equivalence) -> Option<&Collineation> = Equivalence::map;
    let _: fn(&Equivalence) -> String = Equivalence::to_json;
    let _: fn(&Inspection) -> Option<Parameters> = Inspection::slow_dual;
    let _: fn(&mut Inspection) = Inspection::leave_out_dual;
    let _: fn(&Inspection) -> Option<Dual> = Inspection::dual;
    let _: fn(&Inspection) -> Vec<String> = Inspection::notes;
    let _: fn(&Inspection) -> String = Inspection::to_json;
    let _: fn(&Code, &Code) -> Equivalence = equivalent;
    let _: fn(Code) -> Inspection = inspect;
    let _: fn() -> Control = Control::new;
    let _: fn(&Control) = Control::cancel;
    let _: fn(&Control) -> bool = Control::is_cancelled;
    let _: fn(&Database, &Filter) -> Result<Classification, Error> = Database::select;
    let _: fn(&Database) -> Result<Vec<ExistenceTable>, Error> = Database::existence;
    let _: fn(&Database, &Inspection) -> Result<Holdings, Error> = Database::look_up;
    let _: fn(&Database, &[u64]) -> Result<String, Error> = Database::report;
    let _: fn(&Estimates) -> String = Estimates::to_json;
    let _: fn(&JobEstimate) -> Vec<u32> = JobEstimate::sizes_left_out;
    let _: fn(&Problem, &EstimateOptions, &Control) -> Result<Estimates, Error> = estimate;
    let _: fn(Format) -> ExportOptions = ExportOptions::new;
    let _: fn(&ExistenceTable) -> bool = ExistenceTable::is_decided;
    let _: fn(&ExistenceTable) -> Vec<u32> = ExistenceTable::sizes_left_out;
    let _: fn(&ExistenceTable) -> &Classification = ExistenceTable::sets;
    let _: fn(&ExistenceTable) -> String = ExistenceTable::to_json;
    let _: fn(u64, u64, &FindOptions, &Control) -> Result<ExistenceTable, Error> = find;
    let _: fn(&Census) -> usize = Census::at_most;
    let _: fn(&Census) -> Vec<Vec<ClassId>> = Census::coinciding;
    let _: fn(&Census) -> Vec<Vec<ClassId>> = Census::undecided;
    let _: fn(&Census) -> String = Census::to_json;
    let _: fn(u64, &Matrix, GraphKind) -> Result<String, Error> = graph6;
    let _: fn(&std::path::Path) -> std::io::Result<OutputFile> = OutputFile::create;
    let _: fn(OutputFile) -> std::io::Result<()> = OutputFile::finish;
    let _: fn(&str) -> Option<Result<Group, Error>> = Group::named;
    let _: fn(&Group, &Space) -> Result<Vec<Collineation>, Error> = Group::generators;
    let _: fn(u64, u64, Group) -> Result<Problem, Error> = Problem::new;
    let _: fn(Problem, Sizes) -> Problem = Problem::with_sizes;
    let _: fn(f64, Option<u32>) -> Result<Rerun, Error> = Rerun::new;
    let _: fn(&Verdict) -> bool = Verdict::has_passed;
    let _: fn(&Verdict) -> String = Verdict::to_json;
    let _: fn(&Verdict) -> usize = Verdict::fault_count;
    let _: fn(&Verdict) -> Vec<u32> = Verdict::sizes_left_out;

    let _ = |rows: &[[u8; 3]], other: &[Vec<u8>]| -> [Result<Code>; 2] {
        [code_of_rows(2, rows), code_of_rows(2, other)]
    };
    let _ = |control: Control| -> Control { control.on_progress(|_: &Progress| {}) };
    let _ = |path: PathBuf| -> [Result<Database>; 2] { [Database::open("a.db"), Database::open(path)] };
    let _ =
        |options: &VerifyOptions, control: &Control| -> Result<Verdict> { verify("a.db", options, control) };
}

fn types() {
    readable!(Class {
        id: ClassId,
        space: Dimensions,
        parameters: Parameters,
        stabiliser: BigUint,
        generator: Matrix
    });
    readable!(
        ClassifyOptions { database: Option<PathBuf>, threads: Option<usize>, stop_after: Option<u64>,
        planning_time: Option<Duration> }
    );
    readable!(Dual { parameters: Parameters, id: ClassId });
    variants!(Equivalence: Mapped(Collineation), Different(String));
    readable!(Holdings { class: Option<Vec<u64>>, complement: Option<Vec<u64>> });
    readable!(
        Inspection { code: Code, id: ClassId, stabiliser: BigUint, stabiliser_generators: Vec<Collineation>,
        holdings: Option<Holdings> }
    );
    readable!(Progress { share: f64, text: String, core_seconds_left: Option<f64> });
    variants!(
        Error: Geometry(segre_geometry::Error), Read(ReadError), Invalid(String),
        Database(segre_coordinator::Error), Io(std::io::Error), Failed(String), Cancelled
    );
    readable!(EstimateOptions { planning_time: Option<Duration> });
    readable!(Estimates { jobs: Vec<JobEstimate>, not_searched: Vec<String> });
    readable!(
        JobEstimate { space: Dimensions, group: String, orbits: usize, symmetry_order: BigUint,
        symmetry_order_on_orbits: BigUint, rows: Vec<RowEstimate> }
    );
    readable!(RowEstimate {
        parameters: Parameters,
        nodes: Interval,
        core_seconds: Interval,
        classes: Interval,
        knows_classes: bool
    });
    readable!(
        ExportOptions { format: Format, graph: GraphKind, complements: bool, duals: bool,
        reduce_to: Option<u64>, variable: Option<String> }
    );
    variants!(Format: Jsonl, Csv, Matrix, Gap, Magma, Sage, Graph6, Segre, Latex, LatexSets, Groups);
    variants!(Existence: Exists, Impossible, Open);
    readable!(
        ExistenceRow { parameters: Parameters, existence: Existence, reason: String, classes: u64,
        id: Option<ClassId>, stabiliser: Option<BigUint>, groups_without: u64 }
    );
    readable!(ExistenceTable { space: Dimensions, rows: Vec<ExistenceRow>, groups_tried: u64 });
    readable!(
        FindOptions { sizes: Sizes, classes: u64, time: Duration, seed: u64, database: Option<PathBuf>,
        threads: Option<usize> }
    );
    readable!(Census { kind: GraphKind, classes: usize, at_least: usize });
    readable!(
        Job { id: u64, space: Dimensions, group: String, orbits: u32, state: JobState, rows: Vec<Row>,
        sizes_left_out: Vec<u32> }
    );
    variants!(JobState: Running, Paused, Cancelled, Stopped, Stuck, Complete);
    readable!(
        Row { parameters: Parameters, is_complete: bool, sets: BigUint, classes: u64,
        stabilisers: BTreeMap<BigUint, u64> }
    );
    variants!(
        Group: Trivial, Singer(u64), Tau, Frobenius(u64), PrimeOrder(u64), Generated { label: String,
        generators: Vec<Collineation> }, Joined(Vec<Group>)
    );
    readable!(
        Filter { jobs: Vec<u64>, space: Option<Dimensions>, sizes: Vec<u32>, stabilisers: Vec<BigUint>,
        min_stabiliser: Option<BigUint> }
    );
    readable!(
        Findings { title: String, checked: Vec<String>, failed: Vec<String>, not_checked: Vec<String>,
        faults: Vec<String>, sizes_left_out: Vec<u32> }
    );
    readable!(Verdict { sections: Vec<Findings>, searches_are_complete: bool });
    readable!(VerifyOptions { jobs: Vec<u64>, recount: bool, rerun: Option<Rerun>, replan: Option<Rerun> });
}

fn traits() {
    implements!(Class: Send, Sync, Debug, Clone, Eq);
    implements!(Classes: Send, Sync, Iterator<Item = Result<Class, Error>>);
    implements!(Classification: Send, Sync, Clone, Display, Debug);
    implements!(ClassifyOptions: Send, Sync, Debug, Clone, Default);
    implements!(Dual: Send, Sync, Debug, Copy, Eq);
    implements!(Equivalence: Send, Sync, Debug, Clone, Eq, Display);
    implements!(Holdings: Send, Sync, Debug, Clone, Default, Eq, Display);
    implements!(Inspection: Send, Sync, Debug, Display);
    implements!(Control: Send, Sync, Clone, Default, Debug);
    implements!(Progress: Send, Sync, Debug, Clone, PartialEq);
    implements!(Database: Send, Sync, Clone, Debug);
    implements!(
        Error: Send, Sync, std::error::Error, From<segre_geometry::Error>, From<ReadError>,
        From<segre_coordinator::Error>, From<std::io::Error>
    );
    implements!(EstimateOptions: Send, Sync, Debug, Clone, Default);
    implements!(Estimates: Send, Sync, Debug, Clone, Display);
    implements!(JobEstimate: Send, Sync, Debug, Clone, Display);
    implements!(RowEstimate: Send, Sync, Debug, Clone);
    implements!(ExportOptions: Send, Sync, Debug, Clone);
    implements!(Format: Send, Sync, Debug, Copy, Eq, FromStr);
    implements!(Existence: Send, Sync, Debug, Copy, Eq, Display);
    implements!(ExistenceRow: Send, Sync, Debug, Clone, Eq);
    implements!(ExistenceTable: Send, Sync, Debug, Clone, Display);
    implements!(FindOptions: Send, Sync, Debug, Clone, Default);
    implements!(Census: Send, Sync, Debug, Clone, Display);
    implements!(Job: Send, Sync, Debug, Clone, Eq);
    implements!(JobState: Send, Sync, Debug, Copy, Eq);
    implements!(Row: Send, Sync, Debug, Clone, Eq);
    implements!(OutputFile: Send, Sync, Debug, std::io::Write);
    implements!(Group: Send, Sync, Debug, Clone, Eq, FromStr, Display);
    implements!(Problem: Send, Sync, Debug, Clone, From<segre_geometry::Problem>);
    implements!(Filter: Send, Sync, Debug, Clone, Default);
    implements!(Findings: Send, Sync, Debug, Clone, Default, Serialize);
    implements!(Rerun: Send, Sync, Debug, Copy);
    implements!(Verdict: Send, Sync, Debug, Clone, Default, Display);
    implements!(VerifyOptions: Send, Sync, Debug, Clone, Default);
}

/// These are the very types of the crates below.
fn reexports() {
    let _: fn(num_bigint::BigUint) -> BigUint = |same| same;
    let _: fn(segre_geometry::ClassId) -> ClassId = |same| same;
    let _: fn(segre_geometry::Code) -> Code = |same| same;
    let _: fn(segre_geometry::Collineation) -> Collineation = |same| same;
    let _: fn(segre_geometry::Dimensions) -> Dimensions = |same| same;
    let _: fn(segre_geometry::Field) -> Field = |same| same;
    let _: fn(segre_geometry::GraphKind) -> GraphKind = |same| same;
    let _: fn(segre_geometry::Matrix) -> Matrix = |same| same;
    let _: fn(segre_geometry::Parameters) -> Parameters = |same| same;
    let _: fn(segre_geometry::Sizes) -> Sizes = |same| same;
    let _: fn(segre_geometry::Space) -> Space = |same| same;
    let _: fn(segre_solver::Interval) -> Interval = |same| same;
    let _: fn(segre_geometry::notation::Account) -> notation::Account = |same| same;
    let _: fn(segre_geometry::notation::CodeWriter) -> notation::CodeWriter = |same| same;
    let _: fn(segre_geometry::notation::Entry<'static>) -> notation::Entry<'static> = |same| same;
    let _: fn(segre_geometry::notation::Format) -> notation::Format = |same| same;
    let _: fn(segre_geometry::notation::ReadError) -> notation::ReadError = |same| same;
    let _: fn(segre_geometry::notation::ReadOptions) -> notation::ReadOptions = |same| same;
    let _: fn(segre_geometry::notation::Reading<Matrix>) -> notation::Reading<Matrix> = |same| same;
    let _ = (
        notation::read_codes,
        notation::read_group,
        notation::text_of,
        notation::write_pairs,
        notation::field_polynomial,
    );
}
