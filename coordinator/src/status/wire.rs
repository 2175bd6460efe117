//! Between an overview and its messages. Reading a message checks it.

use num_bigint::BigUint;
use segre_geometry::{Conditions, Dimensions, Parameters};
use segre_proto::{Malformed, v1};

use super::job::{Action, JobState, JobStatus, SetAside, SizeStatus, Tally};
use super::overview::{MergedTable, Overview, StatusOptions, WorkerStatus};
use super::progress::{Classifying, SearchProgress, Times};
use crate::ids::JobId;

/// Both ways, for a type that has the fields of its message.
macro_rules! same_fields {
    ($name:ident { $($field:ident),* }) => {
        impl From<$name> for v1::$name {
            fn from($name { $($field),* }: $name) -> Self {
                Self { $($field),* }
            }
        }

        impl From<v1::$name> for $name {
            fn from(v1::$name { $($field),* }: v1::$name) -> Self {
                Self { $($field),* }
            }
        }
    };
}

/// Both ways, for an enum that has the variants of its message, but for `Unspecified`.
macro_rules! same_variants {
    ($name:ident { $($variant:ident),* }, $refusal:literal) => {
        impl From<$name> for v1::$name {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => Self::$variant,)*
                }
            }
        }

        impl TryFrom<v1::$name> for $name {
            type Error = Malformed;

            fn try_from(value: v1::$name) -> Result<Self, Malformed> {
                match value {
                    $(v1::$name::$variant => Ok(Self::$variant),)*
                    v1::$name::Unspecified => Err(Malformed($refusal.to_owned())),
                }
            }
        }
    };
}

same_fields!(Classifying { sets, seconds_in_hand, seconds });
same_fields!(Times { planning, search, classification, storage });
same_variants!(Action { Pause, Resume, Cancel }, "the action must be pause, resume or cancel");
same_variants!(
    JobState { Running, Paused, Cancelled, Stopped, Stuck, Complete },
    "a job is in a state that this segre does not know"
);

fn written<T: Into<M>, M>(values: Vec<T>) -> Vec<M> {
    values.into_iter().map(Into::into).collect()
}

fn read<M, T: TryFrom<M, Error = Malformed>>(messages: Vec<M>) -> Result<Vec<T>, Malformed> {
    messages.into_iter().map(T::try_from).collect()
}

fn number(decimal: &str) -> Result<BigUint, Malformed> {
    decimal.parse().map_err(|_| Malformed(format!("{decimal:?} is not a number")))
}

fn row(parameters: Option<v1::Parameters>) -> Result<Parameters, Malformed> {
    parameters.map(Into::into).ok_or_else(|| Malformed::missing("parameters"))
}

impl From<StatusOptions> for v1::StatusRequest {
    fn from(StatusOptions { jobs, surveys, catalogues }: StatusOptions) -> Self {
        Self { jobs, surveys, catalogues, interval_seconds: None }
    }
}

impl From<v1::StatusRequest> for StatusOptions {
    fn from(v1::StatusRequest { jobs, surveys, catalogues, .. }: v1::StatusRequest) -> Self {
        Self { jobs, surveys, catalogues }
    }
}

impl From<Overview> for v1::Snapshot {
    fn from(overview: Overview) -> Self {
        let examining = |SizeStatus { progress, .. }: &SizeStatus| v1::Examining {
            pieces_made: progress.pieces_made,
            pieces_examined: progress.pieces_examined,
            seconds: progress.examining_seconds,
        };
        let examining = overview.jobs.iter().flat_map(|job| &job.sizes).map(examining).collect();
        let with_conditions = overview.jobs.iter().filter(|job| !job.conditions.is_two_weight());
        let conditions = with_conditions.map(|job| (job.id.into(), job.conditions.to_string())).collect();
        Self { overview: Some(whole_overview(overview)), examining, conditions }
    }
}

impl TryFrom<v1::Snapshot> for Overview {
    type Error = Malformed;

    fn try_from(snapshot: v1::Snapshot) -> Result<Self, Malformed> {
        let mut overview = Self::try_from(snapshot.overview.ok_or_else(|| Malformed::missing("overview"))?)?;
        let sizes = overview.jobs.iter_mut().flat_map(|job| &mut job.sizes);
        for (SizeStatus { progress, .. }, examining) in sizes.zip(snapshot.examining) {
            progress.pieces_made = examining.pieces_made;
            progress.pieces_examined = examining.pieces_examined;
            progress.examining_seconds = examining.seconds;
        }
        let conditions = |job: Option<&JobId>| match job.and_then(|&job| snapshot.conditions.get(&job.into()))
        {
            Some(text) => text.parse(),
            None => Ok(Conditions::default()),
        };
        for job in &mut overview.jobs {
            job.conditions = conditions(Some(&job.id))?;
        }
        for table in overview.surveys.iter_mut().chain(&mut overview.catalogues) {
            table.conditions = conditions(table.jobs.first())?;
        }
        Ok(overview)
    }
}

