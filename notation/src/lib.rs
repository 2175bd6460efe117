//! Groups and generator matrices as text: plain rows, GAP, Magma, Sage, Orbiter, LaTeX, JSON, CSV and more.
//!
//! The reader finds the matrices, and accounts for the rest of the text. A line that could be data and is not
//! read is an error, and so is what can be read in two ways. `docs/notations.md` lists what it takes.
//! A program that has its matrices as numbers needs no text: it gives them as [`Values`].
//!
//! ```
//! use segre_geometry::Field;
//! use segre_notation::{ReadOptions, Reading};
//!
//! let text = "G = 1001\n    0101\n    0012\nMinimum distance: 2\n";
//! let reading = Reading::of_codes(text.as_bytes(), &Field::new(3)?, &ReadOptions::default())?;
//! assert_eq!(reading.items[0].row_count(), 3);
//! assert_eq!(reading.account.passed_over(), [4]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Stage | Folder | Does |
//! |---|---|---|
//! | 1 | `text` | Bytes become lines and tokens |
//! | 2 | `wrappers` | LaTeX, headers, labels and the like come off, and leave plain lines |
//! | 3 | `sorting` | Each line is data, or a declaration to check, or a remark to pass over |
//! | 4 | `rows`, `script` | The data become matrices, over the field that `meaning` keeps |
//! | 5 | `review` | The whole is checked, and the [`Account`] is made |

#![deny(missing_docs)]

mod account;
mod compat;
mod error;
mod meaning;
mod reading;
mod review;
mod rows;
mod script;
mod sorting;
mod text;
mod values;
mod wrappers;
mod write;

pub use account::Account;
#[allow(deprecated)]
pub use compat::{read_codes, read_group};
pub use error::ReadError;
pub use meaning::polynomial::field_polynomial;
pub use meaning::rows_look_like_points;
pub use reading::{ReadOptions, Reading, text_of};
pub use values::Values;
pub use write::{CodeWriter, Entry, Format, write_pairs};
