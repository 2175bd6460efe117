//! Texts with no meaning or two, and what the user is told.

use segre_notation::{ReadError, ReadOptions};

use crate::{codes, codes_with, gap_sample, group};

#[track_caller]
pub fn assert_refused(read: Result<String, ReadError>, line: Option<usize>, words: &str) {
    let error = read.unwrap_err();
    assert!(error.line() == line && error.to_string().contains(words), "{error}");
}

#[test]
fn text_without_data_gets_the_command_to_type() {
    assert_refused(group(3, 3, gap_sample("View group")), Some(1), "Print(GeneratorsOfGroup(G));");
    for title in ["View GF(2)", "View large", "View 6x6"] {
        assert_refused(codes(3, gap_sample(title)), Some(1), "Print(M);");
    }
    let sage = "sage: M\n6 x 56 dense matrix over Finite Field of size 3";
    assert_refused(codes(3, sage), Some(2), "print(M.str())");
    assert_refused(group(3, 3, "# nothing\n"), None, "--group trivial");
    assert_refused(group(3, 3, b"\x7FELF\x02\x01\x01\0\x03\x04\x05\x06\x07"), None, "not text");
}

#[test]
fn a_faulty_group_is_refused_at_its_line() {
    for (q, text, line, words) in [
        (3, "1 0 0\n0 1\n0 0 1\n", 2, "2 entries"),
        (3, "\n1 0 0\n0 1 0\n1 1 0\n", 2, "singular"),
        (3, "1 0\n0 1\n", 1, "--k"),
        (3, "NaN,0,0\n0,1,0\n0,0,1\n", 1, "words and entries"),
        (3, "1 0 0\n0 3 0\n0 0 1\n", 2, "out of range"),
        (3, "1,0,0\n0,,1\n0,1,0\n", 2, "missing"),
        (3, "1 0 0\n0 1.5 0\n0 0 1\n", 2, "not an entry"),
        (3, "[[1,0,0],\n[0,1,0],\n[0,0,1]", 1, "never closed"),
        (3, "[[Z(5),0,0],[0,1,0],[0,0,1]]", 1, "GF(5)"),
        (3, "K := GF(3);\nM := Matrix(GF(9), 3, 3, [1,0,0, 0,1,0, 0,0,1]);", 2, "--q"),
        (3, "A := [[1,0,0],[0,1,0],[0,0,2]];\nG := Group(A^2);", 2, "not evaluated"),
        (3, "A := [[1,0,0],[0,1,0],[0,0,2]];\nA := [[0,1,0],[1,0,0],[0,0,1]];", 2, "replaces"),
        (3, "A := [[1,0,0],[0,1,0],[0,0,2]];\nB := [[0,1,0],[1,0,0],[0,0,1]];\nG := Group(A);", 2, "`B`"),
        (3, "frobenius 1\n1 0 0\n0 1 0\n0 0 1\n", 1, "out of range"),
        (4, "1 0 0\n0 1 0\n0 0 1\nfrobenius 1\n", 4, "no matrix follows"),
        (4, "frobenious 1\n1 0 0\n0 1 0\n0 0 1\n", 1, "frobenius e"),
        (4, "{\"matrix\": [[1,0,0],[0,1,0],[0,0,1]],\n\"frob\": 1}", 2, "`frob`"),
        (4, "M := [[1,0,0],[0,1,0],\n[0,0,3]];", 2, "ambiguous"),
        (4, "w 0 0\n0 3 0\n0 0 1\n", 2, "ambiguous"),
        (11, "100\n010\n001\n", 1, "ambiguous"),
    ] {
        assert_refused(group(q, 3, text), Some(line), words);
    }
}

#[test]
fn a_code_that_may_have_lost_or_gained_a_row_is_refused() {
    for (text, line, words) in [
        ("row one 1 0 0 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\n", 1, "words and entries"),
        ("1001\n0101\n0011\n# more\n1002\n0102\n0012\n", 5, "may or may not"),
        ("1001\n0101\n0011\n\n1112\n", 5, "too few rows"),
        ("[5, 3, 2] Linear Code over GF(3)\n[1 0 0 1]\n[0 1 0 1]\n[0 0 1 1]\n", 1, "n = 5"),
        ("1 0 0 1\n0 1 0 1\n0 0 1\n", 3, "3 entries"),
    ] {
        assert_refused(codes(3, text), Some(line), words);
    }
}

#[test]
fn a_polynomial_must_define_the_field() {
    for (polynomial, words) in [("x^2+2", "reducible"), ("x^3+2x+1", "degree 2"), ("x^2+y", "two variables")]
    {
        let options = ReadOptions { polynomial: Some(polynomial.into()), ..ReadOptions::default() };
        assert_refused(codes_with(9, "1 3", &options), None, words);
    }
    let options = ReadOptions { polynomial: Some("x^2+1".into()), ..ReadOptions::default() };
    assert_refused(codes_with(9, "[[Z(9), Z(3)]]", &options), Some(1), "--polynomial");
}

#[test]
fn short_texts_cannot_exhaust_the_stack_or_the_memory() {
    assert_refused(codes(3, "[".repeat(50_000) + &"]".repeat(50_000)), Some(1), "deeply");
    assert_refused(codes(3, format!("M := {}1;", "-".repeat(50_000))), Some(1), "deeply");
    let doubling = format!("v := [1];{}", "v := [v, v];".repeat(30));
    assert_refused(codes(3, doubling), Some(1), "too large");
}

#[test]
fn a_dialogue_goes_on_after_it_replaces_a_matrix() {
    let text = "gap> A := [[1,0,0],[0,1,0],[0,0,1]];;\ngap> A := [[0,1,0],[0,0,1],[1,0,0]];;\n\
                gap> G := Group(A);;\ngap> Display(A);\n . 1 .\n . . 1\n 1 . .\n";
    assert_eq!(group(3, 3, text).unwrap(), "0 1 0; 0 0 1; 1 0 0");
}
