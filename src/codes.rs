//! Describing one code, and comparing two.

use std::fmt;
use std::sync::OnceLock;

use num_bigint::BigUint;
use segre_geometry::{Canonical, ClassId, Code, Collineation, Field, Flaw, Matrix, Parameters, PointSet};
use segre_notation::field_polynomial;
use serde_json::json;

use crate::error::{Error, Result};
use crate::view::{json, list, text};

/// The most flaws that are spelled out.
const FLAWS_SHOWN: usize = 10;

/// The code over GF(q) that these rows span. The number Σ cᵢpⁱ stands for Σ cᵢzⁱ, where z is the root of Conway's
/// polynomial. [`Reading::of_codes`](crate::notation::Reading::of_codes) takes text, and other polynomials.
pub fn code_of_rows(q: u64, rows: &[impl AsRef<[u8]>]) -> Result<Code> {
    let field = Field::new(q)?;
    let length = rows.first().map_or(0, |row| row.as_ref().len());
    let mut entries = Vec::new();
    for (number, row) in (1..).zip(rows) {
        let row = row.as_ref();
        if row.len() != length {
            return Err(Error::Invalid(format!(
                "row {number} has {} entries, but row 1 has {length}",
                row.len()
            )));
        }
        for &entry in row {
            let outside = || Error::Invalid(format!("row {number}: {entry} is not in GF({q})"));
            entries.push(field.element(entry.into()).ok_or_else(outside)?);
        }
    }
    Ok(Code::new(&field, &Matrix::from_fn(rows.len(), length, |i, j| entries[i * length + j]))?)
}

/// What [`inspect`] finds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The code, which has its weights and its parameters.
    pub code: Code,
    /// The same for two codes if and only if they are equivalent, apart from zero columns.
    pub id: ClassId,
    /// The order of the stabiliser of its columns in PΓL(k,q).
    pub stabiliser: BigUint,
    /// They act on points as row vectors.
    pub stabiliser_generators: Vec<Collineation>,
    /// At first `None`. Set it from [`Database::look_up`](crate::Database::look_up) to have it displayed.
    pub holdings: Option<Holdings>,
    pub(crate) form: PointSet,
    dual: OnceLock<Option<Dual>>,
}

/// The dual of a two-intersection set: the hyperplanes that meet it in h2 points, as points of the dual space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dual {
    /// Its size and its intersection numbers.
    pub parameters: Parameters,
    /// The id of its class.
    pub id: ClassId,
}

/// What a database has of a code.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Holdings {
    /// The jobs that found its class, or `None` if the database lacks that. With no job, a find did.
    pub class: Option<Vec<u64>>,
    /// The same for the class of its complement.
    pub complement: Option<Vec<u64>>,
}

impl fmt::Display for Holdings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source = |jobs: &[u64]| match jobs {
            [] => "`segre find`".to_owned(),
            jobs => format!("job {}", list(jobs, ", ")),
        };
        match (&self.class, &self.complement) {
            (Some(jobs), _) => write!(f, "yes, from {}", source(jobs)),
            (None, Some(jobs)) => write!(f, "no, but its complement is, from {}", source(jobs)),
            (None, None) => f.write_str("no"),
        }
    }
}

/// Computes the id and the stabiliser of any linear code, whether or not it is projective or has two weights.
pub fn inspect(code: Code) -> Inspection {
    let canonical = code.canonical();
    Inspection {
        id: canonical.id(),
        stabiliser: canonical.stabiliser_order().clone(),
        stabiliser_generators: canonical.stabiliser_generators(),
        holdings: None,
        dual: OnceLock::new(),
        form: canonical.form(),
        code,
    }
}

impl Inspection {
    /// The parameters of the dual, if it is a larger maximal arc of a large plane. Its form then takes several times as
    /// long as the code's own: seconds from order 32 on.
    pub fn slow_dual(&self) -> Option<Parameters> {
        const LARGE_PLANE: u32 = 32;
        let (space, own) = (self.code.space().dimensions(), self.code.parameters()?);
        own.dual(space).filter(|dual| {
            space.k == 3 && space.q >= LARGE_PLANE && own.h1 == 0 && dual.h2 - dual.h1 > own.h2
        })
    }

    /// Spares the form of the dual, which for some maximal arcs takes far longer than the code's own. It then has none.
    pub fn leave_out_dual(&mut self) {
        self.dual = OnceLock::from(None);
    }

    /// The dual set, if the code is projective and has two weights. The first call computes a canonical form.
    pub fn dual(&self) -> Option<Dual> {
        *self.dual.get_or_init(|| {
            let space = self.code.space();
            let parameters = self.code.parameters()?.dual(space.dimensions())?;
            let known: Vec<_> = self.stabiliser_generators.iter().map(|map| map.dual(space)).collect();
            let id = Canonical::of_set_with(space, &self.code.points().dual(space), &known).id();
            Some(Dual { parameters, id })
        })
    }

    /// What keeps the matrix from being a basis of a projective two-weight code, a sentence for each.
    pub fn notes(&self) -> Vec<String> {
        flaws_in_words(&self.code)
    }

