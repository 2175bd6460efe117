//! The kernels on AVX-512, which takes two blocks at a time.
//!
//! [`Avx512`] is private, and is named only by the functions at the end. Those are reachable only
//! through [`kernels`], which hands them out after it has found AVX-512F and BW, AVX2 and FMA on this processor.
//! The one that uses VNNI is handed out only if that is found too.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::avx2::{self, Avx2, intrinsics};
use super::lanes::Lanes;
use super::set::Kernels;
use super::{expand, relax};
use crate::search::layer::Layer;
use crate::search::numbers::{Block, Pair};
use crate::search::tables::Tables;

/// With VNNI, one instruction multiplies pairs and adds the products to a total.
#[derive(Clone, Copy)]
struct Avx512<const VNNI: bool>(__m512);

impl<const VNNI: bool> Lanes for Avx512<VNNI> {
    type Real = f32;
    type Slot = [Block<f32>; 2];
    type Narrow = Avx2;
    type Totals = __m512i;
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

    #[inline(always)]
    fn round_into(self, slot: &mut [Block<i16>]) -> Self {
        // SAFETY: the processor has AVX-512F, and the two blocks are the sixteen integers that are written.
        unsafe {
            let whole = _mm512_cvtps_epi32(self.0);
            _mm256_storeu_si256(slot[..2].as_mut_ptr().cast(), _mm512_cvtsepi32_epi16(whole));
            Self(_mm512_cvtepi32_ps(whole))
        }
    }

    #[inline(always)]
    fn no_totals() -> __m512i {
        // SAFETY: the processor has AVX-512F.
        unsafe { _mm512_setzero_si512() }
    }

    #[inline(always)]
    fn add_products(totals: __m512i, pair: Pair, slot: &[Block<Pair>]) -> __m512i {
        // SAFETY: the processor has AVX-512BW, and VNNI if the type says so. A pair is 32 bits, and the two blocks are
        // the sixteen pairs that are read.
        unsafe {
            let pair = _mm512_set1_epi32(std::mem::transmute::<Pair, i32>(pair));
            let pairs = _mm512_loadu_si512(slot[..2].as_ptr().cast());
            if VNNI {
                _mm512_dpwssd_epi32(totals, pair, pairs)
            } else {
                _mm512_add_epi32(totals, _mm512_madd_epi16(pair, pairs))
            }
        }
    }

    #[inline(always)]
    fn of_totals(totals: __m512i) -> Self {
        // SAFETY: the processor has AVX-512F.
        Self(unsafe { _mm512_cvtepi32_ps(totals) })
    }
}

/// These kernels with VNNI and without, as far as this processor can run them.
pub(super) fn kernels() -> [Option<Kernels<f32>>; 2] {
    let is_there = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw");
    let plain = avx2::kernels().filter(|_| is_there).map(|narrow| Kernels {
        blocks: Avx512::<false>::BLOCKS,
        // SAFETY: the extensions were detected just above.
        expand: |tables, depth, parents, nodes| unsafe { expand_avx512(tables, depth, parents, nodes) },
        // SAFETY: the extensions were detected just above.
        relax: |tables, depth, parents, nodes, space| unsafe {
            relax_avx512(tables, depth, parents, nodes, space)
        },
        ..narrow
    });
    let with_vnni = plain.filter(|_| is_x86_feature_detected!("avx512vnni")).map(|plain| Kernels {
        // SAFETY: VNNI was detected just above, and the rest before that.
        relax: |tables, depth, parents, nodes, space| unsafe {
            relax_vnni(tables, depth, parents, nodes, space)
        },
        ..plain
    });
    [with_vnni, plain]
}

#[target_feature(enable = "avx512f,avx2,fma")]
fn expand_avx512(tables: &Tables<f32>, depth: usize, parents: &Layer<f32>, nodes: &mut Layer<f32>) {
    expand::expand::<Avx512<false>>(tables, depth, parents, nodes);
}

#[target_feature(enable = "avx512f,avx512bw,avx2,fma")]
fn relax_avx512(
    tables: &Tables<f32>,
    depth: usize,
    parents: &Layer<f32>,
    nodes: &mut Layer<f32>,
    workspace: &mut relax::Workspace<f32>,
) -> usize {
    relax::relax::<Avx512<false>>(tables, depth, parents, nodes, workspace)
}

#[target_feature(enable = "avx512f,avx512bw,avx512vnni,avx2,fma")]
fn relax_vnni(
    tables: &Tables<f32>,
    depth: usize,
    parents: &Layer<f32>,
    nodes: &mut Layer<f32>,
    workspace: &mut relax::Workspace<f32>,
) -> usize {
    relax::relax::<Avx512<true>>(tables, depth, parents, nodes, workspace)
}
