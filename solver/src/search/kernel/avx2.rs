//! The kernels on AVX2 and FMA. Only this file and `avx512` have `unsafe`.
//!
//! [`Avx2`] is named only by the functions at the end of the two. Those are reachable only through
//! [`kernels`], which hands them out after it has found both extensions on this processor.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::lanes::{Lanes, one_block};
use super::set::Kernels;
use super::{expand, relax};
use crate::search::layer::Layer;
use crate::search::numbers::{Block, Pair};
use crate::search::tables::Tables;
use crate::symmetry::decisions::{Decisions, Shuffle};

#[derive(Clone, Copy)]
pub(super) struct Avx2(__m256);

macro_rules! intrinsics {
    ($($name:ident($($other:ident),*) = $intrinsic:expr;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $other: Self)*) -> Self {
            // SAFETY: the processor has the instructions, as the head of the calling file explains.
            Self(unsafe { $intrinsic(self.0 $(, $other.0)*) })
        }
    )*};
}

pub(super) use intrinsics;

impl Lanes for Avx2 {
    one_block!(f32);
    type Totals = __m256i;

    #[inline(always)]
    fn load(block: &Block<f32>) -> Self {
        // SAFETY: the processor has AVX2, and the block is the eight floats that are read.
        Self(unsafe { _mm256_loadu_ps(block.as_ptr()) })
    }

    #[inline(always)]
    fn slot(self) -> Block<f32> {
        // SAFETY: both types are eight floats, and any bits are valid in either.
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    fn splat(x: f32) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_set1_ps(x) })
    }

    intrinsics! {
        add(other) = _mm256_add_ps;
        sub(other) = _mm256_sub_ps;
        mul(other) = _mm256_mul_ps;
        div(other) = _mm256_div_ps;
        min(other) = _mm256_min_ps;
        max(other) = _mm256_max_ps;
        mul_add(factor, term) = _mm256_fmadd_ps;
        sqrt() = _mm256_sqrt_ps;
        floor() = _mm256_floor_ps;
    }

    #[inline(always)]
    fn abs(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_andnot_ps(_mm256_set1_ps(-0.0), self.0) })
    }

    #[inline(always)]
    fn sums([a, b, c, d]: [Self; 4]) -> [f32; 4] {
        // SAFETY: the processor has AVX2, and a 128-bit register is four floats.
        unsafe {
            let ab = _mm256_add_ps(_mm256_unpacklo_ps(a.0, b.0), _mm256_unpackhi_ps(a.0, b.0));
            let cd = _mm256_add_ps(_mm256_unpacklo_ps(c.0, d.0), _mm256_unpackhi_ps(c.0, d.0));
            let halves = _mm256_add_ps(_mm256_shuffle_ps::<0x44>(ab, cd), _mm256_shuffle_ps::<0xee>(ab, cd));
            std::mem::transmute(_mm_add_ps(
                _mm256_castps256_ps128(halves),
                _mm256_extractf128_ps::<1>(halves),
            ))
        }
    }

    #[inline(always)]
    fn round_into(self, slot: &mut [Block<i16>]) -> Self {
        // SAFETY: the processor has AVX2, and a 128-bit register is eight 16-bit integers.
        unsafe {
            let whole = _mm256_cvtps_epi32(self.0);
            let packed = _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256::<1>(whole));
            slot[0] = std::mem::transmute::<__m128i, Block<i16>>(packed);
            Self(_mm256_cvtepi32_ps(whole))
        }
    }

    #[inline(always)]
    fn no_totals() -> __m256i {
        // SAFETY: the processor has AVX2.
        unsafe { _mm256_setzero_si256() }
    }

    #[inline(always)]
    fn add_products(totals: __m256i, pair: Pair, slot: &[Block<Pair>]) -> __m256i {
        // SAFETY: the processor has AVX2, a pair is 32 bits, and the block is the eight pairs that are read.
        unsafe {
            let pair = _mm256_set1_epi32(std::mem::transmute::<Pair, i32>(pair));
            _mm256_add_epi32(totals, _mm256_madd_epi16(pair, _mm256_loadu_si256(slot[0].as_ptr().cast())))
        }
    }

    #[inline(always)]
    fn of_totals(totals: __m256i) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_cvtepi32_ps(totals) })
    }
}

/// These kernels, if this processor can run them.
pub(super) fn kernels() -> Option<Kernels<f32>> {
    (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Kernels {
        blocks: Avx2::BLOCKS,
        // SAFETY: both extensions were detected just above.
        permute: |shuffle, from, to, words| unsafe { permute_avx2(shuffle, from, to, words) },
        // SAFETY: both extensions were detected just above.
        expand: |tables, depth, parents, nodes| unsafe { expand_avx2(tables, depth, parents, nodes) },
        // SAFETY: both extensions were detected just above.
        relax: |tables, depth, parents, nodes, space| unsafe {
            relax_avx2(tables, depth, parents, nodes, space)
        },
    })
}

#[target_feature(enable = "avx2,fma")]
fn expand_avx2(tables: &Tables<f32>, depth: usize, parents: &Layer<f32>, nodes: &mut Layer<f32>) {
    expand::expand::<Avx2>(tables, depth, parents, nodes);
}

#[target_feature(enable = "avx2,fma")]
fn relax_avx2(
    tables: &Tables<f32>,
    depth: usize,
    parents: &Layer<f32>,
    nodes: &mut Layer<f32>,
    workspace: &mut relax::Workspace<f32>,
) -> usize {
    relax::relax::<Avx2>(tables, depth, parents, nodes, workspace)
}

/// A byte shuffle looks up 32 orbits at once, in 128 bits of a mask.
#[target_feature(enable = "avx2")]
fn permute_avx2(shuffle: &Shuffle, from: &Decisions, to: &mut Decisions, words: usize) {
    let parts = from.included.as_chunks::<4>().0.iter().zip(from.decided.as_chunks::<4>().0);
    for (sources, (included, decided)) in
        shuffle.0[..words].iter().zip(to.included.iter_mut().zip(&mut to.decided))
    {
        // SAFETY: both types are 64 bytes, and any bits are valid in either.
        let [mut bytes, bits]: [__m256i; 2] = unsafe { std::mem::transmute([sources.bytes, sources.bits]) };
        let mut found = [_mm256_setzero_si256(); 2];
        for (included, decided) in parts.clone().take(shuffle.0.len().div_ceil(4)) {
            // An index outside 0..16 gets its top bit set, and so finds zero.
            let index = _mm256_adds_epu8(bytes, _mm256_set1_epi8(0x70));
            for (found, part) in found.iter_mut().zip([included, decided]) {
                // SAFETY: the part is the sixteen bytes that are read.
                let part = _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(part.as_ptr().cast()) });
                *found = _mm256_or_si256(*found, _mm256_shuffle_epi8(part, index));
            }
            bytes = _mm256_sub_epi8(bytes, _mm256_set1_epi8(16));
        }
        for (word, found) in [included, decided].into_iter().zip(found) {
            let is_clear = _mm256_cmpeq_epi8(_mm256_and_si256(found, bits), _mm256_setzero_si256());
            *word = !_mm256_movemask_epi8(is_clear) as u32;
        }
    }
}
