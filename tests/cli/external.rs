//! Checks against other people's programs, from Debian's packages.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use num_bigint::BigUint;
use segre_geometry::{Element, Field, PointSet, Space};
use serde_json::json;

use crate::codes::{columns, matrix};
use crate::publish::lines;
use crate::support::reference::{assert_table, problem};
use crate::support::{Folder, PAPER, items, repository};

fn gap(folder: &Folder, script: &str) -> String {
    folder.write("script.g", format!("SizeScreen([4000, 24]);;\n{script}\nQUIT;\n"));
    folder.shell("gap -q -b --quitonbreak -o 4g < script.g").expect(0).stdout
}

#[test]
#[ignore = "needs GAP"]
fn fields_and_singer_cycles_are_on_gaps_conway_polynomials() {
    let (mut script, mut expected) = (String::new(), String::new());
    for field in (2..=256).flat_map(Field::new) {
        let (q, p, e) = (field.order(), field.characteristic(), field.degree());
        writeln!(
            script,
            "Print(List(CoefficientsOfUnivariatePolynomial(ConwayPolynomial({p}, {e})), IntFFE), \"\\n\");"
        )
        .unwrap();
        writeln!(expected, "{:?}", field.polynomial()).unwrap();
        for space in (3..17).flat_map(|k| Space::new(q as u64, k)) {
            // The last row of the Singer matrix is ω^k, in the basis 1, ω, ….
            let (k, cycle) = (
                space.k(),
                segre_geometry::Collineation::singer(&space, space.point_count() as u64).unwrap(),
            );
            let terms = cycle
                .matrix()
                .row(k - 1)
                .iter()
                .enumerate()
                .filter_map(|(i, &x)| Some(format!("Z({q})^{} * w^{i}", field.log(x)?)));
            writeln!(
                script,
                "w := Z({p}, {});; Print(w^{k} = {}, \"\\n\");",
                e * k,
                terms.collect::<Vec<_>>().join(" + ")
            )
            .unwrap();
            expected += "true\n";
        }
    }
    assert_eq!(gap(&Folder::new(), &script).replace(' ', ""), expected.replace(' ', ""));
}

#[test]
#[ignore = "needs GAP"]
fn the_classes_of_subgroups_agree_with_gap() {
    let folder = Folder::new();
    for (q, k) in [
        (2, 3),
        (2, 4),
        (2, 5),
        (2, 6),
        (3, 3),
        (3, 4),
        (4, 3),
        (4, 4),
        (5, 3),
        (5, 4),
        (7, 3),
        (8, 3),
        (9, 3),
        (11, 3),
    ] {
        let script = format!(
            "F := GF({q});; points := NormedRowVectors(F^{k});;
             G := ClosureGroup(Action(GL({k}, {q}), points, OnLines), PermList(List(points, x -> Position(points, List(x, c -> c^Characteristic(F))))));;
             conjugate := {{g, h}} -> CycleStructurePerm(g) = CycleStructurePerm(h)
               and ForAny([1 .. Order(g) - 1], e -> IsConjugate(G, g^e, h));;
             cyclic := [];; g := ();;
             for p in PrimeDivisors(Size(G)) do for g in List(ConjugacyClasses(SylowSubgroup(G, p)), Representative) do
               if Order(g) = p and not ForAny(cyclic, h -> conjugate(g, h)) then Add(cyclic, g); fi;
             od; od;
             Print(SortedList(List(cyclic, g -> [Order(g), Length(points) - NrMovedPoints(g)])));"
        );
        let listed = folder.json(&format!("groups --q {q} --k {k}"));
        let mut ours: Vec<_> = items(&listed["groups"])
            .iter()
            .map(|group| ["order", "fixed_points"].map(|key| group[key].as_u64().unwrap()))
            .collect();
        ours.sort_unstable();
        assert_eq!(
            serde_json::from_str::<Vec<[u64; 2]>>(&gap(&folder, &script)).unwrap(),
            ours,
            "q = {q}, k = {k}"
        );
    }
}

