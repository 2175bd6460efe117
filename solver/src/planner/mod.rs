//! Making plans. With the same kernels and seed, a system gets the same plan: time is modelled, not measured.
//! The clock has a say only when planning would outlast its allowance.
//!
//! A plan is a *layout* and a *tuning*. The layout is a list of orbits for the inclusion levels (`candidates`), over a
//! reduced basis (`layout`). A `race` tries one change after another (`moves`), and keeps those that samples of the tree
//! show to be gains. `stages` is the way in, and all the numbers are in `tunables`.

mod candidates;
mod estimate;
mod layout;
mod layouts;
mod moves;
mod race;
mod stages;
mod tunables;

pub(crate) use candidates::BaseOrder;
pub use estimate::{Estimate, Interval, Planned};
pub(crate) use layout::Layout;
pub(crate) use layouts::SharedLayouts;
pub(crate) use race::Draft;
pub(crate) use stages::{Planner, Task};
pub use tunables::PLANNING_ALLOWANCE;
pub(crate) use tunables::Reduction;
