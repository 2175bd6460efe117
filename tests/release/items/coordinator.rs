//! `segre-coordinator`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use num_bigint::BigUint;
use segre_coordinator::*;
use segre_geometry::{Case, ClassId, Dimensions, OrbitKey, Parameters, PointSet, Space};
use segre_proto::{AccessError, Client, v1};
use segre_solver::{Path, Plan, Range, Weight};
use tonic::Status;

fn functions() {
    let _: PieceId = PieceId::WHOLE;
    awaited!(Listener::bind(listen: &Listen) -> Result<Listener, Error>);
    let _: fn(&Listener) -> &str = Listener::address;
    let _: fn() -> std::io::Result<Scratch> = Scratch::private;
    let _: fn(&std::path::Path) -> std::io::Result<Scratch> = Scratch::beside;
    let _: fn(&Scratch) -> &std::path::Path = Scratch::path;
    let _: fn() = Scratch::remove_all;
    let _: &str = FIND_LABEL;
    awaited!(Database::subproblems(this: &Database, size: SizeId) -> Result<Vec<StoredSubproblem>, Error>);
    awaited!(
        Database::subproblem_page(this: &Database, size: SizeId, piece: PieceId,
        after: Option<&StoredSubproblem>) -> Result<Vec<StoredSubproblem>, Error>
    );
    awaited!(
        Database::solutions(this: &Database, size: SizeId, after: Option<&StoredSolution>, limit: u32) ->
        Result<Vec<StoredSolution>, Error>
    );
    awaited!(
        Database::solution_of(this: &Database, size: SizeId, class: &StoredClass) ->
        Result<Option<StoredSolution>, Error>
    );
    awaited!(Database::structural_faults(this: &Database) -> Result<Vec<String>, Error>);
    awaited!(
        Database::classes(this: &Database, filter: &ClassFilter, after: Cursor, limit: u32) ->
        Result<Vec<StoredClass>, Error>
    );
    awaited!(
        Database::jobs_with_class(this: &Database, space: Dimensions, row: Parameters, id: ClassId) ->
        Result<Option<Vec<JobId>>, Error>
    );
    awaited!(
        Database::count_again(this: &Database, table: &v1::MergedTable) -> Result<Vec<v1::Tally>, Error>
    );
    awaited!(Database::open(path: &std::path::Path) -> Result<Database, Error>);
    awaited!(Database::frozen(this: Database) -> Result<Database, Error>);
    awaited!(Database::refreshed(this: Database) -> Result<Database, Error>);
    awaited!(Database::close(this: &Database) -> ());
    awaited!(Database::backup(this: &Database, destination: &std::path::Path) -> Result<(), Error>);
    awaited!(
        Database::groups_without_sets(this: &Database, space: Dimensions, after: u64) ->
        Result<Vec<StoredGroup>, Error>
    );
    awaited!(
        Database::found_sets(this: &Database, space: Dimensions, after: Option<&StoredSet>) ->
        Result<Vec<StoredSet>, Error>
    );
    awaited!(
        Database::count_rows_again(this: &Database, space: Dimensions) ->
        Result<BTreeMap<Parameters, u64>, Error>
    );
    awaited!(Database::finds(this: &Database) -> Result<Vec<v1::FindStatus>, Error>);
    awaited!(
        Database::jobs_with_no_group(this: &Database, space: Dimensions) ->
        Result<Vec<v1::JobStatus>, Error>
    );
    awaited!(
        Database::uncovered_sizes(this: &Database, jobs: &[JobId]) ->
        Result<BTreeMap<Dimensions, BTreeSet<u32>>, Error>
    );
    awaited!(Database::has_true_coverage(this: &Database, job: &StoredJob) -> Result<bool, Error>);
    awaited!(Database::job(this: &Database, id: JobId) -> Result<StoredJob, Error>);
    awaited!(
        Database::piece_page(this: &Database, size: SizeId, after: Option<PieceId>) ->
        Result<Vec<StoredPiece>, Error>
    );
    awaited!(
        Database::piece(this: &Database, size: SizeId, id: PieceId) -> Result<Option<StoredPiece>, Error>
    );
    awaited!(
        Database::children(this: &Database, size: SizeId, parent: PieceId) ->
        Result<Vec<(StoredPiece, Weight)>, Error>
    );
    awaited!(Database::piece_plan(this: &Database, id: PieceId) -> Result<Option<Plan>, Error>);
    awaited!(Database::status(this: &Database, request: &v1::StatusRequest) -> Result<v1::Status, Error>);
    awaited!(Database::overview(this: &Database, request: &v1::StatusRequest) -> Result<v1::Overview, Error>);
    let _: fn(&StoredClass, &Space) -> Result<PointSet, Error> = StoredClass::form;
    let _: fn(&StoredClass) -> Cursor = StoredClass::cursor;
    awaited!(Coordinator::start(database: &std::path::Path, config: &Config) -> Result<Coordinator, Error>);
    let _: fn(&Coordinator) -> Client = Coordinator::client;
    awaited!(Coordinator::serve(this: &Coordinator, listener: Listener) -> Result<(), Error>);
    let _: fn(&Coordinator) -> bool = Coordinator::is_planning;
    awaited!(Coordinator::failed(this: &Coordinator) -> ());
    awaited!(Coordinator::stop(this: Coordinator) -> Result<(), Error>);
}