#[test]
#[ignore = "needs GAP with GUAVA"]
fn guava_confirms_the_weights_of_an_export() {
    for problem in [
        "--q 3 --k 6 --group tau --max-size 91",
        "--q 4 --k 4 --group singer:5",
        "--q 9 --k 3 --group singer:7",
    ] {
        let folder = Folder::new();
        folder.ok(&format!("solve {problem}"));
        folder.ok("export --db segre.db --format gap --output codes.g");
        let classes = lines(&folder.ok("export --db segre.db --format jsonl"));
        let script = format!(
            "LoadPackage(\"guava\", false);; Read(\"codes.g\");
             Print(List(codes, c -> PositionsProperty(WeightDistribution(GeneratorMatCode(c.generator, GF({}))), x -> x > 0) - 1));",
            classes[0]["q"]
        );
        let expected: Vec<_> = classes.iter().map(|class| json!([0, class["w1"], class["w2"]])).collect();
        assert_eq!(serde_json::from_str::<Vec<serde_json::Value>>(&gap(&folder, &script)).unwrap(), expected);
    }
}

/// The point–hyperplane graph with the set as a colour, as input for dreadnaut.
fn incidence_graph(space: &Space, set: &PointSet, incidences: &str) -> String {
    let v = space.point_count();
    let cell = |inside| {
        space
            .points()
            .filter(|&point| set.contains(point) == inside)
            .map(|point| format!("{} ", point.index()))
            .collect::<String>()
    };
    format!("n={} g {incidences}. f=[{}|{}|{v}:{}] x z\n", 2 * v, cell(true), cell(false), 2 * v - 1)
}

#[test]
#[ignore = "needs nauty"]
fn nauty_agrees_on_classes_and_stabilisers() {
    let mut total = 0;
    for (case, filter) in [
        ("pg5-3-order7", "--min-stabiliser 8"),
        ("pg5-3-order13-a", ""),
        ("pg5-3-order11", ""),
        ("pg2-16-order7", ""),
        ("pg5-2-trivial", ""),
        ("pg3-4-order5", ""),
        ("pg7-2-order17", ""),
    ] {
        let folder = Folder::new();
        folder.ok(&format!("solve {}", problem(case)));
        let classes = lines(&folder.ok(&format!("export --db segre.db --format jsonl {filter}")));
        let space = Space::new(classes[0]["q"].as_u64().unwrap(), classes[0]["k"].as_u64().unwrap()).unwrap();
        let (field, v) = (space.field(), space.point_count());
        let vectors: Vec<_> = space.points().map(|point| space.coordinates(point)).collect();
        let is_on = |x: &[Element], u: &[Element]| {
            x.iter().zip(u).fold(Element::ZERO, |sum, (&x, &u)| field.add(sum, field.mul(x, u)))
                == Element::ZERO
        };
        let neighbours = |x: &&[Element]| {
            (0..v).filter(|&j| is_on(x, vectors[j])).map(|j| format!("{} ", v + j)).collect::<String>()
                + ";\n"
        };
        let incidences: String = vectors.iter().map(neighbours).collect();
        let graph = |class: &serde_json::Value| {
            incidence_graph(
                &space,
                &columns(&space, &matrix(&class["generator"].to_string(), field)),
                &incidences,
            )
        };
        folder.write("graphs", format!("At c -a -m\n{}", classes.iter().map(graph).collect::<String>()));
        let output = folder.shell("dreadnaut < graphs").expect(0).stdout;

        let orders: Vec<f64> = output
            .split("grpsize=")
            .skip(1)
            .map(|rest| rest.split(';').next().unwrap().parse().unwrap())
            .collect();
        let exact = |class: &serde_json::Value| {
            class["stabiliser"].to_string().parse::<BigUint>().unwrap().to_string().parse::<f64>().unwrap()
        };
        assert_eq!(orders, classes.iter().map(exact).collect::<Vec<_>>(), "{case}");
        let hashes = output.lines().filter(|line| line.starts_with('['));
        assert_eq!(
            hashes
                .zip(&classes)
                .map(|(hash, class)| (hash, class["n"].as_u64()))
                .collect::<BTreeSet<_>>()
                .len(),
            classes.len(),
            "{case}"
        );
        total += classes.len();
    }
    assert!(total >= 500);
}