impl From<Overview> for v1::Status {
    fn from(overview: Overview) -> Self {
        v1::Overview::from(overview).into()
    }
}

/// This message cannot tell of conditions, so it leaves out the jobs that have any. They would be taken for two-weight jobs.
impl From<Overview> for v1::Overview {
    fn from(mut overview: Overview) -> Self {
        overview.jobs.retain(|job| job.conditions.is_two_weight());
        overview.surveys.retain(|table| table.conditions.is_two_weight());
        overview.catalogues.retain(|table| table.conditions.is_two_weight());
        whole_overview(overview)
    }
}

fn whole_overview(overview: Overview) -> v1::Overview {
    v1::Overview {
        jobs: written(overview.jobs),
        workers: written(overview.workers),
        surveys: written(overview.surveys),
        catalogues: written(overview.catalogues),
        times: overview.times.map(Into::into),
    }
}

impl TryFrom<v1::Overview> for Overview {
    type Error = Malformed;

    fn try_from(overview: v1::Overview) -> Result<Self, Malformed> {
        Ok(Self {
            jobs: read(overview.jobs)?,
            workers: read(overview.workers)?,
            surveys: read(overview.surveys)?,
            catalogues: read(overview.catalogues)?,
            times: overview.times.map(Into::into),
        })
    }
}

impl From<JobStatus> for v1::JobOverview {
    fn from(job: JobStatus) -> Self {
        let status = v1::JobStatus {
            id: job.id.into(),
            q: job.space.q,
            k: job.space.k,
            state: v1::JobState::from(job.state).into(),
            classes: job.classes(),
            progress: Some(job.progress().into()),
            group: job.group,
            sizes: written(job.sizes),
            set_aside: written(job.set_aside),
            orbits: job.orbits,
            symmetry_order: job.symmetry_order.to_string(),
            version: job.version,
        };
        let classifying = job.classifying.map(Into::into);
        Self { status: Some(status), sizes_left_out: job.sizes_left_out, classifying }
    }
}

impl TryFrom<v1::JobOverview> for JobStatus {
    type Error = Malformed;

    fn try_from(overview: v1::JobOverview) -> Result<Self, Malformed> {
        let job = overview.status.ok_or_else(|| Malformed::missing("status of a job"))?;
        Ok(Self {
            id: job.id.into(),
            space: Dimensions { q: job.q, k: job.k },
            conditions: Conditions::default(),
            state: job.state().try_into()?,
            group: job.group,
            orbits: job.orbits,
            symmetry_order: number(&job.symmetry_order)?,
            version: job.version,
            sizes: read(job.sizes)?,
            sizes_left_out: overview.sizes_left_out,
            set_aside: read(job.set_aside)?,
            classifying: overview.classifying.map(Into::into),
        })
    }
}

impl From<SizeStatus> for v1::SizeStatus {
    fn from(SizeStatus { tally, sets, progress, is_complete }: SizeStatus) -> Self {
        let (tally, progress) = (Some(tally.into()), Some(progress.into()));
        Self { tally, sets: sets.to_string(), progress, complete: is_complete }
    }
}

impl TryFrom<v1::SizeStatus> for SizeStatus {
    type Error = Malformed;

    fn try_from(size: v1::SizeStatus) -> Result<Self, Malformed> {
        Ok(Self {
            tally: size.tally.ok_or_else(|| Malformed::missing("tally"))?.try_into()?,
            sets: number(&size.sets)?,
            progress: size.progress.ok_or_else(|| Malformed::missing("progress"))?.into(),
            is_complete: size.complete,
        })
    }
}

impl From<Tally> for v1::Tally {
    fn from(Tally { row, classes, stabilisers }: Tally) -> Self {
        let count =
            |(order, classes): (BigUint, u64)| v1::StabiliserCount { order: order.to_string(), classes };
        Self {
            parameters: Some(row.into()),
            classes,
            stabilisers: stabilisers.into_iter().map(count).collect(),
        }
    }
}

