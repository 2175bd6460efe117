//! What people keep around their matrices: wrappers that come off, and remarks that are accounted for.

use segre_geometry::{Field, Space};
use segre_notation::{Account, ReadOptions, Reading};

use crate::refusals::assert_refused;
use crate::{codes, codes_with, group};

const CODE: &str = "1 0 0 1 2; 0 1 0 2 2; 0 0 1 1 0";
const ROWS: &str = "1 0 0 1 2\n0 1 0 2 2\n0 0 1 1 0\n";
const LIST: &str = "[[1,0,0,1,2],[0,1,0,2,2],[0,0,1,1,0]]";

/// Each is [`CODE`], over GF(3).
pub const WRAPPED: [&str; 48] = [
    "C0,C1,C2,C3,C4,Row\n1,0,0,1,2,0\n0,1,0,2,2,1\n0,0,1,1,0,2\n",
    "\x1B[1;34mgap> \x1B[0mDisplay(M);\n 1 . . 1 2\n . 1 . 2 2\n . . 1 1 .\n",
    "G = \"10012\"\n\"01022\"\n\"00110\"",
    "[5,3,2]\n10012\n01022\n00110\n",
    "$P = \\{(1:0:0:1:2), (0:1:0:2:2), (0:0:1:1:0)\\}$",
    ">>> G\narray([[1,0,0,1,2],[0,1,0,2,2],[0,0,1,1,0]])\n>>> G.shape\n(3, 5)\n",
    "In [1]: G\nOut[1]:\narray([[1,0,0,1,2],[0,1,0,2,2],[0,0,1,1,0]])",
    "C := LinearCode<GF(3), 5 | [1,0,0,1,2], [0,1,0,2,2], [0,0,1,1,0]>;\nA := AutomorphismGroup(C);\nOrder(A);",
    "G = 10012\n    01022\n    00110\n",
    "    1 0 0 1 2\nG = 0 1 0 2 2\n    0 0 1 1 0\n",
    "generator := 1,0,0,1,2\n0,1,0,2,2\n0,0,1,1,0\n",
    "G = [1 0 0 1 2]\n    [0 1 0 2 2]\n    [0 0 1 1 0]\n",
    "r1: 10012\nr2: 01022\nr3: 00110\n",
    ",0,1,2,3,4\n0,1,0,0,1,2\n1,0,1,0,2,2\n2,0,0,1,1,0\n",
    "\"\";\"V1\";\"V2\";\"V3\";\"V4\";\"V5\"\n\"1\";1;0;0;1;2\n\"2\";0;1;0;2;2\n\"3\";0;0;1;1;0\n",
    "   0  1  2  3  4\n0  1  0  0  1  2\n1  0  1  0  2  2\n2  0  0  1  1  0\n",
    "0,1,2,3,4\n1,0,0,1,2\n0,1,0,2,2\n0,0,1,1,0\n",
    "c1,c2,c3,c4,c5\n1,0,0,1,2\n0,1,0,2,2\n0,0,1,1,0\n",
    "3 5\n10012\n01022\n00110\n",
    "5 3 3\n1 0 0 1 2\n0 1 0 2 2\n0 0 1 1 0\n",
    "? 3 5 3 first\n10012\n01022\n00110\n",
    "matrix field=3 rows=3 cols=5\n10012\n01022\n00110\n",
    "6 3 3 5\n1 0 0 1 2\n0 1 0 2 2\n0 0 1 1 0\n",
    "[5,3,2]_3\n10012\n01022\n00110\n",
    "$$G_1=\\begin{bmatrix}1&0&0&1&2\\\\0&1&0&2&2\\\\0&0&1&1&0\\end{bmatrix}.$$",
    "The code over $\\mathbb{F}_3$ has the matrix\n\\[\n\\left(\\begin{array}{@{}ccc|cc@{}}\n1 & 0 & 0 &\n 1 & -1 \\\\[2pt] % first\n\
     \\hline 0 & \\mathbf{1} & 0 & 2 & 2 \\\\\n\\cdot & 0 & 1 & 1 & 0 \\\\\n\\end{array}\\right)\n\\]\n",
    "\\begin{equation}\\label{g}\nG=\n\\begin{pmatrix}\n10012\\\\\n01022\\\\\n00110\n\\end{pmatrix}\n\\end{equation}\n",
    "1 & 0 & 0 & 1 & 2 \\\\\n0 & 1 & 0 & 2 & 2 \\\\\n0 & 0 & 1 & 1 & 0\n",
    "sage: latex(M)\n\\left(\\begin{array}{rrrrr}\n1&0&0&1&2\\\\\n0&1&0&2&2\\\\\n0&0&1&1&0\n\\end{array}\\right)\n",
    "[1 0 0 1 2; 0 1 0 2 2; 0 0 1 1 0]",
    "G = [1,0,0,1,-1; 0,1,0,2,2; 0,0,1,1,0];",
    "G = [1 0 0 1 2\n     0 1 0 2 2\n     0 0 1 1 0]",
    "import numpy as np\nG = np.array([[1,0,0,1,2],[0,1,0,2,2],[0,0,1,1,0]], dtype=np.uint8)\nprint(G)",
    "array([[1., 0., 0., 1., 2.],\n       [0., 1., 0., 2., 2.],\n       [0., 0., 1., 1., 0.]])",
    "[[1. 0. 0. 1. 2.]\n [0. 1. 0. 2. 2.]\n [0. 0. 1. 1. 0.]]",
    "rows = ['10012', '01022', '00110']",
    "['10012', '01022', '00110']",
    "G = (\"1 0 0 1 2\",\n \"0 1 0 2 2\",\n \"0 0 1 1 0\",\n)",
    "((1, 0, 0, 1, 2), (0, 1, 0, 2, 2), (0, 0, 1, 1, 0))",
    "(1, 0, 0, 1, 2), (0, 1, 0, 2, 2),\n(0, 0, 1, 1, 0)",
    "[(1 : 0 : 0 : 1 : 2),\n (0 : 1 : 0 : 2 : 2),\n (0 : 0 : 1 : 1 : 0)]",
    "[1:0:0:1:2]\n[0:1:0:2:2]\n[0:0:1:1:0]\n",
    "[\n    (1 0 0 1 2),\n    (0 1 0 2 2),\n    (0 0 1 1 0)\n]",
    "{@\n    (1 0 0 1 2),\n    (0 1 0 2 2),\n    (0 0 1 1 0)\n@}",
    "int G[3][5] = {\n{1,0,0,1,2},\n{0,1,0,2,2},\n{0,0,1,1,0}};",
    "G = {{1,0,0,1,2}, {0,1,0,2,2}, {0,0,1,1,0}};",
    "M := Matrix(GF(3), 3, 5, \\[1,0,0,1,2, 0,1,0,2,2, 0,0,1,1,0]);",
    "> C;\n[5, 3, 2] Linear Code over GF(3)\nGenerator matrix:\n[1 0 0 1 2]\n[0 1 0 2 2]\n[0 0 1 1 0]\n> #C;\n27\n\
     > d := MinimumDistance(C);\n> d;\n2\n> IsProjective(C);\ntrue\n",
];

