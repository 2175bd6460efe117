//! What there is to search: the feasible parameters, and the subgroups of prime order.

use std::fmt;

use segre_geometry::limits::MAX_ORBITS;
use segre_geometry::{Dimensions, Parameters, PrimeSubgroup, Sizes, Space, subgroups_of_prime_order};
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::view::{Scope, Table, counted, json, list, text};

/// The rows that pass the known conditions for a set. It displays as `segre params` prints it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FeasibleRows {
    listings: Vec<Listing>,
    not_searched: Vec<String>,
}

#[derive(Debug, Clone)]
struct Listing {
    space: Dimensions,
    /// The group and its number of orbits. Without one, only the conditions of the space apply.
    group: Option<(String, usize)>,
    rows: Vec<Parameters>,
    scope: Scope,
}

impl FeasibleRows {
    /// The rows that each job of the problem would search.
    pub fn of_problem(problem: &Problem) -> Result<Self> {
        if !problem.conditions.is_two_weight() {
            return Err(Error::invalid(
                "feasible parameters are listed only for projective two-weight codes: `segre estimate` lists the sizes of any problem",
            ));
        }
        let (space, cases) = (problem.geometry.space.dimensions(), problem.cases()?);
        let listings = cases.searched.into_iter().map(|case| Listing {
            space,
            scope: Scope::of_rows(space, &case.rows, &case.orbits.feasible(&Sizes::All)),
            group: Some((case.label, case.orbits.count())),
            rows: case.rows,
        });
        Ok(Self { listings: listings.collect(), not_searched: cases.not_searched })
    }

    /// The rows of a space, whatever the group.
    pub fn of_space(space: &Space, sizes: &Sizes) -> Result<Self> {
        let rows = space.feasible(sizes);
        sizes.require_among(space, &rows)?;
        let scope = Scope::of_rows(space.dimensions(), &rows, &space.feasible(&Sizes::All));
        let listing = Listing { space: space.dimensions(), group: None, rows, scope };
        Ok(Self { listings: vec![listing], not_searched: Vec::new() })
    }

    /// What `segre params --json` prints.
    pub fn to_json(&self) -> String {
        let jobs: Vec<_> = self.listings.iter().map(Listing::json).collect();
        json!({"jobs": jobs, "not_searched": self.not_searched}).to_string()
    }
}

impl fmt::Display for FeasibleRows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let not_searched = self.not_searched.iter().map(text::not_searched);
        f.write_str(&list(self.listings.iter().map(Listing::text).chain(not_searched), "\n"))
    }
}

impl Listing {
    fn json(&self) -> Value {
        let (group, orbits) = self.group.clone().unzip();
        let results = Vec::from_iter(self.rows.iter().map(|&row| json::parameters(self.space, row)));
        json!({
            "q": self.space.q, "k": self.space.k, "group": group, "orbits": orbits, "results": results,
            "sizes_left_out": self.scope.sizes_left_out(),
        })
    }

    fn text(&self) -> String {
        let Self { space, group, rows, scope } = self;
        let mut table = Table::new(text::PARAMETER_COLUMNS.into_iter().chain(["code"]));
        for &row in rows {
            let code = format!("[{}, {}, {}]", row.n, space.k, row.weights()[0]);
            table.push(text::parameter_cells(*space, row).chain([code]));
        }
        let group = group.as_ref().map(|(label, orbits)| format!(", group {label}, {orbits} orbits"));
        let body = match (rows.is_empty(), scope.is_whole()) {
            (false, _) => &table.to_string(),
            (true, true) => {
                "No parameters are feasible, apart from those of subspaces and their complements.\n"
            }
            (true, false) => "None of the chosen sizes is feasible. Subspaces are not listed.\n",
        };
        format!("{space}{}, {}\n{body}", group.unwrap_or_default(), scope.phrase())
    }
}

/// The conjugacy classes of subgroups of prime order in PΓL(k,q). It displays as `segre groups` prints it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PrimeSubgroups {
    space: Dimensions,
    /// Each with its order.
    subgroups: Vec<(u64, PrimeSubgroup)>,
}

impl PrimeSubgroups {
    /// Those of one order, or with `None` of every prime that divides the order of the group.
    pub fn new(space: &Space, prime: Option<u64>) -> Result<Self> {
        let mut subgroups = Vec::new();
        for prime in prime.map_or_else(|| space.collineation_primes(), |prime| vec![prime]) {
            subgroups.extend(subgroups_of_prime_order(space, prime)?.into_iter().map(|group| (prime, group)));
        }
        Ok(Self { space: space.dimensions(), subgroups })
    }

    /// What `segre groups --json` prints, with a generator of each.
    pub fn to_json(&self) -> String {
        let group = |(order, group): &(u64, PrimeSubgroup)| {
            json!({
                "order": order, "orbits": group.orbit_count, "fixed_points": group.fixed_points,
                "searchable": group.orbit_count <= MAX_ORBITS,
                "description": group.description, "generator": json::collineation(&group.generator),
            })
        };
        let groups = Vec::from_iter(self.subgroups.iter().map(group));
        json!({"q": self.space.q, "k": self.space.k, "classes": groups.len(), "groups": groups}).to_string()
    }
}

impl fmt::Display for PrimeSubgroups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["order", "orbits", "fixed points", "searchable", "generator"]);
        for (order, group) in &self.subgroups {
            table.push([
                order.to_string(),
                group.orbit_count.to_string(),
                group.fixed_points.to_string(),
                if group.orbit_count <= MAX_ORBITS { "yes" } else { "no" }.to_owned(),
                group.description.clone(),
            ]);
        }
        let count = counted(self.subgroups.len() as u64, "conjugacy class", "conjugacy classes");
        write!(f, "{table}{count} of subgroups in PΓL({},{}).", self.space.k, self.space.q)
    }
}
