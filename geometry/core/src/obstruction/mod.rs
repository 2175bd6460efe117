//! Proofs from the parameters alone that no set has them.
//!
//! Every test here is a necessary condition, in exact integers. One that does not apply says nothing.

mod sections;

use std::fmt;

use crate::{Dimensions, GraphParameters, Parameters};

/// Why no set has some parameters. It displays as the name of the proof, with the numbers that fail.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstruction {
    /// The point graph or its complement would have a negative λ or μ.
    NegativeParameter(GraphParameters),
    /// The point graph would break a Krein condition.
    Krein(GraphParameters),
    /// The point graph would have too many vertices for an eigenvalue of this multiplicity.
    AbsoluteBound(GraphParameters, i64),
    /// No hyperplane can hold this many points of the set, though some must.
    Section(u32),
    /// The dual set's parameters would not be natural numbers.
    NoDual,
    /// The dual set cannot exist.
    Dual(Parameters, Box<Obstruction>),
}

impl Parameters {
    /// A proof that no set has these parameters, if one of the quick tests gives one.
    /// They must be [feasible](crate::Space::feasible) in the space.
    pub fn obstruction(self, space: Dimensions) -> Option<Obstruction> {
        if let Some(own) = self.own_obstruction(space) {
            return Some(own);
        }
        let Some(dual) = self.dual(space) else { return Some(Obstruction::NoDual) };
        dual.own_obstruction(space).map(|reason| Obstruction::Dual(dual, Box::new(reason)))
    }

    /// Apart from its degree k, the point graph of a set has the two eigenvalues r = q·h2 − n and s = q·h1 − n. Unless
    /// it or its complement is a union of cliques, these hold for any strongly regular graph on v vertices:
    ///
    /// - λ and μ count vertices, here and in the complement;
    /// - the Krein condition (r + 1)(k + r + 2rs) ≤ (k + r)(s + 1)², and the same with r and s exchanged;
    /// - the absolute bound v ≤ f(f + 3)/2, for the multiplicity f of r, and for that of s.
    fn own_obstruction(self, space: Dimensions) -> Option<Obstruction> {
        let graph = self.point_graph(space);
        let [s, r] = [self.h1, self.h2].map(|h| i128::from(space.q) * i128::from(h) - i128::from(self.n));
        // A subspace and its complement have imprimitive graphs, to which the bounds do not apply.
        if r == 0 || s == -1 {
            return None;
        }
        if has_negative_parameter(graph) {
            return Some(Obstruction::NegativeParameter(graph));
        }
        let k = i128::from(graph.degree);
        let breaks_krein = |a: i128, b: i128| (a + 1) * (k + a + 2 * a * b) > (k + a) * (b + 1) * (b + 1);
        if breaks_krein(r, s) || breaks_krein(s, r) {
            return Some(Obstruction::Krein(graph));
        }
        // Each hyperplane gives q − 1 characters, and so as many eigenvectors.
        let of_r = self.excess(space) / i64::from(self.difference()) * (i64::from(space.q) - 1);
        let multiplicity = of_r.min(graph.vertices - 1 - of_r);
        if 2 * graph.vertices > multiplicity * (multiplicity + 3) {
            return Some(Obstruction::AbsoluteBound(graph, multiplicity));
        }
        sections::impossible_hyperplane(self, space).map(Obstruction::Section)
    }
}

fn has_negative_parameter(graph: GraphParameters) -> bool {
    [graph, complement(graph)].iter().any(|graph| graph.lambda < 0 || graph.mu < 0)
}

fn complement(GraphParameters { vertices, degree, lambda, mu }: GraphParameters) -> GraphParameters {
    let rest = vertices - 2 * degree;
    GraphParameters { vertices, degree: vertices - degree - 1, lambda: rest + mu - 2, mu: rest + lambda }
}

impl fmt::Display for Obstruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NegativeParameter(graph) if graph.lambda < 0 || graph.mu < 0 => {
                write!(f, "negative graph parameter: the graph would be {graph}")
            }
            Self::NegativeParameter(graph) => {
                write!(f, "negative graph parameter: the graph's complement would be {}", complement(*graph))
            }
            Self::Krein(graph) => write!(f, "Krein bound: the graph {graph} breaks it"),
            Self::AbsoluteBound(graph, multiplicity) => {
                write!(
                    f,
                    "absolute bound: the graph {graph} would have an eigenvalue of multiplicity {multiplicity}"
                )
            }
            Self::Section(count) => {
                write!(f, "impossible section: no hyperplane can hold {count} of the points")
            }
            Self::NoDual => write!(f, "impossible dual: its parameters would not be natural numbers"),
            Self::Dual(dual, reason) => write!(f, "impossible dual, {dual}; {reason}"),
        }
    }
}