fn account(q: u64, text: &str) -> Account {
    Reading::of_codes(text.as_bytes(), &Field::new(q).unwrap(), &ReadOptions::default()).unwrap().account
}

fn group_warnings(q: u64, text: &str, polynomial: Option<&str>) -> String {
    let options = ReadOptions { polynomial: polynomial.map(Into::into), ..ReadOptions::default() };
    Reading::of_group(text.as_bytes(), &Space::new(q, 3).unwrap(), &options)
        .unwrap()
        .account
        .warnings()
        .concat()
}

#[test]
fn wrappers_come_off() {
    for text in WRAPPED {
        assert_eq!(codes(3, text).as_deref(), Ok(CODE), "{text}");
    }
    let named = "G1 = 10012\n01022\n00110\nG2 = 10012\n01022\n00110\n";
    assert_eq!(codes(3, named), Ok(format!("{CODE} | {CODE}")));
    let latex = "\\begin{pmatrix}\\omega & \\bar{\\omega} & \\omega^{2} & \\omega + 1\\end{pmatrix}";
    assert_eq!(codes(4, latex).as_deref(), Ok("2 3 3 3"));
    assert_eq!(codes(9, "\\begin{array}{rr}2 z_{2} + 1 & z_{2}\\end{array}").as_deref(), Ok("7 3"));
}

#[test]
fn a_harmless_line_is_passed_over_and_named() {
    for remark in [
        "Minimum distance: 2",
        "d = 2",
        "|Aut| = 48",
        "48",
        "Time: 0.010",
        "==========",
        "true",
        "[ 1, 0, 4, 8, 12, 2 ]",
        "[ <0, 1>, <2, 4>, <3, 8>, <4, 12>, <5, 2> ]",
        "{0: 1, 2: 4, 3: 8, 4: 12, 5: 2}",
        "0^1 2^4 3^8 4^12 5^2",
        "Weight distribution: 1 0 4 8 12 2",
        "1 + 4*x^2 + 8*x^3 + 12*x^4 + 2*x^5",
        "print \"done\";",
        "Print(\"done\\n\");",
    ] {
        for (text, line) in [
            (format!("{ROWS}{remark}\n"), 4),
            (format!("{remark}\n{ROWS}"), 1),
            (format!("{LIST}\n\n{remark}"), 3),
        ] {
            assert_eq!(codes(3, &text).as_deref(), Ok(CODE), "{text}");
            assert_eq!(account(3, &text).passed_over(), [line], "{text}");
        }
    }
}

