//! Where the examining of a piece stood when the time of one step was up.
//!
//! Such a step ends in a split whose one child is the same piece with a checkpoint. So it is stored and handed out like
//! any other result, and a crash loses one step at the most. Databases hold these messages, so no field may change its
//! meaning. A checkpoint that cannot be read, or whose plan fails its check, is dropped, and the work starts again.

use prost::Message;

use crate::stored_plan::StoredPlan;

/// It has one of the two.
#[derive(Message)]
pub(super) struct Checkpoint {
    #[prost(message, optional, tag = "1")]
    pub planning: Option<PlanningSoFar>,
    #[prost(message, optional, tag = "2")]
    pub filling: Option<FillingSoFar>,
}

/// The piece is to get its own tree. The first five fields are those of the planner's `Draft`.
#[derive(Message)]
pub(super) struct PlanningSoFar {
    #[prost(message, required, tag = "1")]
    pub plan: StoredPlan,
    #[prost(uint32, tag = "2")]
    pub listed: u32,
    #[prost(uint32, tag = "3")]
    pub core: u32,
    #[prost(uint32, tag = "4")]
    pub duels: u32,
    #[prost(uint32, tag = "5")]
    pub lists_tried: u32,
    #[prost(double, tag = "6")]
    pub modelled_seconds: f64,
    #[prost(double, tag = "7")]
    pub clock_seconds: f64,
}

/// The piece is to be split by filling a flat. Sets of orbits are the bytes of an `OrbitSet`.
#[derive(Message)]
pub(super) struct FillingSoFar {
    #[prost(bytes = "vec", tag = "1")]
    pub flat: Vec<u8>,
    /// The number of points that is being put into the flat. All smaller numbers are done.
    #[prost(uint32, tag = "2")]
    pub count: u32,
    /// The search for the ways to do that, where its rest starts, and how many more nodes it may take.
    #[prost(message, optional, tag = "3")]
    pub plan: Option<StoredPlan>,
    #[prost(sint32, repeated, tag = "4")]
    pub rest: Vec<i32>,
    #[prost(double, tag = "5")]
    pub nodes_left: f64,
    /// Whether that search is over.
    #[prost(bool, tag = "6")]
    pub is_listed: bool,
    /// The ways that are found, and have not yet been made children.
    #[prost(bytes = "vec", repeated, tag = "7")]
    pub ways: Vec<Vec<u8>>,
    /// The keys of those that have.
    #[prost(bytes = "vec", repeated, tag = "8")]
    pub seen: Vec<Vec<u8>>,
    #[prost(message, repeated, tag = "9")]
    pub children: Vec<StoredChild>,
}

#[derive(Message)]
pub(super) struct StoredChild {
    #[prost(bytes = "vec", tag = "1")]
    pub piece: Vec<u8>,
    #[prost(bytes = "vec", tag = "2")]
    pub key: Vec<u8>,
    #[prost(string, tag = "3")]
    pub times: String,
}
