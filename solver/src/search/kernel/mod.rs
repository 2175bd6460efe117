//! The arithmetic of the search, written once and compiled for each kind of processor. It allocates nothing.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod expand;
mod lanes;
mod product;
mod relax;
mod set;

pub(crate) use relax::Workspace;
pub(crate) use set::Kernels;

/// All that this processor can run, the fastest first.
pub(crate) fn available_kernels() -> impl Iterator<Item = Kernels<f32>> {
    #[cfg(target_arch = "x86_64")]
    let vectorised = avx512::kernels().into_iter().chain([avx2::kernels()]);
    #[cfg(not(target_arch = "x86_64"))]
    let vectorised = std::iter::once(None);
    vectorised.flatten().chain([Kernels::portable()])
}