#[test]
#[ignore = "needs nauty"]
fn nauty_reads_the_graphs_and_agrees_on_which_coincide() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER} --size 56 --db hill.db"));
    let counted = folder
        .shell("$SEGRE export --db hill.db --format graph6 | nauty-countg -q -1 --ndDT")
        .expect(0)
        .stdout;
    // n, the least and greatest degree, and the triangles, which are nkλ/6.
    assert!(counted.starts_with("729 112 112 13608"), "{counted}");
    let matrix =
        folder.shell("$SEGRE export --db hill.db --format graph6 | nauty-showg -aq").expect(0).stdout;
    let rows: Vec<_> = matrix.lines().filter(|line| line.len() == 729).map(str::as_bytes).collect();
    let common = |b: usize| (0..729).filter(|&c| rows[5][c] == b'1' && rows[b][c] == b'1').count();
    assert_eq!(
        (0..729).map(|b| (rows[5][b], common(b))).collect::<BTreeSet<_>>(),
        [(b'0', 20), (b'0', 112), (b'1', 1)].into()
    );

    folder.ok("solve --q 2 --k 6 --group trivial");
    let classes = lines(&folder.ok("export --db segre.db --format jsonl"));
    for graph in ["point", "code"] {
        let forms = folder
            .shell(&format!("$SEGRE export --db segre.db --format graph6 --graph {graph} | nauty-labelg -q"))
            .expect(0)
            .stdout;
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        forms
            .lines()
            .zip(&classes)
            .for_each(|(form, class)| groups.entry(form).or_default().push(class["id"].clone()));
        let census = folder.json(&format!("graphs --db segre.db --graph {graph}"));
        assert_eq!(census["graphs"], groups.len());
        let coinciding: BTreeSet<_> =
            groups.into_values().filter(|ids| ids.len() > 1).map(|ids| json!(ids).to_string()).collect();
        assert_eq!(
            items(&census["coinciding"]).iter().map(ToString::to_string).collect::<BTreeSet<_>>(),
            coinciding
        );
    }
}

#[test]
#[ignore = "needs GLPK"]
fn glpk_solves_a_model_to_a_two_weight_code() {
    let folder = Folder::new();
    for (q, rest) in [
        (4, "--k 4 --group singer:5 --size 25"),
        (2, "--k 8 --group singer:17"),
        (3, "--k 5 --group singer:11 --include-first-orbit"),
    ] {
        let model = folder.ok(&format!("model --q {q} {rest}"));
        folder.write("model.lp", &model);
        folder.shell("glpsol --lp model.lp -o solution").expect(0);
        let solution = folder.read("solution");
        let cells = solution.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let chosen: Vec<_> = cells
            .filter(|cells| cells.get(2..4) == Some(&["*", "1"]))
            .map(|cells| format!("\\ {}: ", cells[1]))
            .collect();
        let points = model.lines().filter_map(|line| chosen.iter().find_map(|key| line.strip_prefix(key)));
        folder.write("points", points.collect::<Vec<_>>().join("\n"));
        assert_eq!(folder.json(&format!("inspect --q {q} --transpose points"))["two_weight"], true);
    }
}

#[test]
#[ignore = "needs GLPK"]
fn glpk_solves_a_model_with_conditions_exactly_if_segre_finds_a_code() {
    let folder = Folder::new();
    for (problem, exists) in [
        ("--q 2 --k 3 --size 10 --distance 5 --multiplicity any", true),
        ("--q 2 --k 3 --size 10 --distance 6 --multiplicity any", false),
        ("--q 3 --k 3 --size 9 --weights 5,6,9 --multiplicity 2", true),
        ("--q 2 --k 3 --size 6 --weights 1,3,6 --multiplicity any", false),
        ("--q 2 --k 4 --size 15 --weights 8 --group singer:5", true),
    ] {
        let job = &folder.json(&format!("solve {problem}"))["jobs"][0];
        assert_eq!(job["classes"] != 0, exists, "{problem}");
        folder.ok(&format!("model {problem} --output model.lp"));
        folder.shell("glpsol --lp model.lp -o solution").expect(0);
        assert_eq!(folder.read("solution").contains("INTEGER OPTIMAL"), exists, "{problem}");
    }
}

