//! The library's errors as Python's exceptions.

use pyo3::prelude::*;
use segre::Error;

pyo3::import_exception!(segre.errors, SegreError);
pyo3::import_exception!(segre.errors, InputError);
pyo3::import_exception!(segre.errors, DatabaseError);
pyo3::import_exception!(segre.errors, Cancelled);

/// The library's advice names the command line's flags. These are the arguments that do the same.
const ARGUMENTS: [(&str, &str); 10] = [
    ("--max-size", "max_size="),
    ("--stop-after", "stop_after="),
    ("--two-weight", "two_weight=True"),
    ("--transpose", "transpose=True"),
    ("--polynomial", "polynomial="),
    ("--group", "group"),
    ("--size", "size"),
    ("--job", "jobs="),
    ("--q", "q"),
    ("--k", "k"),
];

pub fn in_pythons_words(message: &str) -> String {
    ARGUMENTS.iter().fold(message.to_owned(), |message, (flag, argument)| message.replace(flag, argument))
}

pub fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        error @ (Error::Geometry(_) | Error::Read(_) | Error::Invalid(_)) => {
            InputError::new_err(in_pythons_words(&error.to_string()))
        }
        Error::Database(error) => DatabaseError::new_err(error.to_string()),
        Error::Io(error) => error.into(),
        Error::Cancelled => Cancelled::new_err("the call was cancelled before it had a result"),
        error => SegreError::new_err(error.to_string()),
    }
}
