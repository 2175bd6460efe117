//! Texts with one meaning, and that meaning.

use segre_geometry::Field;
use segre_notation::ReadOptions;

use crate::{codes, codes_with, gap_sample, group, group_with};

/// Each is the matrix `1 2 0; 0 1 2; 1 0 1` over GF(3).
pub const TERNARY: [&str; 25] = [
    "1 2 0\n0 1 2\n1 0 1",
    "1,2,0\n0,1,2\n1,0,1\n",
    "1;2;0\n0;1;2\n1;0;1\n;;\n",
    "1\t2\t0\t\n0\t1\t2\t\n1\t0\t1\t\n",
    "\"1\",\"2\",\"0\"\n\"0\",\"1\",\"2\"\n\"1\",\"0\",\"1\"\n",
    "120\n012\n101\n",
    "```text\n120\n012\n101\n```\n",
    "1 -1 0\n0 1 \u{2212}1\n-2 0 1\n",
    "1 2 0; 0 1 2; 1 0 1",
    "An element of order 13\n\n1 2 0 # first\n\n0 1 2\n\n1 0 1 // last\n",
    "% from the paper\n/* two\nlines */ 1 2 0\n0 1 \\\n2\n1 0 1\n",
    " 1 2 .\n . 1 2\n 1 . 1\n",
    "[1 2 0]\n[0 1 2]\n[1 0 1]\n",
    "[[1,2,0],[0,1,2],[1,0,1]]",
    "{\"q\": 3, \"k\": 3, \"matrix\": [[1, 2, 0], [0, 1, 2], [1, 0, 1]]}",
    "M := [[1,2,0],[0,1,2],[1,0,1]] * Z(3)^0;;",
    "M := [[2,1,0],[0,2,1],[2,0,2]] * Z(3);",
    "M := One(GF(3)) * [[4,5,3],[0,1,2],[1,0,1]];",
    "[ [ Z(3)^0, Z(3), 0*Z(3) ], [ 0*Z(3), Z(3)^0, Z\\\n(3) ],\n  [ Z(3)^0, 0*Z(3), Z(3)^0 ] ]",
    "gap> Display(M);\n 1 2 .\n . 1 2\n 1 . 1\ngap> ",
    "M := Matrix(GF(3), 3, 3, [1,2,0, 0,1,2, 1,0,1]);",
    "> K := GF(3);\n> M := Matrix(K, [[1,2,0], [0,1,2], [1,0,1]]);",
    "M = matrix(GF(3), [[1, -1, 0], [0, 1, -1], [1, 0, 1]])",
    "sage: M\n[1 2 0]\n[0 1 2]\n[1 0 1]\n",
    "sage: M = Matrix(GF(3), 3, [1,2,0, 0,1,2,\n....: 1,0,1])",
];

/// Each is `2 0 0; 0 3 0; 0 0 1` over GF(4) with the field automorphism, and then a cyclic shift.
pub const QUATERNARY: [&str; 7] = [
    "frobenius 1\n2 0 0\n0 3 0\n0 0 1\n\n0 1 0\n0 0 1\n1 0 0\n",
    "Frobenius: 1\nw 0 0\n0 w^2 0\n0 0 1\n0 1 0\n0 0 1\n1 0 0\n",
    "\"2,0,0, 0,3,0, 0,0,1, 1\"\n\"0,1,0, 0,0,1, 1,0,0, 0\"",
    "[{\"matrix\": [[2,0,0],[0,3,0],[0,0,1]], \"frobenius\": 1}, {\"matrix\": [[0,1,0],[0,0,1],[1,0,0]]}]",
    "frobenius 1\nA := [[Z(4),0,0],[0,Z(4)^2,0],[0,0,1]] * Z(2)^0;\nG := Group(A, [[0,1,0],[0,0,1],[1,0,0]] * Z(2));",
    "K<t> := GF(4);\nG := sub< GL(3, K) |\nfrobenius 1\n[t,0,0, 0,t^2,0, 0,0,1],\n[0,1,0, 0,0,1, 1,0,0] >;",
    "K.<a> = GF(4)\nfrobenius 1\nA = matrix(K, 3, [a,0,0, 0,a+1,0, 0,0,1])\n\
     G = MatrixGroup([A, matrix(K, [[0,1,0],[0,0,1],[1,0,0]])])",
];

#[test]
fn every_notation_gives_the_same_matrix() {
    for text in TERNARY {
        assert_eq!(group(3, 3, text).as_deref(), Ok("1 2 0; 0 1 2; 1 0 1"), "{text}");
        assert_eq!(codes(3, text).as_deref(), Ok("1 2 0; 0 1 2; 1 0 1"), "{text}");
    }
}

#[test]
fn a_field_automorphism_belongs_to_one_generator() {
    for text in QUATERNARY {
        assert_eq!(
            group(4, 3, text).as_deref(),
            Ok("2 0 0; 0 3 0; 0 0 1 ^1 | 0 1 0; 0 0 1; 1 0 0"),
            "{text}"
        );
    }
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    for text in TERNARY {
        let windows = text.replace('\n', "\r\n");
        let marked = format!("\u{FEFF}{windows}");
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 7] = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&windows, u16::to_le_bytes),
            marked.into(),
            windows.into(),
            text.replace('\n', "\r").into(),
            [b"# Andr\xE9, in Latin-1\n\n", text.as_bytes()].concat(),
        ];
        for bytes in saved {
            assert_eq!(group(3, 3, &bytes), group(3, 3, text), "{bytes:?}");
        }
    }
}

