//! Stage 1: from bytes to lines and tokens. Nothing here knows the field.

pub(crate) mod decode;
pub(crate) mod lines;
pub(crate) mod phrase;
pub(crate) mod token;

pub(crate) use lines::{DECLARATION, Line, POLYNOMIAL, Prompt, Role, is_list_of_numbers};
pub(crate) use token::{Kind, Token, has};
