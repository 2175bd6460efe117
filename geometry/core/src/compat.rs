//! What exists only for programs that were written against an earlier release.

use crate::Collineation;

impl Collineation {
    /// The plain notation, with a line break after each line.
    #[deprecated(since = "0.1.2", note = "use `to_string`")]
    pub fn to_plain(&self) -> String {
        self.to_string()
    }
}

#[cfg(test)]
mod tests {
    use crate::{Collineation, Matrix, Space};

    #[test]
    #[allow(deprecated)]
    fn a_collineation_keeps_its_plain_notation() {
        let map = Collineation::new(&Space::new(4, 3).unwrap(), Matrix::identity(3), 1).unwrap();
        assert_eq!(map.to_plain(), "frobenius 1\n1 0 0\n0 1 0\n0 0 1\n");
    }
}
