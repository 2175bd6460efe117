//! The arithmetic of the search, written once and compiled for each kind of processor. It allocates nothing.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod expand;
mod lanes;
mod product;
mod relax;

use lanes::Portable;
pub(crate) use lanes::{Block, LANES, Pair, Real};
pub(crate) use relax::Workspace;

use super::layer::Layer;
use super::tables::Tables;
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

impl Kernels<f32> {
    /// All that this processor can run, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vectorised = avx512::kernels().into_iter().chain([avx2::kernels()]);
        #[cfg(not(target_arch = "x86_64"))]
        let vectorised = std::iter::once(None);
        vectorised.flatten().chain([Self::portable()])
    }
}
