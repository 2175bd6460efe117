//! The arithmetic of the search, written once and compiled for each kind of processor. It allocates nothing.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod expand;
mod lanes;
mod product;
mod relax;

use lanes::Portable;
pub(crate) use lanes::{Block, LANES, Real};
pub(crate) use relax::Workspace;

use super::layer::Layer;
use super::tables::Tables;

type Expand<R> = fn(&Tables<R>, usize, &Layer<R>, &mut Layer<R>);
type Relax<R> = fn(&Tables<R>, usize, &Layer<R>, &mut Layer<R>, &mut Workspace<R>) -> usize;

#[derive(Clone, Copy)]
pub(crate) struct Kernels<R> {
    pub expand: Expand<R>,
    pub relax: Relax<R>,
}

impl<R: Real> Kernels<R> {
    pub fn portable() -> Self {
        Self { expand: expand::expand::<Portable<R>>, relax: relax::relax::<Portable<R>> }
    }
}

impl Kernels<f32> {
    /// The fastest that this processor can run.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(kernels) = avx2::kernels() {
            return kernels;
        }
        Self::portable()
    }
}
