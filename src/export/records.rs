//! JSON Lines and CSV. They hold numbers, ids and a polynomial alone, so nothing in them needs quoting.

use std::collections::BTreeSet;

use segre_geometry::Field;
use segre_notation::field_polynomial;

use super::item::Item;
use crate::view::{json, list, text};

pub fn csv_header(has_conditions: bool) -> String {
    let more = if has_conditions { ",projective,weight_distribution" } else { "" };
    format!(
        "id,q,k,n,h1,h2,w1,w2,stabiliser,complement,partial,generator,field_polynomial,sizes_left_out{more}\n"
    )
}

/// These formats have no comments, so each record names its field, and says how the export falls short of a
/// classification.
pub(super) struct Marks {
    is_partial: bool,
    /// Whether the export may have other codes than two-weight ones. Each record then has its weight distribution, and
    /// its w1 and w2 are the least and the greatest weight.
    pub has_conditions: bool,
    /// Fields of JSON, each with a comma after it.
    json: String,
    /// Two cells: the polynomial, and the sizes left out with spaces between.
    csv: String,
}

impl Marks {
    pub fn new(
        is_partial: bool,
        has_conditions: bool,
        sizes_left_out: &BTreeSet<u32>,
        field: &Field,
    ) -> Self {
        let mut json = String::new();
        if is_partial {
            json += r#""partial":true,"#;
        }
        if !sizes_left_out.is_empty() {
            json += &format!(r#""sizes_left_out":[{}],"#, list(sizes_left_out, ","));
        }
        // Every release refuses to read a field named `polynomial`.
        let polynomial = field_polynomial(field);
        if let Some(polynomial) = &polynomial {
            json += &format!(r#""field_polynomial":"{polynomial}","#);
        }
        let csv = format!("{},{}", polynomial.unwrap_or_default(), list(sizes_left_out, " "));
        Self { is_partial, has_conditions, json, csv }
    }
}

/// Formatting each entry with `write!` would take most of the time of an export.
fn push_matrix(out: &mut Vec<u8>, item: &Item, between_entries: u8, between_rows: &[u8]) {
    for (i, row) in item.form.generator_matrix(item.space).rows().enumerate() {
        out.extend(if i == 0 { &[] } else { between_rows });
        if item.space.q() <= 10 {
            let start = out.len();
            out.resize(start + 2 * row.len(), between_entries);
            let digits = out[start..].iter_mut().step_by(2);
            digits.zip(row).for_each(|(digit, entry)| *digit = b'0' + entry.number() as u8);
        } else {
            row.iter().for_each(|entry| out.extend(entry.to_string().bytes().chain([between_entries])));
        }
        out.pop();
    }
}

pub(super) fn json_line(out: &mut Vec<u8>, item: &Item, marks: &Marks) {
    let Item { id, space, parameters: row, stabiliser, is_complement, .. } = item;
    let ([w1, w2], q, k) = (row.weights(), space.q(), space.k());
    let pairs = item.pairs.as_ref().map(|pairs| {
        format!(r#""segre":[{}],"#, list(pairs.iter().map(|pair| format!("[{},{}]", pair.a, pair.b)), ","))
    });
    let (n, h1, h2, pairs) = (row.n, row.h1, row.h2, pairs.unwrap_or_default());
    out.extend(
        format!(r#"{{"id":"{id}","q":{q},"k":{k},"n":{n},"h1":{h1},"h2":{h2},"w1":{w1},"w2":{w2},"#).bytes(),
    );
    if marks.has_conditions {
        let (is_projective, weights) =
            (item.form.greatest_multiplicity() == 1, item.form.weight_distribution(space));
        let weights = json::weight_distribution(&weights);
        out.extend(format!(r#""projective":{is_projective},"weight_distribution":{weights},"#).bytes());
    }
    let marks = &marks.json;
    out.extend(
        format!(r#""stabiliser":{stabiliser},"complement":{is_complement},{marks}{pairs}"generator":[["#)
            .bytes(),
    );
    push_matrix(out, item, b',', b"],[");
    out.extend(b"]]}\n");
}

pub(super) fn csv_row(out: &mut Vec<u8>, item: &Item, marks: &Marks) {
    let Item { id, space, parameters: row, stabiliser, is_complement, .. } = item;
    let [w1, w2] = row.weights();
    let numbers = list([space.q() as u32, space.k() as u32, row.n, row.h1, row.h2, w1, w2], ",");
    out.extend(format!("{id},{numbers},{stabiliser},{is_complement},{},", marks.is_partial).bytes());
    push_matrix(out, item, b' ', b";");
    out.push(b',');
    out.extend(marks.csv.bytes());
    if marks.has_conditions {
        let weights = text::powers(&item.form.weight_distribution(space));
        out.extend(format!(",{},0^1 {weights}", item.form.greatest_multiplicity() == 1).bytes());
    }
    out.push(b'\n');
}
