//! Classes grouped by their weight distributions.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigUint;
use rayon::prelude::*;
use segre_geometry::Dimensions;
use serde_json::json;

use crate::control::Control;
use crate::error::Result;
use crate::selection::{Pages, Selection};
use crate::view::{Table, counted, json, list, text};

/// How many classes have each weight distribution. It displays as `segre export --format weights` prints it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WeightTable {
    /// By space, by length, and then by the number of words of each weight from the least on.
    pub rows: Vec<WeightRow>,
    titles: Vec<String>,
    caveats: Vec<String>,
}

/// The classes with one weight distribution.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct WeightRow {
    /// q and k.
    pub space: Dimensions,
    /// The length.
    pub n: u32,
    /// The number of codewords of each nonzero weight.
    pub weight_distribution: BTreeMap<u32, u64>,
    /// How many there are.
    pub classes: u64,
    /// The number of them with each order of stabiliser.
    pub stabilisers: BTreeMap<BigUint, u64>,
}

impl WeightTable {
    /// Reads every class, and keeps only the rows.
    pub(crate) fn of(selection: &Selection, control: &Control) -> Result<Self> {
        let (mut pages, mut counts) = (Pages::default(), BTreeMap::<_, BTreeMap<_, u64>>::new());
        while let Some(classes) = selection.page(&mut pages)? {
            control.check()?;
            let distributions = classes.par_iter().map(|class| {
                let space = selection.space_of(class)?;
                Ok(class.multiset(space)?.weight_distribution(space))
            });
            for (distribution, class) in distributions.collect::<Result<Vec<_>>>()?.into_iter().zip(classes) {
                let stabilisers = counts.entry((class.space, class.parameters.n, distribution)).or_default();
                *stabilisers.entry(class.stabiliser).or_default() += 1;
            }
        }
        let row = |((space, n, weight_distribution), stabilisers): (_, BTreeMap<_, u64>)| WeightRow {
            space,
            n,
            weight_distribution,
            classes: stabilisers.values().sum(),
            stabilisers,
        };
        Ok(Self {
            rows: counts.into_iter().map(row).collect(),
            titles: selection.titles(),
            caveats: selection.caveats(),
        })
    }

    /// The field `by_weights` of `segre solve --by-weights --json`.
    pub fn to_json(&self) -> String {
        let row = |row: &WeightRow| {
            json!({
                "q": row.space.q, "k": row.space.k, "n": row.n,
                "weight_distribution": json::weight_distribution(&row.weight_distribution),
                "classes": row.classes, "stabilisers": json::stabilisers(&row.stabilisers),
            })
        };
        serde_json::Value::from_iter(self.rows.iter().map(row)).to_string()
    }
}

impl fmt::Display for WeightTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["q", "k", "n", "weight distribution", "classes", "stabilisers"]);
        for row in &self.rows {
            let numbers = [row.space.q, row.space.k, row.n].map(|number| number.to_string());
            let counts = [
                text::powers(&row.weight_distribution),
                row.classes.to_string(),
                text::powers(&row.stabilisers),
            ];
            table.push(numbers.into_iter().chain(counts));
        }
        let classes = counted(self.rows.iter().map(|row| row.classes).sum(), "class", "classes");
        let distributions = counted(self.rows.len() as u64, "weight distribution", "weight distributions");
        let total = format!("{table}{classes}, with {distributions}.");
        writeln!(f, "{}", list(self.titles.iter().chain([&total]).chain(&self.caveats), "\n"))
    }
}