#[test]
fn a_line_that_could_be_data_is_never_passed_over() {
    let digits = "10012\n01022\n00110\n";
    for (text, line, words) in [
        (format!("{ROWS}and 1 1 1 1 1\n"), 4, "words and entries"),
        (format!("{ROWS}NaN NaN NaN NaN NaN\n"), 4, "words and entries"),
        (format!("row 1: 11111\n{digits}"), 1, "words and entries"),
        (format!("G = 1111\n{digits}"), 1, "4 entries"),
        (format!("{digits}11311\n"), 4, "out of range"),
        (format!("{ROWS}...\n"), 4, "not an entry"),
        (format!("{ROWS}#WERT!;1;1;1;1\n"), 4, "spreadsheet"),
        ("1,0,#REF!\n0,1,#REF!\n1,1,#REF!\n".into(), 1, "spreadsheet"),
        ("label,left,mid,right\n0,1,0,0\n1,0,1,0\n2,0,0,1\n".into(), 1, "may be an index"),
        (format!("4 5\n{digits}"), 1, "is whole"),
        (format!("? 4 5 3\n{digits}"), 1, "k = 4"),
        (format!("G = matrix(GF(3), {LIST})\nG.swap_rows(0, 1)\n"), 2, "not evaluated"),
        (format!("G := Matrix(GF(3), {LIST});\nC := Dual(LinearCode(G));\n"), 2, "not evaluated"),
        ("1,0,0,good\n0,1,0,good\n0,0,1,good\n".into(), 1, "words and entries"),
        ("Row,C0,C1,C2\n0,1,0,0\n1,0,n/a,0\n2,0,0,1\n".into(), 3, "`n/a` is not an entry"),
        ("[[1,0,0],\n[0,null,0]]".into(), 2, "missing value"),
        ("0,1,0\n1,0,1\n2,1,1\n3,1,2\n".into(), 1, "their index"),
        ("\\left[\\begin{matrix}1&0\\\\0&1\\end{matrix}\n\\right]_{1}".into(), 2, "frobenius e"),
        ("\\begin{pmatrix}1&0\\\\0&1\\end{pmatrix}^{T}".into(), 1, "--transpose"),
        ("G = \\left( I_3 \\mid\n\\begin{matrix}1&0\\\\0&1\\end{matrix}\\right)".into(), 2, "whole matrix"),
        ("\\begin{pmatrix}1&0\\end{pmatrix}\\begin{pmatrix}1&0\\end{pmatrix}".into(), 1, "product"),
        ("\\begin{pmatrix}\n1&0\\\\\n\\vdots&\\vdots\\end{pmatrix}".into(), 3, "every entry"),
    ] {
        assert_refused(codes(3, text), Some(line), words);
    }
}

#[test]
fn a_declared_field_is_checked() {
    for title in [
        "[5,3,2]_3",
        "A [5,3,2]_{3} code",
        "field=3",
        "Field: GF(3)",
        "A code over F_3",
        "A ternary code",
        "? 3 5 3",
    ] {
        assert_refused(codes(5, format!("{title}\n{ROWS}")), Some(1), "declares GF(3)");
    }
    assert!(account(5, &format!("# a [5,3,2]_3 code\n{ROWS}")).warnings()[0].contains("GF(3)"));
    assert_eq!(codes(3, format!("Trace code from GF(27)\n{ROWS}")).as_deref(), Ok(CODE));
}

const A: &str = "[[1,1,0],[0,1,0],[0,0,1]]";
const B: &str = "[[0,1,0],[0,0,1],[1,0,0]]";
const PRINTED_A: &str = "[1 1 0]\n[0 1 0]\n[0 0 1]\n";
const PRINTED_B: &str = "[0 1 0]\n[0 0 1]\n[1 0 0]\n";
const BOTH: &str = "1 1 0; 0 1 0; 0 0 1 | 0 1 0; 0 0 1; 1 0 0";

#[test]
fn two_groups_are_not_merged() {
    let sage = |rows| format!("Matrix group over Finite Field of size 3 with 1 generators (\n{rows})\n");
    for (text, line) in [
        (sage(PRINTED_A) + &sage(PRINTED_B), 6),
        (format!("Group 1\n{PRINTED_A}\nGroup 2\n{PRINTED_B}"), 6),
        (format!("[{A}, {B}]\n[{A}, {A}]\n"), 2),
        (format!("{PRINTED_A}\n{PRINTED_B}-----\n{PRINTED_A}"), 8),
    ] {
        assert_refused(group(3, 3, text), Some(line), "two groups");
    }
    assert_eq!(group(3, 3, format!("{PRINTED_A}Order: 3\n{PRINTED_B}Order: 3\n")).as_deref(), Ok(BOTH));
}

