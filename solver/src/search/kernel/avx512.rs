//! The kernels on AVX-512, which takes two blocks at a time.
//!
//! [`Avx512`] is private, and is named only by the two functions at the end. Those are reachable only
//! through [`kernels`], which hands them out after it has found AVX-512F, AVX2 and FMA on this processor.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::avx2::{self, Avx2, intrinsics};
use super::lanes::{Block, Lanes};
use super::{Kernels, expand, relax};
use crate::search::layer::Layer;
use crate::search::tables::Tables;

#[derive(Clone, Copy)]
struct Avx512(__m512);

impl Lanes for Avx512 {
    type Real = f32;
    type Slot = [Block<f32>; 2];
    type Narrow = Avx2;
    const BLOCKS: usize = 2;

    #[inline(always)]
    fn slots(blocks: &[Block<f32>]) -> &[Self::Slot] {
        blocks.as_chunks().0
    }

    #[inline(always)]
    fn slots_mut(blocks: &mut [Block<f32>]) -> &mut [Self::Slot] {
        blocks.as_chunks_mut().0
    }

    #[inline(always)]
    fn load(slot: &Self::Slot) -> Self {
        // SAFETY: the processor has AVX-512F, and the slot is the sixteen floats that are read.
        Self(unsafe { _mm512_loadu_ps(slot.as_ptr().cast()) })
    }

    #[inline(always)]
    fn slot(self) -> Self::Slot {
        // SAFETY: both types are sixteen floats, and any bits are valid in either.
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    fn splat(x: f32) -> Self {
        // SAFETY: the processor has AVX-512F.
        Self(unsafe { _mm512_set1_ps(x) })
    }

    intrinsics! {
        add(other) = _mm512_add_ps;
        sub(other) = _mm512_sub_ps;
        mul(other) = _mm512_mul_ps;
        div(other) = _mm512_div_ps;
        min(other) = _mm512_min_ps;
        max(other) = _mm512_max_ps;
        mul_add(factor, term) = _mm512_fmadd_ps;
        abs() = _mm512_abs_ps;
        sqrt() = _mm512_sqrt_ps;
        floor() = _mm512_roundscale_ps::<_MM_FROUND_FLOOR>;
    }

    #[inline(always)]
    fn sums([a, b, c, d]: [Self; 4]) -> [f32; 4] {
        // SAFETY: the processor has AVX-512F, and a register is four of 128 bits, each of four floats.
        unsafe {
            let ab = _mm512_add_ps(_mm512_unpacklo_ps(a.0, b.0), _mm512_unpackhi_ps(a.0, b.0));
            let cd = _mm512_add_ps(_mm512_unpacklo_ps(c.0, d.0), _mm512_unpackhi_ps(c.0, d.0));
            let quarters =
                _mm512_add_ps(_mm512_shuffle_ps::<0x44>(ab, cd), _mm512_shuffle_ps::<0xee>(ab, cd));
            let [low, high]: [__m256; 2] = std::mem::transmute(quarters);
            let [low, high]: [__m128; 2] = std::mem::transmute(_mm256_add_ps(low, high));
            std::mem::transmute(_mm_add_ps(low, high))
        }
    }
}

/// These kernels, if this processor can run them.
pub(super) fn kernels() -> Option<Kernels<f32>> {
    Some(Kernels {
        blocks: Avx512::BLOCKS,
        // SAFETY: the extensions are detected just below.
        expand: |tables, depth, parents, nodes| unsafe { expand_avx512(tables, depth, parents, nodes) },
        // SAFETY: the extensions are detected just below.
        relax: |tables, depth, parents, nodes, space| unsafe {
            relax_avx512(tables, depth, parents, nodes, space)
        },
        ..avx2::kernels().filter(|_| is_x86_feature_detected!("avx512f"))?
    })
}

#[target_feature(enable = "avx512f,avx2,fma")]
fn expand_avx512(tables: &Tables<f32>, depth: usize, parents: &Layer<f32>, nodes: &mut Layer<f32>) {
    expand::expand::<Avx512>(tables, depth, parents, nodes);
}

#[target_feature(enable = "avx512f,avx2,fma")]
fn relax_avx512(
    tables: &Tables<f32>,
    depth: usize,
    parents: &Layer<f32>,
    nodes: &mut Layer<f32>,
    workspace: &mut relax::Workspace<f32>,
) -> usize {
    relax::relax::<Avx512>(tables, depth, parents, nodes, workspace)
}
