//! Stage 1: from bytes to lines and tokens. Nothing here knows the field.

pub(crate) mod decode;
pub(crate) mod lines;
pub(crate) mod phrase;
pub(crate) mod token;
