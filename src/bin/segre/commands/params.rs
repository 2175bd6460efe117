//! `segre params` and `segre groups`: what there is to search.

use anyhow::{Context, Result};
use segre::internal::{Scope, Table, counted, json, list, text};
use segre_geometry::limits::MAX_ORBITS;
use segre_geometry::{Dimensions, Parameters, Sizes, subgroups_of_prime_order};
use serde_json::json;

use crate::args::{ProblemArgs, SpaceArgs, prime_of};
use crate::output;

#[derive(Debug, clap::Args)]
#[command(mut_arg("groups", |arg| arg.required(false)))]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

struct Listing {
    space: Dimensions,
    /// The group and its number of orbits. Without one, only the conditions of the space apply.
    group: Option<(String, usize)>,
    rows: Vec<Parameters>,
    scope: Scope,
}

pub fn run(args: &Args) -> Result<()> {
    let (mut listings, mut not_searched) = (Vec::new(), Vec::new());
    if args.problem.has_group() {
        let problem = args.problem.problem()?;
        let cases = problem.cases()?;
        not_searched = cases.not_searched;
        for case in cases.searched {
            let group = Some((case.label, case.orbits.count()));
            let space = problem.space.dimensions();
            let scope = Scope::of_rows(space, &case.rows, &case.orbits.feasible(&Sizes::All));
            listings.push(Listing { space, group, rows: case.rows, scope });
        }
    } else {
        let (space, sizes) = (args.problem.space()?, args.problem.sizes());
        let rows = space.feasible(&sizes);
        sizes.require_among(&space, &rows)?;
        let scope = Scope::of_rows(space.dimensions(), &rows, &space.feasible(&Sizes::All));
        listings.push(Listing { space: space.dimensions(), group: None, rows, scope });
    }

    if args.json {
        let job = |Listing { space, group, rows, scope }: &Listing| {
            let (group, orbits) = group.clone().unzip();
            let results = Vec::from_iter(rows.iter().map(|&row| json::parameters(*space, row)));
            json!({
                "q": space.q, "k": space.k, "group": group, "orbits": orbits, "results": results,
                "sizes_left_out": scope.sizes_left_out(),
            })
        };
        return output::print(
            json!({"jobs": Vec::from_iter(listings.iter().map(job)), "not_searched": not_searched}),
        );
    }
    let describe = |Listing { space, group, rows, scope }: &Listing| {
        let mut table = Table::new(text::PARAMETER_COLUMNS.into_iter().chain(["code"]));
        for &row in rows {
            table.push(text::parameter_cells(*space, row).chain([format!(
                "[{}, {}, {}]",
                row.n,
                space.k,
                row.weights()[0]
            )]));
        }
        let group = group
            .as_ref()
            .map(|(label, orbits)| format!(", group {label}, {orbits} orbits"))
            .unwrap_or_default();
        let body = match (rows.is_empty(), scope.is_whole()) {
            (false, _) => table.to_string(),
            (true, true) => {
                "No parameters are feasible, apart from those of subspaces and their complements.\n"
                    .to_owned()
            }
            (true, false) => "None of the chosen sizes is feasible. Subspaces are not listed.\n".to_owned(),
        };
        format!("{space}{group}, {}\n{body}", scope.phrase())
    };
    output::print(list(
        listings.iter().map(describe).chain(not_searched.iter().map(text::not_searched)),
        "\n",
    ))
}

#[derive(Debug, clap::Args)]
pub struct GroupsArgs {
    #[command(flatten)]
    space: SpaceArgs,
    /// Only subgroups of this order [default: every prime that divides the order of PΓL(k,q)]
    #[arg(long, value_name = "P")]
    prime: Option<u64>,
    /// The same as --prime P
    #[arg(long, value_name = "prime:P", conflicts_with = "prime")]
    group: Option<String>,
    /// Print JSON, with a generator of each subgroup
    #[arg(long)]
    json: bool,
}

pub fn groups(args: &GroupsArgs) -> Result<()> {
    let space = args.space.space()?;
    let named = args
        .group
        .as_ref()
        .map(|group| prime_of(group).context("--group must be prime:P here")?)
        .transpose()?;
    let primes = args.prime.or(named).map_or_else(|| space.collineation_primes(), |prime| vec![prime]);
    let mut table = Table::new(["order", "orbits", "fixed points", "searchable", "generator"]);
    let mut listed = Vec::new();
    for prime in primes {
        for subgroup in subgroups_of_prime_order(&space, prime)? {
            let (orbits, fixed, searchable) =
                (subgroup.orbit_count, subgroup.fixed_points, subgroup.orbit_count <= MAX_ORBITS);
            let numbers = [prime as usize, orbits, fixed].map(|number| number.to_string());
            table.push(
                numbers
                    .into_iter()
                    .chain([if searchable { "yes" } else { "no" }.to_owned(), subgroup.description.clone()]),
            );
            listed.push(json!({
                "order": prime, "orbits": orbits, "fixed_points": fixed, "searchable": searchable,
                "description": subgroup.description, "generator": json::collineation(&subgroup.generator),
            }));
        }
    }
    if args.json {
        return output::print(
            json!({"q": space.q(), "k": space.k(), "classes": listed.len(), "groups": listed}),
        );
    }
    let count = counted(listed.len() as u64, "conjugacy class", "conjugacy classes");
    output::print(format_args!("{table}{count} of subgroups in PΓL({},{}).", space.k(), space.q()))
}
