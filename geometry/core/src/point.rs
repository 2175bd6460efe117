//! The points of a space.

/// The point ωⁱ of a [`Space`](crate::Space).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point(pub(crate) u32);

impl Point {
    /// The exponent i, below the number of points.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
