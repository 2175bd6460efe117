//! What exists only for programs that were written against an earlier release.

use segre_geometry::{Collineation, Field, Matrix, Space};

use crate::error::ReadError;
use crate::reading::{ReadOptions, Reading};

/// [`Reading::of_group`] without its account, and so without its warnings.
#[deprecated(since = "0.1.2", note = "use `Reading::of_group`")]
pub fn read_group(
    bytes: &[u8],
    space: &Space,
    options: &ReadOptions,
) -> Result<Vec<Collineation>, ReadError> {
    Reading::of_group(bytes, space, options).map(|reading| reading.items)
}

/// [`Reading::of_codes`] without its account, and so without its warnings.
#[deprecated(since = "0.1.2", note = "use `Reading::of_codes`")]
pub fn read_codes(bytes: &[u8], field: &Field, options: &ReadOptions) -> Result<Vec<Matrix>, ReadError> {
    Reading::of_codes(bytes, field, options).map(|reading| reading.items)
}

#[cfg(test)]
#[allow(deprecated)]
mod tests {
    use super::*;

    #[test]
    fn both_still_read() {
        let (text, space, options) = (b"100\n010\n001", Space::new(2, 3).unwrap(), ReadOptions::default());
        assert_eq!(read_codes(text, space.field(), &options).unwrap(), [Matrix::identity(3)]);
        assert_eq!(read_group(text, &space, &options).unwrap()[0].matrix(), &Matrix::identity(3));
    }
}
