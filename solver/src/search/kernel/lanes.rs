//! Many numbers at a time: the arithmetic that the kernels are written in.

use crate::search::numbers::{Block, LANES, Pair, Real};

/// A vector register. The error bound allows `mul_add` to round once or twice, and sums any order.
///
/// Use it only in functions marked `inline(always)`, and not in closures: code that is not inlined
/// into a kernel's entry point is compiled without its instructions, and is several times slower.
pub(super) trait Lanes: Copy {
    type Real: Real;
    /// A register's worth of memory.
    type Slot;
    /// A register of one block, for the scalars of a group of nodes.
    type Narrow: Lanes<Real = Self::Real, Slot = Block<Self::Real>>;
    /// A register of as many 32-bit integers.
    type Totals: Copy;
    /// The blocks in a slot.
    const BLOCKS: usize = 1;
    fn slots(blocks: &[Block<Self::Real>]) -> &[Self::Slot];
    fn slots_mut(blocks: &mut [Block<Self::Real>]) -> &mut [Self::Slot];
    fn load(slot: &Self::Slot) -> Self;
    fn slot(self) -> Self::Slot;
    fn splat(x: Self::Real) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// `self · factor + term`.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    /// The sum of the lanes of each.
    fn sums(four: [Self; 4]) -> [Self::Real; 4];

    /// Rounds to the nearest integers, and also writes those to a slot. Any that passes 16 bits is written wrong.
    fn round_into(self, slot: &mut [Block<i16>]) -> Self;
    fn no_totals() -> Self::Totals;
    /// Adds the scalar product of one pair with each pair of a slot. A total that passes 32 bits wraps around.
    fn add_products(totals: Self::Totals, pair: Pair, slot: &[Block<Pair>]) -> Self::Totals;
    fn of_totals(totals: Self::Totals) -> Self;

    #[inline(always)]
    fn constant(x: f64) -> Self {
        Self::splat(Real::of(x))
    }
}

/// What all registers of one block share.
macro_rules! one_block {
    ($real:ty) => {
        type Real = $real;
        type Slot = Block<$real>;
        type Narrow = Self;

        #[inline(always)]
        fn slots(blocks: &[Block<$real>]) -> &[Block<$real>] {
            blocks
        }

        #[inline(always)]
        fn slots_mut(blocks: &mut [Block<$real>]) -> &mut [Block<$real>] {
            blocks
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use one_block;

/// Plain arrays, for any processor.
#[derive(Clone, Copy)]
pub(super) struct Portable<R>(Block<R>);

impl<R: Real> Portable<R> {
    #[inline(always)]
    fn zip(mut self, other: Self, f: impl Fn(R, R) -> R) -> Self {
        for lane in 0..LANES {
            self.0[lane] = f(self.0[lane], other.0[lane]);
        }
        self
    }
}

macro_rules! lanewise {
    ($($name:ident($($other:ident)?) = $f:expr;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $other: Self)?) -> Self {
            self.zip(lanewise!(@second self $($other)?), $f)
        }
    )*};
    (@second $first:ident) => { $first };
    (@second $first:ident $other:ident) => { $other };
}

impl<R: Real> Lanes for Portable<R> {
    one_block!(R);
    type Totals = Block<i32>;

    #[inline(always)]
    fn load(block: &Block<R>) -> Self {
        Self(*block)
    }

    #[inline(always)]
    fn slot(self) -> Block<R> {
        self.0
    }

    #[inline(always)]
    fn splat(x: R) -> Self {
        Self([x; LANES])
    }

    lanewise! {
        add(other) = |a, b| a + b;
        sub(other) = |a, b| a - b;
        mul(other) = |a, b| a * b;
        div(other) = |a, b| a / b;
        min(other) = |a, b| if a < b { a } else { b };
        max(other) = |a, b| if a > b { a } else { b };
        abs() = |a, _| a.abs();
        sqrt() = |a, _| a.sqrt();
        floor() = |a, _| a.floor();
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self.mul(factor).add(term)
    }

    #[inline(always)]
    fn sums(four: [Self; 4]) -> [R; 4] {
        four.map(|Self(x)| ((x[0] + x[4]) + (x[1] + x[5])) + ((x[2] + x[6]) + (x[3] + x[7])))
    }

    #[inline(always)]
    fn round_into(self, slot: &mut [Block<i16>]) -> Self {
        let rounded = self.add(Self::constant(0.5)).floor();
        slot[0] = rounded.0.map(|x| x.into() as i16);
        rounded
    }

    #[inline(always)]
    fn no_totals() -> Block<i32> {
        [0; LANES]
    }

    #[inline(always)]
    fn add_products(mut totals: Block<i32>, [a, b]: Pair, slot: &[Block<Pair>]) -> Block<i32> {
        for (total, [x, y]) in totals.iter_mut().zip(slot[0]) {
            *total =
                total.wrapping_add(i32::from(a) * i32::from(x)).wrapping_add(i32::from(b) * i32::from(y));
        }
        totals
    }

    #[inline(always)]
    fn of_totals(totals: Block<i32>) -> Self {
        Self(totals.map(R::of_integer))
    }
}
