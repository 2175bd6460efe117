//! Stage 4, for data that is laid out in rows: from a line to its entries, and from rows to matrices.

pub(crate) mod layout;
pub(crate) mod printed;
pub(crate) mod row;
