//! The name of the list in a script. It is written as code, so it must be a name and nothing more.

use crate::error::{Error, Result};

/// What the scripts themselves use.
const USED: &str = "K a w GF Z Add Append CodeRecord Matrix matrix dict Integer";

/// The keywords of GAP, Magma and Python that are a plausible choice, or that two of them share.
const KEYWORDS: &str = "False None True and as assert break by case cat class continue def del diff div do elif else \
    end eq except exists false fi finally for forall from function global if import in is join lambda load local meet \
    mod not od or pass print quit raise read rec repeat return save select subset then time to true try until when \
    where while with yield";

pub(super) fn check(name: &str) -> Result<()> {
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    if !is_name {
        return Err(Error::Invalid(format!(
            "the variable {name:?} is not a name: give a letter, and then letters, digits or _"
        )));
    }
    if USED.split(' ').chain(KEYWORDS.split(' ')).any(|taken| taken == name) {
        return Err(Error::Invalid(format!(
            "the variable {name} has a meaning in the script: choose another"
        )));
    }
    Ok(())
}