    /// What `segre inspect --json` prints.
    pub fn to_json(&self) -> String {
        let code = &self.code;
        let (space, weights) = (code.space(), code.weight_distribution());
        let mut whole = json!({
            "q": space.q(), "k": space.k(), "n": code.length(),
            "field_polynomial": field_polynomial(space.field()),
            "projective": code.is_projective(), "two_weight": weights.len() == 2, "h1": null, "h2": null,
            "weight_distribution": json::weight_distribution(&weights),
            "stabiliser": json::integer(&self.stabiliser),
            "generators": Vec::from_iter(self.stabiliser_generators.iter().map(json::collineation)),
            "id": self.id.to_string(),
            "notes": self.notes(),
        });
        if let Some(row) = code.parameters() {
            whole = json::joined(whole, json::parameters(space.dimensions(), row));
        }
        if let Some(Dual { parameters: Parameters { n, h1, h2 }, id }) = self.dual() {
            whole["dual"] = json!({"n": n, "h1": h1, "h2": h2, "id": id.to_string()});
        }
        if let Some(Holdings { class, complement }) = &self.holdings {
            whole["in_database"] = class.is_some().into();
            whole["complement_in_database"] = complement.is_some().into();
            whole["jobs"] = class.clone().unwrap_or_default().into();
        }
        whole.to_string()
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = &self.code;
        let (space, weights) = (code.space(), code.weight_distribution());
        let distance = weights.keys().next().unwrap_or(&0);
        let mut lines = vec![
            format!("Code: [{}, {}, {distance}] over GF({})", code.length(), space.k(), space.q()),
            format!("Weight distribution: 0^1 {}", text::powers(&weights)),
            format!("Projective: {}", if code.is_projective() { "yes" } else { "no" }),
            format!("Two-weight: {}", if weights.len() == 2 { "yes" } else { "no" }),
        ];
        if let Some(polynomial) = field_polynomial(space.field()) {
            lines.push(format!("Field polynomial: {polynomial} (Conway's)"));
        }
        lines.extend(self.notes());
        if let Some(row) = code.parameters() {
            lines.push(format!("Two-intersection set of {space}: {row}"));
            lines.push(format!("Point graph: {}", row.point_graph(space.dimensions())));
            lines.push(format!("Code graph: {}", row.code_graph(space.dimensions())));
        }
        lines.push(format!("Id: {}", self.id));
        if let Some(Dual { parameters, id }) = self.dual() {
            lines.push(format!("Dual set: {parameters}, with id {id}"));
        }
        if let Some(holdings) = &self.holdings {
            lines.push(format!("In the database: {holdings}"));
        }
        lines.push(format!("Stabiliser in PΓL({},{}): order {}", space.k(), space.q(), self.stabiliser));
        let generators = &self.stabiliser_generators;
        if !generators.is_empty() {
            lines.push(format!(
                "Its generators, acting on points as row vectors:\n\n{}",
                list(generators, "\n")
            ));
        }
        f.write_str(&lines.join("\n"))
    }
}

/// What keeps the matrix from being a basis of a projective two-weight code.
pub fn flaws_in_words(code: &Code) -> Vec<String> {
    let explain = |flaw: &Flaw| match *flaw {
        Flaw::DependentRow(row) => {
            format!("Row {} is dependent on the rows above it, and is left out.", row + 1)
        }
        Flaw::ZeroColumn(column) => format!("Column {} is zero, so the code is not projective.", column + 1),
        Flaw::RepeatedColumn { column, earlier } => {
            format!(
                "Column {} repeats column {}, up to a scalar, so the code is not projective.",
                column + 1,
                earlier + 1
            )
        }
    };
    let mut lines: Vec<_> = code.flaws().iter().take(FLAWS_SHOWN).map(explain).collect();
    if code.flaws().len() > FLAWS_SHOWN {
        lines.push(format!("There are {} more such rows or columns.", code.flaws().len() - FLAWS_SHOWN));
    }
    let weights = code.weight_distribution();
    match weights.iter().min_by_key(|&(_, words)| words) {
        Some((weight, _)) if weights.len() == 1 => lines.push(format!("Every nonzero word has weight {weight}, so it is a one-weight code.")),
        Some((weight, words)) if weights.len() > 2 => lines.push(format!(
            "It has {} nonzero weights, so it is not a two-weight code. The rarest is {weight}, with {words} words.",
            weights.len()
        )),
        _ => {}
    }
    lines
}

/// What [`equivalent`] finds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equivalence {
    /// This collineation maps the first code's columns, as row vectors, onto the second's. It has been checked.
    Mapped(Collineation),
    /// No collineation does, for this reason.
    Different(String),
}

/// Decides whether two codes are equivalent under PΓL(k,q).
pub fn equivalent(first: &Code, second: &Code) -> Equivalence {
    let shape = |code: &Code| (code.length(), code.space().k());
    let reason = if first.space().q() != second.space().q() {
        "their fields differ".to_owned()
    } else if shape(first) != shape(second) {
        format!("their lengths and dimensions are {:?} and {:?}", shape(first), shape(second))
    } else if first.weight_distribution() != second.weight_distribution() {
        "their weight distributions differ".to_owned()
    } else if let Some(map) = first.canonical().map_onto(&second.canonical()) {
        return Equivalence::Mapped(map);
    } else {
        "their canonical forms differ".to_owned()
    };
    Equivalence::Different(reason)
}

impl Equivalence {
    /// The collineation, if the codes are equivalent.
    pub fn map(&self) -> Option<&Collineation> {
        match self {
            Self::Mapped(map) => Some(map),
            Self::Different(_) => None,
        }
    }

    /// What `segre equivalent --json` prints.
    pub fn to_json(&self) -> String {
        match self {
            Self::Mapped(map) => {
                json::joined(json!({"equivalent": true}), json::collineation(map)).to_string()
            }
            Self::Different(reason) => json!({"equivalent": false, "reason": reason}).to_string(),
        }
    }
}

impl fmt::Display for Equivalence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mapped(map) => write!(
                f,
                "# Equivalent. This collineation maps the first code's columns, as row vectors, onto the second's (checked).\n{map}"
            ),
            Self::Different(reason) => {
                write!(f, "Not equivalent: {reason}. No collineation maps one to the other.")
            }
        }
    }
}
