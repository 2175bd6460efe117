//! The numbers that the search computes in, and the blocks in which they lie in memory.

use std::ops::{Add, Div, Mul, Neg, Sub};

pub(crate) const LANES: usize = 8;

pub(crate) type Block<R> = [R; LANES];

/// Two neighbouring entries of a matrix of 16-bit integers. One instruction multiplies both, and adds the products.
pub(crate) type Pair = [i16; 2];

/// f32 or f64.
pub(crate) trait Real:
    Copy
    + Default
    + Send
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Into<f64>
    + 'static
{
    const ROUNDOFF: f64;
    fn of(x: f64) -> Self;
    fn of_integer(x: i32) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
}

macro_rules! real {
    ($float:ty) => {
        impl Real for $float {
            const ROUNDOFF: f64 = <$float>::EPSILON as f64 / 2.0;
            #[inline(always)]
            fn of(x: f64) -> Self {
                x as Self
            }
            #[inline(always)]
            fn of_integer(x: i32) -> Self {
                x as Self
            }
            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                self.sqrt()
            }
            #[inline(always)]
            fn floor(self) -> Self {
                self.floor()
            }
        }
    };
}
real!(f32);
real!(f64);
