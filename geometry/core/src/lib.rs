//! Finite projective spaces and what segre needs of them: groups and their orbits, feasible parameters, canonical
//! forms, codes and graphs. Nothing here does I/O. Programs reach it as the crate `segre-geometry`.

#![deny(missing_docs)]

mod canonical;
mod code;
mod code_type;
mod collineation;
mod colouring;
mod compat;
mod conditions;
mod conway;
mod error;
mod extension;
mod feasibility;
mod field;
mod graph;
mod integers;
pub mod limits;
mod line_counts;
mod matrix;
mod multiset;
mod named_groups;
mod obstruction;
mod orbit_matrix;
mod orbit_set;
mod orbits;
mod parameters;
mod partition;
mod point;
mod point_set;
mod prime_order;
mod problem;
mod radon;
mod rebased;
mod related;
mod segre_variety;
mod space;
mod supply;
mod tables;

pub use canonical::{Canonical, ClassId, Classified, ColouringForm, OrbitKey, Symmetry};
pub use code::{Code, Flaw};
pub use code_type::{CodeType, griesmer_bound};
pub use collineation::Collineation;
pub use conditions::{Conditions, Multiplicity, NumberList};
pub use error::Error;
pub use feasibility::Sizes;
pub use field::{Element, Field};
pub use graph::{CayleyGraph, GraphInvariant, GraphKind};
pub use matrix::Matrix;
pub use multiset::Multiset;
pub use obstruction::Obstruction;
pub use orbit_matrix::OrbitMatrix;
pub use orbit_set::OrbitSet;
pub use orbits::Orbits;
pub use parameters::{Dimensions, GraphParameters, Parameters};
pub use point::Point;
pub use point_set::PointSet;
pub use prime_order::{PrimeSubgroup, subgroups_of_prime_order};
pub use problem::{Case, Cases, Prescribed, Problem};
pub use rebased::Rebased;
pub use related::Relation;
pub use segre_variety::{SegreError, SegrePair, SegreVariety};
pub use space::Space;
pub use supply::{Drawn, Fingerprint, Supply};