#[test]
fn what_gap_prints_is_read() {
    let linear_group = |first| format!("{first} 0 0; 0 1 0; 0 0 1 | 2 0 1; 2 0 0; 0 2 0");
    assert_eq!(group(3, 3, gap_sample("Print group")), Ok(linear_group(2)));
    assert_eq!(group(9, 3, gap_sample("Print GL(3,9) gens")), Ok(linear_group(3)));
    for (q, title, meaning) in [
        (3, "Display GF(3)", "2 0 1; 2 0 0; 0 2 0"),
        (5, "Display GF(5)", "4 0 1; 4 0 0; 0 4 0"),
        (11, "Display GF(11)", "10 0 1; 10 0 0; 0 10 0"),
        (4, "Display GF(4)", "0 1; 2 3"),
        (9, "Display GF(9)", "0 1 2; 3 4 5"),
        (9, "Display GF(9) matrix with entries in GF(3)", "2 0 1; 2 0 0; 0 2 0"),
        (16, "Display GF(16) matrix with entries in GF(4)", "6 1; 0 7"),
        (4, "Print String(mat)", "2 0 0 0; 0 1 0 0; 0 0 1 0; 0 0 0 1"),
    ] {
        assert_eq!(codes(q, gap_sample(title)).as_deref(), Ok(meaning), "{title}");
    }
    let cycle = |entries: [&str; 3], n| entries.into_iter().cycle().take(n).collect::<Vec<_>>().join(" ");
    let wide = |first, second, n| Ok(format!("{}; {}", cycle(first, n), cycle(second, n)));
    assert_eq!(codes(3, gap_sample("Display wide GF(3) 2x56")), wide(["1", "2", "0"], ["2", "1", "0"], 56));
    assert_eq!(codes(4, gap_sample("Display wide GF(4) 2x40")), wide(["2", "3", "1"], ["3", "2", "1"], 40));
}

#[test]
fn the_elements_that_gap_prints_are_the_whole_field() {
    for list in gap_sample("elements").split_terminator("]\n") {
        let (q, list) = list.split_once(':').unwrap();
        let q = q.parse().unwrap();
        let row = codes(q, format!("[{list}]]")).unwrap();
        let mut numbers: Vec<u64> = row.split(' ').map(|entry| entry.parse().unwrap()).collect();
        numbers.sort_unstable();
        assert_eq!(numbers, Vec::from_iter(0..q));
    }
    assert_eq!(codes(17, "[[Z(17), Z(17)^2]]").as_deref(), Ok("3 9"));
}

#[test]
fn transposing_swaps_rows_and_columns() {
    let options = ReadOptions { transpose: true, ..ReadOptions::default() };
    assert_eq!(group_with(3, 3, TERNARY[0], &options).as_deref(), Ok("1 0 1; 2 1 0; 0 2 1"));
    let points = "1 0 0\n0 1 0\n0 0 1\n1 1 2\n";
    assert_eq!(codes_with(3, points, &options).as_deref(), Ok("1 0 0 1; 0 1 0 1; 0 0 1 2"));
}

#[test]
fn another_polynomial_maps_the_field_onto_ours() {
    for (q, polynomial) in [(9, "x^2+1"), (9, "1,0,1"), (8, "t^3 + t^2 + 1"), (16, "x^4+x^3+x^2+x+1")] {
        let field = Field::new(q).unwrap();
        let options = ReadOptions { polynomial: Some(polynomial.into()), ..ReadOptions::default() };
        let read = |entries: &str| -> Vec<_> {
            let row = codes_with(q, entries, &options).unwrap();
            row.split(' ').map(|entry| field.element(entry.parse().unwrap()).unwrap()).collect()
        };
        let p = field.characteristic();
        let (root, sum) = (read(&format!("{p} 0"))[0], read(&format!("{} 0", p + 1))[0]);
        let power = |e| (0..e).fold(field.integer(1), |power, _| field.mul(power, root));
        let terms: &[usize] = match q {
            9 => &[2, 0],
            8 => &[3, 2, 0],
            _ => &[4, 3, 2, 1, 0],
        };
        assert_eq!(terms.iter().fold(field.integer(0), |sum, &e| field.add(sum, power(e))), field.integer(0));
        assert_eq!(sum, field.add(root, field.integer(1)));
        assert_eq!(read("a a^2"), [root, power(2)]);
    }
    // Z(9)^2, which is 4 in a plain file, is a square root of −1.
    assert_eq!(codes(9, "K.<i> = GF(9, modulus=x^2+1)\nM = matrix(K, [[i, i^2]])").as_deref(), Ok("4 2"));
}

#[test]
fn wrapped_rows_are_joined_and_blank_lines_part_codes() {
    let wrapped = "1 0 0 1\n1 2\n0 1 0 1\n2 1\n0 0 1 1\n1 1\n";
    assert_eq!(codes(3, wrapped).as_deref(), Ok("1 0 0 1 1 2; 0 1 0 1 2 1; 0 0 1 1 1 1"));
    let two = "1001\n0101\n0011\n\n1002\n0102\n0012\n";
    assert_eq!(codes(3, two).as_deref(), Ok("1 0 0 1; 0 1 0 1; 0 0 1 1 | 1 0 0 2; 0 1 0 2; 0 0 1 2"));
}
