//! The entry points of the kernels for one kind of processor.

use super::lanes::Portable;
use super::relax::Workspace;
use super::{expand, relax};
use crate::search::layer::Layer;
use crate::search::numbers::Real;
use crate::search::tables::Tables;
use crate::symmetry::decisions::{Permute, permute};

type Expand<R> = fn(&Tables<R>, usize, &Layer<R>, &mut Layer<R>);
type Relax<R> = fn(&Tables<R>, usize, &Layer<R>, &mut Layer<R>, &mut Workspace<R>) -> usize;

#[derive(Clone, Copy)]
pub(crate) struct Kernels<R> {
    /// The blocks in a register. Each side of a row must be a whole number of registers.
    pub blocks: usize,
    pub permute: Permute,
    pub expand: Expand<R>,
    pub relax: Relax<R>,
}

impl<R: Real> Kernels<R> {
    pub fn portable() -> Self {
        Self { blocks: 1, permute, expand: expand::expand::<Portable<R>>, relax: relax::relax::<Portable<R>> }
    }
}