#[test]
#[ignore = "needs Python's grpcio and grpcio-tools"]
fn the_python_example_reads_progress_and_the_standard_services_answer() {
    let folder = Folder::new();
    let (_coordinator, _worker) = (folder.coordinator(PAPER), folder.worker(""));
    let (proto, example) =
        (repository("proto").display().to_string(), repository("docs/examples").display().to_string());
    folder.shell(&format!("python3 -m grpc_tools.protoc -I '{proto}' --python_out=. --grpc_python_out=. '{proto}'/segre/v1/*.proto")).expect(0);
    let python = format!("PYTHONPATH='.:{example}' python3");
    let progress = folder.shell(&format!("{python} '{example}/progress.py' access.json")).expect(0).stdout;
    assert!(progress.ends_with("job 1: JOB_STATE_COMPLETE, 100.0% done, 6636 classes\n"), "{progress}");

    folder.write(
        "standard.py",
        r#"import grpc, progress
channel, token = progress.connect("access.json")
print(channel.unary_unary("/grpc.health.v1.Health/Check")(b"") == b"\x08\x01")
reflect = channel.stream_stream("/grpc.reflection.v1.ServerReflection/ServerReflectionInfo")
list_services = b"\x3a\x00"
print(b"segre.v1.Coordinator" in next(reflect(iter([list_services]), metadata=token)))
for call in [lambda: next(reflect(iter([list_services]))), lambda: channel.unary_unary("/segre.v1.Coordinator/Submit")(b"\xff\xff", metadata=token)]:
    try:
        call()
    except grpc.RpcError as error:
        print(error.code().name)
"#,
    );
    assert_eq!(
        folder.shell(&format!("{python} standard.py")).expect(0).stdout,
        "True\nTrue\nUNAUTHENTICATED\nINTERNAL\n"
    );
    assert_table("pg5-3-order7", u64::MAX, &folder.json("status --access-file access.json"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_the_report() {
    let folder = Folder::new();
    folder.ok(&format!("solve {PAPER}"));
    folder.ok("report --db segre.db --output page.html");
    let sandbox = if rustix::process::geteuid().is_root() { "--no-sandbox" } else { "" };
    let quiet = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let page = folder.shell(&format!("chromium --headless {sandbox} {quiet} --user-data-dir=profile --dump-dom \"file://$PWD/page.html\"")).expect(0).stdout;
    assert!(
        page.contains("Complete: 6636 classes.")
            && page.contains("n = 56, stabiliser 40320")
            && page.len() < 100_000
    );
    assert_eq!(page.matches("</svg>").count(), 14);
}

#[test]
#[ignore = "needs check-table in ../shared"]
fn check_table_from_shared_accepts_the_json() {
    let shared = repository("../shared").display().to_string();
    let checked = Folder::new().shell(&format!(
        "$SEGRE solve {PAPER} --json | '{shared}/check-table' '{shared}/reference/pg5-3-order7.tsv'"
    ));
    assert_eq!(checked.expect(0).stdout, "0 of 13 rows differ\n");
}

#[test]
#[ignore = "needs GAP and LaTeX"]
fn the_tutorial_goes_from_a_gap_group_to_a_latex_table() {
    let (folder, tutorial) =
        (Folder::new(), std::fs::read_to_string(repository("docs/tutorial.md")).unwrap());
    let scripts: Vec<_> =
        tutorial.split("```gap\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    gap(&folder, scripts[0]);
    let printed: String = tutorial
        .lines()
        .filter_map(|line| line.strip_prefix("    segre "))
        .map(|command| folder.ok(command))
        .collect();
    assert!(printed.contains("Complete: 49 classes.") && printed.contains("Passed."), "{printed}");
    assert!(gap(&folder, scripts[1]).contains("[ 1, 0, 0,"));

    folder.ok("solve --q 3 --k 6 --group prime:7 --max-size 84 --db eleven.db");
    folder.ok("export --db eleven.db --format latex-sets --output sets.tex");
    folder.write("paper.tex", "\\documentclass{article}\\usepackage{longtable}\\begin{document}\\input{table}\\input{sets}\\end{document}");
    folder.shell("pdflatex -halt-on-error paper").expect(0);
}