impl TryFrom<v1::Tally> for Tally {
    type Error = Malformed;

    fn try_from(tally: v1::Tally) -> Result<Self, Malformed> {
        let counts = tally.stabilisers.iter().map(|count| Ok((number(&count.order)?, count.classes)));
        let stabilisers = counts.collect::<Result<_, Malformed>>()?;
        Ok(Self { row: row(tally.parameters)?, classes: tally.classes, stabilisers })
    }
}

impl From<SearchProgress> for v1::Progress {
    fn from(progress: SearchProgress) -> Self {
        Self {
            share_done: progress.share_done(),
            seconds_left: progress.seconds_left(),
            core_seconds_left: progress.core_seconds_left,
            nodes_per_second: progress.nodes_per_second,
            nodes: progress.nodes,
            core_seconds: progress.core_seconds,
            waiting: progress.waiting,
            leased: progress.leased,
            finished: progress.finished,
            set_aside: progress.set_aside,
        }
    }
}

impl From<v1::Progress> for SearchProgress {
    fn from(progress: v1::Progress) -> Self {
        Self {
            core_seconds_left: progress.core_seconds_left,
            nodes_per_second: progress.nodes_per_second,
            nodes: progress.nodes,
            core_seconds: progress.core_seconds,
            waiting: progress.waiting,
            leased: progress.leased,
            finished: progress.finished,
            set_aside: progress.set_aside,
            ..Self::default()
        }
    }
}

impl From<SetAside> for v1::SetAside {
    fn from(SetAside { subproblem, row, error }: SetAside) -> Self {
        Self { subproblem: subproblem.map_or(0, Into::into), parameters: Some(row.into()), error }
    }
}

impl TryFrom<v1::SetAside> for SetAside {
    type Error = Malformed;

    fn try_from(v1::SetAside { subproblem, parameters, error }: v1::SetAside) -> Result<Self, Malformed> {
        Ok(Self { subproblem: (subproblem != 0).then(|| subproblem.into()), row: row(parameters)?, error })
    }
}

impl From<MergedTable> for v1::TableOverview {
    fn from(merged: MergedTable) -> Self {
        let table = v1::MergedTable {
            q: merged.space.q,
            k: merged.space.k,
            prime: merged.prime,
            survey: merged.survey,
            jobs: written(merged.jobs),
            not_searched: merged.not_searched,
            complete: merged.is_complete,
            sizes: written(merged.tallies),
        };
        Self {
            table: Some(table),
            sizes_left_out: merged.sizes_left_out,
            sizes_in_part: merged.sizes_in_part,
        }
    }
}

impl TryFrom<v1::TableOverview> for MergedTable {
    type Error = Malformed;

    fn try_from(overview: v1::TableOverview) -> Result<Self, Malformed> {
        let table = overview.table.ok_or_else(|| Malformed::missing("table"))?;
        Ok(Self {
            space: Dimensions { q: table.q, k: table.k },
            conditions: Conditions::default(),
            prime: table.prime,
            survey: table.survey,
            jobs: table.jobs.into_iter().map(Into::into).collect(),
            not_searched: table.not_searched,
            is_complete: table.complete,
            tallies: read(table.sizes)?,
            sizes_left_out: overview.sizes_left_out,
            sizes_in_part: overview.sizes_in_part,
        })
    }
}

impl From<WorkerStatus> for v1::WorkerOverview {
    fn from(worker: WorkerStatus) -> Self {
        let status = v1::WorkerStatus {
            name: worker.name,
            host: worker.host,
            threads: worker.threads,
            leases: worker.leases,
            nodes_per_second: worker.nodes_per_second,
            seconds_since_last_word: worker.seconds_since_last_word,
            refusal: worker.refusal.unwrap_or_default(),
        };
        Self { status: Some(status), stuck_leases: worker.stuck_leases }
    }
}

impl TryFrom<v1::WorkerOverview> for WorkerStatus {
    type Error = Malformed;

    fn try_from(overview: v1::WorkerOverview) -> Result<Self, Malformed> {
        let worker = overview.status.ok_or_else(|| Malformed::missing("status of a worker"))?;
        Ok(Self {
            name: worker.name,
            host: worker.host,
            threads: worker.threads,
            leases: worker.leases,
            nodes_per_second: worker.nodes_per_second,
            seconds_since_last_word: worker.seconds_since_last_word,
            refusal: Some(worker.refusal).filter(|refusal| !refusal.is_empty()),
            stuck_leases: overview.stuck_leases,
        })
    }
}
