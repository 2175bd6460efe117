//! `segre-geometry`.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::Arc;

use num_bigint::BigUint;
use segre_geometry::notation::*;
use segre_geometry::*;

fn functions() {
    let _: u64 = limits::MAX_FIELD_ORDER;
    let _: usize = limits::MAX_POINTS;
    let _: usize = limits::MAX_ORBITS;
    let _: usize = limits::MAX_VERTICES;
    let _: fn(&Account) -> &[String] = Account::warnings;
    let _: fn(&Account) -> &[usize] = Account::passed_over;
    let _: fn(&Account) -> &[usize] = Account::first_lines;
    let _: fn(&ReadError) -> Option<usize> = ReadError::line;
    let _: fn(&Field) -> Option<String> = field_polynomial;
    let _: fn(Format, &Space) -> CodeWriter = CodeWriter::new;
    let _: fn(CodeWriter, &str) -> CodeWriter = CodeWriter::with_variable;
    let _: fn(&CodeWriter, &mut Vec<u8>) = CodeWriter::header;
    let _: fn(&CodeWriter, &mut Vec<u8>, &str) = CodeWriter::comment;
    let _: fn(&CodeWriter, &mut Vec<u8>, &Entry<'_>) = CodeWriter::entry;
    let _: fn(&CodeWriter, &mut Vec<u8>) = CodeWriter::footer;
    let _: fn(&mut Vec<u8>, &[SegrePair]) = write_pairs;
    let _: fn(&[u8], &Space, &ReadOptions) -> Result<Reading<Collineation>, ReadError> = Reading::of_group;
    let _: fn(&[u8], &Field, &ReadOptions) -> Result<Reading<Matrix>, ReadError> = Reading::of_codes;
    let _: fn(&[u8], &Space, &ReadOptions) -> Result<Vec<Collineation>, ReadError> = read_group;
    let _: fn(&[u8], &Field, &ReadOptions) -> Result<Vec<Matrix>, ReadError> = read_codes;
    let _: fn(&[u8]) -> Result<String, ReadError> = text_of;
    let _: fn(&'static Space, &PointSet) -> Canonical<'static> = Canonical::of_set;
    let _: fn(&'static Space, &PointSet, &[Collineation]) -> Canonical<'static> = Canonical::of_set_with;
    let _: fn(&Canonical<'static>) -> PointSet = Canonical::form;
    let _: fn(&Canonical<'static>) -> ClassId = Canonical::id;
    let _: for<'a> fn(&'a Canonical<'static>) -> &'a BigUint = Canonical::stabiliser_order;
    let _: fn(&Canonical<'static>) -> Vec<Collineation> = Canonical::stabiliser_generators;
    let _: fn(&Canonical<'static>, &Canonical<'static>) -> Option<Collineation> = Canonical::map_onto;
    let _: fn(&Space, &PointSet) -> ClassId = ClassId::of_form;
    let _: fn(&Symmetry, usize) -> bool = Symmetry::is_transitive;
    let _: fn(&Field, &Matrix) -> Result<Code, Error> = Code::new;
    let _: fn(&Code) -> &Space = Code::space;
    let _: fn(&Code) -> usize = Code::length;
    let _: fn(&Code) -> &[Flaw] = Code::flaws;
    let _: fn(&Code) -> bool = Code::is_projective;
    let _: fn(&Code) -> BTreeMap<u32, u64> = Code::weight_distribution;
    let _: fn(&Code) -> Option<Parameters> = Code::parameters;
    let _: fn(&Code) -> PointSet = Code::points;
    let _: fn(&Code) -> Canonical<'_> = Code::canonical;
    let _: fn(&Space, Matrix, usize) -> Result<Collineation, Error> = Collineation::new;
    let _: fn(&Collineation) -> &Matrix = Collineation::matrix;
    let _: fn(&Collineation) -> usize = Collineation::frobenius;
    let _: fn(&Collineation, &Space, Point) -> Point = Collineation::image;
    let _: fn(&Collineation, &Space, &PointSet) -> PointSet = Collineation::image_of_set;
    let _: fn(&Space, u64) -> Result<Collineation, Error> = Collineation::singer;
    let _: fn(&Space) -> Result<Collineation, Error> = Collineation::tau;
    let _: fn(&Space, u64) -> Result<Collineation, Error> = Collineation::field_automorphism;
    let _: fn(&Collineation) -> String = Collineation::to_plain;
    let _: fn(&Collineation, &Space) -> Collineation = Collineation::dual;
    let _: fn(&Sizes, &Space, &[Parameters]) -> Result<(), Error> = Sizes::require_among;
    let _: Element = Element::ZERO;
    let _: Element = Element::ONE;
    let _: fn(Element) -> usize = Element::number;
    let _: fn(u64) -> Result<Field, Error> = Field::new;
    let _: fn(&Field) -> usize = Field::order;
    let _: fn(&Field) -> usize = Field::characteristic;
    let _: fn(&Field) -> usize = Field::degree;
    let _: fn(&Field) -> &[u32] = Field::polynomial;
    let _: fn(&Field, usize) -> Option<Element> = Field::element;
    let _: fn(&Field, i64) -> Element = Field::integer;
    let _: fn(&Field, Element, Element) -> Element = Field::add;
    let _: fn(&Field, Element, Element) -> Element = Field::mul;
    let _: fn(&Field, Element) -> Element = Field::neg;
    let _: fn(&Field, Element, Element) -> Element = Field::sub;
    let _: fn(&Field, Element) -> Option<Element> = Field::inverse;
    let _: fn(&Field, usize) -> Element = Field::exp;
    let _: fn(&Field, Element) -> Option<usize> = Field::log;
    let _: fn(&Field, Element, usize) -> Element = Field::frobenius;
    let _: fn(&Space) -> Result<(), Error> = CayleyGraph::check_size;
    let _: fn(&'static Space, &PointSet, GraphKind) -> Result<CayleyGraph<'static>, Error> = CayleyGraph::new;
    let _: fn(&CayleyGraph<'static>, usize, usize) -> bool = CayleyGraph::are_adjacent;
    let _: fn(&CayleyGraph<'static>) -> GraphInvariant = CayleyGraph::invariant;
    let _: fn(usize) -> Matrix = Matrix::identity;
    let _: fn(&Matrix) -> usize = Matrix::row_count;
    let _: fn(&Matrix) -> usize = Matrix::column_count;
    let _: fn(&Matrix, usize) -> &[Element] = Matrix::row;
    let _: fn(&Matrix) -> Matrix = Matrix::transposed;
    let _: fn(&Matrix, &Field, &Matrix) -> Matrix = Matrix::times;
    let _: fn(&Matrix, &Field) -> usize = Matrix::rank;
    let _: fn(Vec<u32>, Vec<u32>, Vec<u32>) -> Option<OrbitMatrix> = OrbitMatrix::from_parts;
    let _: fn(&OrbitMatrix) -> usize = OrbitMatrix::orbit_count;
    let _: fn(&OrbitMatrix) -> u32 = OrbitMatrix::point_count;
    let _: fn(&OrbitMatrix) -> &[u32] = OrbitMatrix::point_sizes;
    let _: fn(&OrbitMatrix) -> &[u32] = OrbitMatrix::hyperplane_sizes;
    let _: fn(&OrbitMatrix) -> &[u32] = OrbitMatrix::entries;
    let _: fn(&OrbitMatrix, usize) -> &[u32] = OrbitMatrix::row;
    let _: fn(&OrbitMatrix, Parameters, &OrbitSet) -> bool = OrbitMatrix::is_solution;
    let _: fn(&mut OrbitSet, usize) = OrbitSet::insert;
    let _: fn(&OrbitSet, usize) -> bool = OrbitSet::contains;
    let _: fn(&OrbitSet) -> Vec<u8> = OrbitSet::to_bytes;
    let _: fn(&[u8], usize) -> Option<OrbitSet> = OrbitSet::from_bytes;
    let _: fn(&Orbits, &[u8], &[u8]) -> ColouringForm = Orbits::colouring_form;
    let _: fn(&Orbits) -> Symmetry = Orbits::symmetry;
    let _: fn(&Orbits, &OrbitSet, &BigUint) -> Classified = Orbits::classify;
    let _: fn(&Orbits, &Sizes) -> Vec<Parameters> = Orbits::feasible;
    let _: fn(Arc<Space>, Vec<Collineation>) -> Result<Orbits, Error> = Orbits::new;
    let _: fn(&Orbits) -> &Arc<Space> = Orbits::space;
    let _: fn(&Orbits) -> &[Collineation] = Orbits::generators;
    let _: fn(&Orbits) -> usize = Orbits::count;
    let _: fn(&Orbits) -> &OrbitMatrix = Orbits::matrix;
    let _: fn(&Orbits, Point) -> usize = Orbits::orbit_of;
    let _: fn(&Orbits, &OrbitSet) -> PointSet = Orbits::union;
    let _: fn(&Orbits, &Matrix) -> Option<Rebased> = Orbits::rebased;
    let _: fn(&Orbits, &Matrix, Parameters) -> Option<Rebased> = Orbits::dualised;
    let _: fn(&Orbits) -> Fingerprint = Orbits::fingerprint;
    let _: fn(Dimensions) -> Vec<Dimensions> = Dimensions::reductions;
    let _: fn(Dimensions) -> Vec<Dimensions> = Dimensions::extensions;
    let _: fn(Parameters, Dimensions) -> Option<Obstruction> = Parameters::obstruction;
    let _: fn(Parameters) -> u32 = Parameters::difference;
    let _: fn(Parameters) -> [u32; 2] = Parameters::weights;
    let _: fn(Parameters, &Space) -> Parameters = Parameters::complement;
    let _: fn(Parameters, Dimensions) -> Option<Parameters> = Parameters::dual;
    let _: fn(Parameters, Dimensions) -> GraphParameters = Parameters::point_graph;
    let _: fn(Parameters, Dimensions) -> GraphParameters = Parameters::code_graph;
    let _: fn(Parameters, Dimensions) -> Vec<(Relation, Parameters)> = Parameters::relatives;
    let _: fn(Parameters, Dimensions, Dimensions) -> Parameters = Parameters::reduced;
    let _: fn(&Space, &[u8]) -> Option<PointSet> = PointSet::from_bytes;
    let _: fn(&PointSet) -> &[u8] = PointSet::as_bytes;
    let _: fn(&PointSet, Point) -> bool = PointSet::contains;
    let _: fn(&PointSet) -> usize = PointSet::size;
    let _: fn(&PointSet, &Space) -> PointSet = PointSet::complement;
    let _: fn(&PointSet, &Space) -> Vec<u32> = PointSet::intersection_numbers;
    let _: fn(&PointSet, &Space) -> Matrix = PointSet::generator_matrix;
    let _: fn(&PointSet, &Space) -> Option<Parameters> = PointSet::parameters;
    let _: fn(&PointSet, &Space) -> PointSet = PointSet::dual;
    let _: fn(&PointSet, &Space, &Space) -> Option<PointSet> = PointSet::reduced;
    let _: fn(&PointSet, &Space, &[Collineation]) -> bool = PointSet::is_invariant;
    let _: fn(&Space, u64) -> Result<Vec<PrimeSubgroup>, Error> = subgroups_of_prime_order;
    let _: fn(&Case) -> [u8; 32] = Case::identity;
    let _: fn(&Problem) -> Result<Cases, Error> = Problem::cases;
    let _: fn(&Rebased, &OrbitSet) -> OrbitSet = Rebased::original;
    let _: fn(Relation, &Space, &PointSet) -> PointSet = Relation::apply;
    let _: fn(&'static Space) -> Result<SegreVariety<'static>, SegreError> = SegreVariety::new;
    let _: fn(&SegreVariety<'static>) -> (usize, usize) = SegreVariety::grid;
    let _: fn(&SegreVariety<'static>, SegrePair) -> Result<(usize, usize), SegreError> =
        SegreVariety::position;
    let _: fn(&SegreVariety<'static>, &PointSet) -> Option<Vec<SegrePair>> = SegreVariety::pairs;
    let _: fn(&SegreVariety<'static>, &[SegrePair]) -> Result<PointSet, SegreError> = SegreVariety::point_set;
    let _: fn(Point) -> usize = Point::index;
    let _: fn(&Space, &Sizes) -> Vec<Parameters> = Space::feasible;
    let _: fn(&Space) -> Dimensions = Space::dimensions;
    let _: fn(&Space) -> Vec<u64> = Space::collineation_primes;
    let _: fn(&Space, Parameters, u64) -> Option<PointSet> = Space::union_of_spread;
    let _: fn(&Space, Parameters) -> Option<PointSet> = Space::complement_of_subspace;
    let _: fn(u64, u64) -> Result<Space, Error> = Space::new;
    let _: fn(&Space) -> &Field = Space::field;
    let _: fn(&Space) -> usize = Space::q;
    let _: fn(&Space) -> usize = Space::k;
    let _: fn(&Space) -> usize = Space::point_count;
    let _: fn(&Space) -> usize = Space::vector_count;
    let _: fn(&Space, u64) -> Point = Space::power_of_omega;
    let _: fn(&Space, Point) -> &[Element] = Space::coordinates;
    let _: fn(&Space, &[Element]) -> Option<Point> = Space::point;
    let _: fn(&Space) -> BigUint = Space::collineation_count;
    let _: fn(Arc<Space>) -> Supply = Supply::new;
    let _: fn(&Supply) -> &Arc<Space> = Supply::space;
    let _: fn(&Supply, &[Vec<Collineation>], usize, &[Parameters], u64) -> Vec<Drawn> = Supply::draw;

    let _ = |field: Field| -> Vec<Element> { field.elements().clone().collect() };
    let _ = |space: Space| -> Vec<Point> { PointSet::new(&space, space.points()).points().collect() };
    let _ = || -> Option<usize> {
        Matrix::from_fn(1, 1, |_, _| Element::ONE).rows().next().map(<[Element]>::len)
    };
    let _ = || -> Vec<usize> { OrbitSet::from_iter([0]).orbits().collect() };
    let _ = |graph: CayleyGraph| -> std::io::Result<()> { graph.write_graph6(&mut Vec::new()) };
}

fn types() {
    literal!(
        Entry { id: &'static str, parameters: Parameters, stabiliser: &'static str, generator: &'static
        Matrix }
    );
    exactly!(Format: Plain, Gap, Magma, Sage);
    literal!(ReadOptions { transpose: bool, polynomial: Option<String> });
    readable!(Reading<Matrix> { items: Vec<Matrix>, account: Account });
    let _: fn([u8; 16]) -> ClassId = ClassId;
    readable!(Classified {
        id: ClassId,
        form: PointSet,
        stabiliser: BigUint,
        orbit_key: OrbitKey,
        orbit_length: BigUint
    });
    readable!(ColouringForm { key: [u8; 16], stabiliser: Symmetry });
    let _: fn([u8; 16]) -> OrbitKey = OrbitKey;
    readable!(Symmetry { order: BigUint, generators: Vec<Vec<u16>> });
    exactly!(Flaw: DependentRow(usize), ZeroColumn(usize), RepeatedColumn { column: usize, earlier: usize });
    variants!(
        Error: NotPrimePower(u64), FieldTooLarge(u64), DimensionTooSmall(u64), TooManyPoints { q: u64,
        k: u64 }, TooManyOrbits(usize), TooManyVertices(usize), NotSingerDivisor { order: u64, points: usize
        }, TauNeedsSixDimensions(usize), ZeroOrder, NotPrime(u64), Singular { rank: usize, k: usize },
        Misshapen { rows: usize, columns: usize, k: usize }, InfeasibleSize { size: u64, reason: String }
    );
    exactly!(Sizes: All, UpTo(u64), Only(Vec<u64>));
    exactly!(GraphKind: Point, Code);
    variants!(
        Obstruction: NegativeParameter(GraphParameters), Krein(GraphParameters),
        AbsoluteBound(GraphParameters, i64), Section(u32), NoDual, Dual(Parameters, Box<Obstruction>)
    );
    literal!(Dimensions { q: u32, k: u32 });
    literal!(GraphParameters { vertices: i64, degree: i64, lambda: i64, mu: i64 });
    literal!(Parameters { n: u32, h1: u32, h2: u32 });
    readable!(PrimeSubgroup {
        generator: Collineation,
        description: String,
        fixed_points: usize,
        orbit_count: usize
    });
    literal!(Case { label: String, orbits: Orbits, rows: Vec<Parameters> });
    readable!(Cases { searched: Vec<Case>, not_searched: Vec<String> });
    exactly!(Prescribed: Group { label: String, generators: Vec<Collineation> }, PrimeOrder(u64));
    literal!(Problem { space: Arc<Space>, prescribed: Prescribed, sizes: Sizes });
    readable!(Rebased { orbits: Orbits });
    variants!(Relation: Complement, Dual, DualComplement);
    variants!(
        SegreError: WrongDimension(usize), NoTransversal(usize), OutOfRange { exponent: u64, last: u64 },
        NotInCubicSubfield { a: u64, step: u64 }, NotInQuadraticSubfield { b: u64, step: u64 }, Repeated {
        pair: SegrePair, earlier: SegrePair }
    );
    literal!(SegrePair { a: u64, b: u64 });
    readable!(Drawn { family: String, orbits: Orbits });
    let _: fn(u64) -> Fingerprint = Fingerprint;
}

fn traits() {
    implements!(Account: Send, Sync, Debug, Clone, Eq, Display);
    implements!(ReadError: Send, Sync, Clone, Eq, std::error::Error);
    implements!(CodeWriter: Send, Sync, Debug, Clone);
    implements!(Entry<'static>: Send, Sync, Debug, Copy);
    implements!(Format: Send, Sync, Debug, Copy, Eq);
    implements!(ReadOptions: Send, Sync, Debug, Clone, Default, Eq);
    implements!(Reading<Matrix>: Send, Sync, Debug, Clone, Eq);
    implements!(Canonical<'static>: Send, Sync);
    implements!(ClassId: Send, Sync, Debug, Copy, Ord, Hash, Display);
    implements!(Classified: Send, Sync, Debug, Clone, Eq);
    implements!(ColouringForm: Send, Sync, Debug, Clone, Eq);
    implements!(OrbitKey: Send, Sync, Debug, Copy, Ord, Hash);
    implements!(Symmetry: Send, Sync, Debug, Clone, Eq);
    implements!(Code: Send, Sync, Debug);
    implements!(Flaw: Send, Sync, Debug, Copy, Eq);
    implements!(Collineation: Send, Sync, Debug, Clone, Eq, Display);
    implements!(Error: Send, Sync, Clone, Eq, std::error::Error);
    implements!(Sizes: Send, Sync, Debug, Clone, Eq);
    implements!(Element: Send, Sync, Debug, Copy, Default, Ord, Hash, Display);
    implements!(Field: Send, Sync, Clone, Debug);
    implements!(CayleyGraph<'static>: Send, Sync);
    implements!(GraphInvariant: Send, Sync, Debug, Copy, Ord, Hash);
    implements!(GraphKind: Send, Sync, Debug, Copy, Eq);
    implements!(Matrix: Send, Sync, Debug, Clone, Eq, Hash);
    implements!(Obstruction: Send, Sync, Debug, Clone, Eq, Display);
    implements!(OrbitMatrix: Send, Sync, Debug, Clone, Eq);
    implements!(OrbitSet: Send, Sync, Debug, Copy, Default, Ord, Hash, FromIterator<usize>);
    implements!(Orbits: Send, Sync, Debug);
    implements!(Dimensions: Send, Sync, Debug, Copy, Ord, Hash, Display);
    implements!(GraphParameters: Send, Sync, Debug, Copy, Eq, Display);
    implements!(Parameters: Send, Sync, Debug, Copy, Ord, Hash, Display);
    implements!(PointSet: Send, Sync, Debug, Clone, Ord, Hash);
    implements!(PrimeSubgroup: Send, Sync, Debug, Clone);
    implements!(Case: Send, Sync, Debug);
    implements!(Cases: Send, Sync, Debug, Default);
    implements!(Prescribed: Send, Sync, Debug, Clone);
    implements!(Problem: Send, Sync, Debug, Clone);
    implements!(Rebased: Send, Sync);
    implements!(Relation: Send, Sync, Debug, Copy, Eq, Hash, Display);
    implements!(SegreError: Send, Sync, Clone, Eq, std::error::Error);
    implements!(SegrePair: Send, Sync, Debug, Copy, Ord, Hash, Display);
    implements!(SegreVariety<'static>: Send, Sync, Debug, Copy);
    implements!(Point: Send, Sync, Debug, Copy, Ord, Hash);
    implements!(Space: Send, Sync, Display, Debug);
    implements!(Drawn: Send, Sync, Debug);
    implements!(Fingerprint: Send, Sync, Debug, Copy, Eq, Hash);
    implements!(Supply: Send, Sync);
}