#[test]
fn a_generator_on_one_line_is_not_taken_for_a_remark() {
    assert_eq!(group(3, 3, format!("{PRINTED_A}\nB = 010001100\n")).as_deref(), Ok(BOTH));
    for line in ["second: 010 001 100", "second: [t,t,1,t,1,0,t,t,t]"] {
        assert_refused(group(3, 3, format!("{PRINTED_A}{line}")), Some(4), "words and entries");
    }
    assert!(group(11, 3, format!("A subgroup of a group of order 212427600\n{PRINTED_A}")).is_ok());
    let cut_short = format!("Matrix group over Finite Field of size 3 with 2 generators (\n{PRINTED_A})");
    assert!(group_warnings(3, &cut_short, None).contains("fewer follow"));
}

#[test]
fn a_dialogue_gives_all_generators_or_none() {
    let typed = format!("gap> A := {A}*Z(3)^0;;\ngap> B := {B}*Z(3)^0;;\n");
    let shown = "gap> Display(B);\n . 1 .\n . . 1\n 1 . .\n";
    assert_eq!(group(3, 3, format!("{typed}gap> G := Group(A, B);;\n{shown}")).as_deref(), Ok(BOTH));
    assert_refused(group(3, 3, format!("{typed}{shown}")), Some(1), "show every matrix");
    assert_refused(group(3, 3, format!("gap> G := Group(A, B);;\n{shown}")), Some(1), "show every matrix");
    assert!(group_warnings(3, &shown.replace('B', "G.2"), None).contains("show them all"));
    let product = format!("{typed}gap> Display(A*B);\n . 1 1\n . . 1\n 1 . .\n");
    assert!(group_warnings(3, &product, None).starts_with("line 1"));
}

#[test]
fn collineations_of_fining_keep_their_automorphisms() {
    let matrix = "[ [ Z(2)^0, 0*Z(2), 0*Z(2) ], [ 0*Z(2), Z(2)^0, 0*Z(2) ],\n [ 0*Z(2), 0*Z(2), Z(2)^0 ] ]";
    let list = format!("[ < a collineation: {matrix}, F^4>, < a collineation: {matrix},\n F^0> ]");
    assert_eq!(group(8, 3, &list).as_deref(), Ok("1 0 0; 0 1 0; 0 0 1 ^2 | 1 0 0; 0 1 0; 0 0 1"));
    assert_refused(group(4, 3, &list), Some(2), "no automorphism");
}

#[test]
fn orbiters_field_is_named_or_warned_of() {
    let list = "\"1,0,0, 0,1,0, 0,0,3\"";
    for (q, differs) in [(4, false), (8, true), (9, true), (16, true), (25, true), (27, false)] {
        assert_eq!(
            group_warnings(q, &list.replace('3', &(q - 1).to_string()), None).contains("--polynomial"),
            differs
        );
    }
    assert_eq!(group_warnings(9, list, Some("conway")), "");
    assert_eq!(group_warnings(9, &list.replace('3', "2"), None), "");

    let on = |q, polynomial: &str| {
        codes_with(q, "2 3", &ReadOptions { polynomial: Some(polynomial.into()), transpose: false })
    };
    for (q, number, polynomial) in [(8, "13", "x^3+x^2+1"), (9, "14", "x^2+x+2"), (16, "25", "x^4+x^3+1")] {
        assert!(
            on(q, polynomial) == on(q, number)
                && on(q, number) == on(q, "Orbiter")
                && on(q, number) != on(q, "conway")
        );
    }
    for q in [4, 5, 25, 27, 32, 49, 64, 81, 121, 125, 128, 169, 243, 256] {
        assert!(on(q, "orbiter").is_ok(), "q = {q}");
    }
    // A whole command is known to be Orbiter's.
    let command =
        format!("-linear_group -PGL 3 9 \\\n-subgroup_by_generators \"H\" \"8\" 1 \\\n{list} \\\n-end");
    let root = on(9, "orbiter").unwrap().replace("2 ", "");
    assert_eq!(group(9, 3, command), Ok(format!("1 0 0; 0 1 0; 0 0 {root}")));
}

#[test]
fn the_account_is_one_short_line() {
    let text = format!("A title\n{}", format!("# one more\n{ROWS}\n").repeat(30_000));
    assert_eq!(
        account(9, &text).to_string(),
        "read 30000 matrices of 3×5 as plain rows, over GF(9) on Conway's polynomial x^2+2x+2; passed over line 1, \
         and comments on lines 2, 7, 12, 17, 22, 27, 32, 37 and 29992 more"
    );
}