fn types() {
    variants!(
        Error: NotADatabase(PathBuf), NewerFormat { path: PathBuf, found: i64, known: usize },
        InUse(PathBuf), File { path: PathBuf, cause: std::io::Error }, Damaged(String), Sqlite(sqlx::Error),
        WriteFailed { path: PathBuf, cause: String }, BadSetting(String), NoSuchJob(JobId),
        Access(AccessError), Listen { address: String, cause: String }
    );
    let _: fn(i64) -> JobId = JobId;
    let _: fn(i64) -> PieceId = PieceId;
    let _: fn(i64) -> SizeId = SizeId;
    let _: fn(i64) -> SubproblemId = SubproblemId;
    literal!(Listen { address: String, advertise: Option<String>, access_file: PathBuf });
    literal!(Timing { lease: Duration, longest_slice: Duration });
    readable!(
        StoredGroup { id: u64, family: String, generators: v1::PackedGroup, orbits: u32,
        empty_rows: Vec<Parameters> }
    );
    readable!(StoredSet { class: StoredClass, points: Vec<u8>, generators: v1::PackedGroup });
    literal!(ClassFilter { jobs: Vec<JobId>, sizes: Vec<u32>, stabilisers: Vec<BigUint> });
    variants!(Fate: Open, Split(Vec<u8>), Planned, Searched);
    readable!(StoredClass { id: ClassId, space: Dimensions, parameters: Parameters, stabiliser: BigUint });
    readable!(
        StoredJob { id: JobId, identity: Vec<u8>, case: Case, symmetry: v1::Symmetry,
        symmetry_order: BigUint, sizes: Vec<StoredSize> }
    );
    readable!(StoredPiece { id: PieceId, decisions: Vec<u8>, fate: Fate, weight: Weight });
    readable!(
        StoredSize { id: SizeId, parameters: Parameters, plan: Plan, whole_piece: Option<PieceId>,
        marks: Vec<Path> }
    );
    readable!(
        StoredSolution { class_row: i64, class: Option<StoredClass>, orbit_key: OrbitKey, orbits: Vec<u8>,
        orbit_length: BigUint }
    );
    readable!(StoredSubproblem {
        id: SubproblemId,
        range: Range,
        is_finished: bool,
        nodes: u64,
        solutions: u64,
        parts: u64
    });
    literal!(Config { timing: Timing, threads: usize, serves_all_jobs: bool });
}

fn traits() {
    implements!(Error: Send, Sync, std::error::Error, From<AccessError>, From<sqlx::Error>);
    implements!(JobId: Send, Sync, Debug, Copy, Ord, Hash, From<u64>, Display);
    implements!(PieceId: Send, Sync, Debug, Copy, Ord, Hash, From<u64>, Display);
    implements!(SizeId: Send, Sync, Debug, Copy, Ord, Hash, From<u64>, Display);
    implements!(SubproblemId: Send, Sync, Debug, Copy, Ord, Hash, From<u64>, Display);
    implements!(Listen: Send, Sync, Debug, Clone);
    implements!(Listener: Send, Sync);
    implements!(Timing: Send, Sync, Debug, Copy);
    implements!(Scratch: Send, Sync, Debug);
    implements!(StoredGroup: Send, Sync, Debug, Clone);
    implements!(StoredSet: Send, Sync, Debug, Clone);
    implements!(ClassFilter: Send, Sync, Debug, Clone, Default);
    implements!(Cursor: Send, Sync, Debug, Copy, Default, Eq, Display, FromStr);
    implements!(Database: Send, Sync, Clone);
    implements!(Fate: Send, Sync, Debug, Clone, Eq);
    implements!(StoredClass: Send, Sync, Debug, Clone);
    implements!(StoredJob: Send, Sync);
    implements!(StoredPiece: Send, Sync, Debug, Clone);
    implements!(StoredSize: Send, Sync);
    implements!(StoredSolution: Send, Sync, Debug, Clone);
    implements!(StoredSubproblem: Send, Sync, Debug, Clone);
    implements!(Config: Send, Sync, Debug, Clone);
    implements!(Coordinator: Send, Sync);
    implements!(Status: From<Error>);
    implements!(u64: From<JobId>);
    implements!(u64: From<PieceId>);
    implements!(u64: From<SizeId>);
    implements!(u64: From<SubproblemId>);
}
