//! `segre-coordinator`.

use std::path::PathBuf;
use std::time::Duration;

use num_bigint::BigUint;
use segre_coordinator::*;
use segre_geometry::{Case, ClassId, Dimensions, OrbitKey, Parameters, PointSet, Space};
use segre_proto::{Client, v1};
use segre_solver::{Path, Plan, Range};

fn functions() {
    let _: fn(&Coordinator) -> Client = Coordinator::client;
    let _: fn(&Listener) -> &str = Listener::address;
    let _: fn(&StoredClass, &Space) -> Result<PointSet, Error> = StoredClass::form;
    let _: fn(&StoredClass) -> Cursor = StoredClass::cursor;

    let _ = async |listen: Listen, coordinator: Coordinator| -> Result<(), Error> {
        coordinator.serve(Listener::bind(&listen).await?).await?;
        coordinator.failed().await;
        coordinator.stop().await
    };
    let _ = async |database: Database, size: SizeId, class: StoredClass| -> Result<(), Error> {
        let _: Vec<StoredSubproblem> = database.subproblems(size).await?;
        let solution: Option<StoredSolution> = database.solution_of(size, &class).await?;
        let _: Vec<StoredSolution> = database.solutions(size, solution.as_ref(), 1).await?;
        let _: Option<Vec<JobId>> = database.jobs_with_class(class.space, class.parameters, class.id).await?;
        let _: Vec<String> = database.structural_faults().await?;
        database.backup("copy.db".as_ref()).await
    };
}

fn types() {
    let _ = |value: Error| {
        matches!(
            value,
            Error::NotADatabase(_)
                | Error::NewerFormat { path: _, found: _, known: _ }
                | Error::InUse(_)
                | Error::File { path: _, cause: _ }
                | Error::Damaged(_)
                | Error::Sqlite(_)
                | Error::WriteFailed { path: _, cause: _ }
                | Error::NoSuchJob(_)
                | Error::Access(_)
                | Error::Listen { address: _, cause: _ }
        )
    };
    literal!(Config { timing: Timing, threads: usize, serves_all_jobs: bool });
    literal!(Timing { lease: Duration, longest_slice: Duration });
    literal!(Listen { address: String, advertise: Option<String>, access_file: PathBuf });
    readable!(StoredSubproblem {
        id: SubproblemId,
        range: Range,
        is_finished: bool,
        nodes: u64,
        solutions: u64
    });
    readable!(StoredSolution { class_row: i64, class: Option<StoredClass>, orbit_key: OrbitKey, orbits: Vec<u8>, orbit_length: BigUint });
    literal!(ClassFilter { jobs: Vec<JobId>, sizes: Vec<u32>, stabilisers: Vec<BigUint> });
    readable!(StoredClass { id: ClassId, space: Dimensions, parameters: Parameters, stabiliser: BigUint });
    readable!(StoredJob { id: JobId, identity: Vec<u8>, case: Case, symmetry: v1::Symmetry, symmetry_order: BigUint, sizes: Vec<StoredSize> });
    readable!(StoredSize { id: SizeId, parameters: Parameters, plan: Plan, marks: Vec<Path> });
    let _ = |number: i64| -> [u64; 3] {
        [JobId(number).into(), SizeId(number).into(), SubproblemId(number).into()]
    };
}
