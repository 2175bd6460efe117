//! A plan inside the bytes of a piece. Databases hold this message, so no field may change its meaning.

use prost::Message;
use segre_geometry::Parameters;

use crate::{Plan, Tuning};

/// A plan that has levels.
#[derive(Clone, Message)]
pub(crate) struct StoredPlan {
    #[prost(uint32, repeated, tag = "1")]
    order: Vec<u32>,
    #[prost(uint32, tag = "2")]
    inclusion_levels: u32,
    /// The basis, one vector after another, and then the origin.
    #[prost(sint32, repeated, tag = "3")]
    entries: Vec<i32>,
    #[prost(uint32, tag = "4")]
    relaxed_to: u32,
    #[prost(uint32, tag = "5")]
    tilt: u32,
}

impl StoredPlan {
    pub fn new(plan: &Plan) -> Self {
        Self {
            order: plan.order.iter().map(|&orbit| orbit.into()).collect(),
            inclusion_levels: plan.inclusion_levels as u32,
            entries: plan.basis.iter().chain(&plan.origin).flatten().copied().collect(),
            relaxed_to: plan.tuning.relaxed_depths.end as u32,
            tilt: plan.tuning.tilt,
        }
    }

    /// It is not checked.
    pub fn plan(&self, parameters: Parameters) -> Plan {
        let mut basis: Vec<_> = self.entries.chunks(self.order.len().max(1)).map(Vec::from).collect();
        let (order, origin) = (self.order.iter().map(|&orbit| orbit as u16).collect(), basis.pop());
        let tuning = Tuning { relaxed_depths: 0..self.relaxed_to as usize, tilt: self.tilt };
        Plan { parameters, order, inclusion_levels: self.inclusion_levels as usize, basis, origin, tuning }
    }
}
