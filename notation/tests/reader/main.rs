//! The reader of groups and codes: what it takes, what it refuses, and that nothing makes it panic.

mod examples;
mod kinds;
mod properties;
mod refusals;
mod values;

use segre_geometry::{Collineation, Field, Matrix, Space};
use segre_notation::{ReadError, ReadOptions, Reading};

fn read_group(text: &[u8], space: &Space, options: &ReadOptions) -> Result<Vec<Collineation>, ReadError> {
    Ok(Reading::of_group(text, space, options)?.items)
}

fn read_codes(text: &[u8], field: &Field, options: &ReadOptions) -> Result<Vec<Matrix>, ReadError> {
    Ok(Reading::of_codes(text, field, options)?.items)
}

/// `1 0; 0 1`.
fn spelt(matrix: &Matrix) -> String {
    let row = |row: &[_]| row.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    matrix.rows().map(row).collect::<Vec<_>>().join("; ")
}

/// The generators, with ` | ` between, and ` ^e` after a semilinear one.
fn group_with(q: u64, k: u64, text: impl AsRef<[u8]>, options: &ReadOptions) -> Result<String, ReadError> {
    let generators = read_group(text.as_ref(), &Space::new(q, k).unwrap(), options)?;
    let spelt = generators.iter().map(|generator| match generator.frobenius() {
        0 => spelt(generator.matrix()),
        e => format!("{} ^{e}", spelt(generator.matrix())),
    });
    Ok(spelt.collect::<Vec<_>>().join(" | "))
}

fn codes_with(q: u64, text: impl AsRef<[u8]>, options: &ReadOptions) -> Result<String, ReadError> {
    let matrices = read_codes(text.as_ref(), &Field::new(q).unwrap(), options)?;
    Ok(matrices.iter().map(spelt).collect::<Vec<_>>().join(" | "))
}

fn group(q: u64, k: u64, text: impl AsRef<[u8]>) -> Result<String, ReadError> {
    group_with(q, k, text, &ReadOptions::default())
}

fn codes(q: u64, text: impl AsRef<[u8]>) -> Result<String, ReadError> {
    codes_with(q, text, &ReadOptions::default())
}

/// A section of real output of GAP 4.12.1.
fn gap_sample(title: &str) -> &'static str {
    let sections = include_str!("gap-samples.txt").split("## ");
    sections.filter_map(|section| section.split_once('\n')).find(|&(name, _)| name == title).unwrap().1
}
