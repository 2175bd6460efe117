//! Canonical forms under PΓL(k,q), with exact stabilisers.
//!
//! A form depends only on the class of a set: not on a prescribed group, the processor or any library. `search` walks a
//! tree of `frame`s, `structure` says how that tree branches for a set, and `arcs` has short cuts to the same leaf.

mod arcs;
mod cells;
mod class_id;
mod colouring_form;
mod form;
mod frame;
mod linear_forms;
mod node;
mod search;
mod span;
mod structure;
mod symmetry;

pub use class_id::ClassId;
pub use colouring_form::ColouringForm;
pub use form::Canonical;
pub(crate) use symmetry::some_of_h;
pub use symmetry::{Classified, OrbitKey, Symmetry};
