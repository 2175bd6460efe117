//! Seeded round trips, and a fuzzer. `SEGRE_FUZZ_ROUNDS` makes that run longer.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre_geometry::{Matrix, Parameters, Space};
use segre_notation::{CodeWriter, Entry, Format, ReadOptions};

use crate::examples::{QUATERNARY, TERNARY};
use crate::kinds::WRAPPED;
use crate::{read_codes, read_group};

const FORMATS: [Format; 4] = [Format::Plain, Format::Gap, Format::Magma, Format::Sage];

fn random_code(space: &Space, rng: &mut ChaCha8Rng) -> Matrix {
    let n = rng.random_range(space.k()..40);
    Matrix::from_fn(space.k(), n, |_, _| space.field().element(rng.random_range(0..space.q())).unwrap())
}

fn written(format: Format, space: &Space, codes: &[Matrix]) -> Vec<u8> {
    let (writer, mut out) = (CodeWriter::new(format, space), Vec::new());
    writer.header(&mut out);
    writer.comment(&mut out, "a name\n1 1 1\r\"; Exec(\"x\"); */ \\");
    for generator in codes {
        let parameters = Parameters { n: generator.column_count() as u32, h1: 1, h2: 2 };
        writer.entry(&mut out, &Entry { id: "0f", parameters, stabiliser: "1", generator });
    }
    writer.footer(&mut out);
    out
}

#[test]
fn what_is_written_is_read_back() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (q, k) in [(2, 8), (3, 6), (4, 4), (5, 3), (8, 3), (9, 4), (13, 3), (16, 3), (81, 3), (256, 3)] {
        let space = Space::new(q, k).unwrap();
        for (format, count) in FORMATS.into_iter().flat_map(|format| [(format, 1), (format, 5)]) {
            let codes: Vec<_> = (0..count).map(|_| random_code(&space, &mut rng)).collect();
            let read = read_codes(&written(format, &space, &codes), space.field(), &ReadOptions::default());
            assert_eq!(read, Ok(codes), "q = {q}, {format:?}");
        }
    }
}

#[rustfmt::skip]
const PIECES: [&str; 64] = [
    "[", "]", "(", ")", "{", "}", "<", ">", "|", "\"", "'", ",", ";", ":", ":=", "=", "^", "*", "/", "-", ".", "!", "~",
    "$", "\\", "\n", "\n\n", " ", "#", "/*", "0", "1", "-1", "256", "9223372036854775807", "99999999999999999999",
    "Z(4)", "GF(", "x", "w", "é", "\u{FEFF}", "\0", "\nfrobenius 1\n", "\ngap> ", "\nsage: ", "Matrix(", "rec(",
    "Generators:", "Matrix group over Finite Field of size 3 with 1 generators (", "<3x3-matrix over GF(9):", "(0, 91)",
    "&", "\\\\", "\\begin{array}{", "\\end{pmatrix}", "< a collineation:", ", F^2>", "\n? ", "\n3 3\n", "#N/A", "_4", "Order(",
    "\n-----\n",
];

fn mutate(text: &mut Vec<u8>, seeds: &[Vec<u8>], rng: &mut ChaCha8Rng) {
    let start = rng.random_range(0..=text.len());
    let end = text.len().min(start + [0, 0, 1, 3, 30, 1000].choose(rng).unwrap());
    let new = match rng.random_range(0..6) {
        0 => Vec::new(),
        1 => vec![rng.random()],
        2 => text[start..end].repeat(3),
        3 => {
            let other = seeds.choose(rng).unwrap();
            other.iter().skip(rng.random_range(0..other.len())).take(60).copied().collect()
        }
        _ => PIECES.choose(rng).unwrap().as_bytes().into(),
    };
    text.splice(start..end, new);
}

#[test]
fn no_text_makes_the_reader_panic() {
    let rounds = std::env::var("SEGRE_FUZZ_ROUNDS").map_or(30_000, |rounds| rounds.parse().unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let spaces = [3, 4, 9, 16].map(|q| Space::new(q, 3).unwrap());
    let others = [
        "<a collineation , underlying matrix:\nz = Z(4)\n z^1 1 .\n . 1 .\n . . 1\n, F^2>\n[ <0, 1>, <2, 63> ]\n",
        "-PGL 3 9 -override_polynomial \"17\" \\\n-subgroup_by_generators H 8 1 \"1,0,0,0,1,0,0,0,3\" -end",
        "sage: H\nSubgroup with 1 generators (\n[1 0 0]\n[0 1 0]\n[0 1 1]\n) of GL(3, 3)\nsage: H.order()\n3\n",
        "K<w> := ExtensionField<GF(3), x | x^2+1>;\nG<y> := MatrixGroup<3, K | CambridgeMatrix(1,K,3,[\"100\",\"010\",\"003\"])>;",
        "id,q,k,n,generator\n0f,3,3,4,\"1 0 0 1;0 1 0 1;0 0 1 1\"\n",
        "# segre: q = 3, k = 6\n{(0, 0), (0, 91), (560, 182)}\n",
        "(\n[1 0 0]  [0 1 0]\n[0 1 0]  [0 0 1]\n[0 0 a], [a + 1 0 0]\n)\n",
        "P<x> := PolynomialRing(GF(3));\nK<i> := ext< GF(3) | x^2+1 >;\nC := LinearCode<K, 3 | [1,i,K.1^2]>;",
        "MatrixGroup(3, GF(2^2))\nGenerators:\n[w 0 0]\n[0 1 0]\n[0 0 w^2]\n",
    ];
    let samples =
        include_str!("gap-samples.txt").split("## ").filter_map(|part| Some(part.split_once('\n')?.1));
    let texts = TERNARY.into_iter().chain(QUATERNARY).chain(WRAPPED).chain(others).chain(samples);
    let mut seeds: Vec<Vec<u8>> = texts.filter(|text| !text.is_empty()).map(Into::into).collect();
    seeds.extend(FORMATS.map(|format| written(format, &spaces[1], &[Matrix::identity(3)])));

    let mut accepted = 0;
    for _ in 0..rounds {
        let mut text = seeds.choose(&mut rng).unwrap().clone();
        (0..rng.random_range(1..5)).for_each(|_| mutate(&mut text, &seeds, &mut rng));
        let polynomial = rng.random_bool(0.05).then(|| {
            let mut polynomial = b"x^2+1".to_vec();
            mutate(&mut polynomial, &seeds, &mut rng);
            String::from_utf8_lossy(&polynomial).into_owned()
        });
        let options = ReadOptions { transpose: rng.random(), polynomial };
        let space = spaces.choose(&mut rng).unwrap();
        let read =
            || [read_group(&text, space, &options).err(), read_codes(&text, space.field(), &options).err()];
        let shown = String::from_utf8_lossy(&text);
        let Ok(errors) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(read)) else {
            panic!("{shown:?} with {options:?} in {:?}", space.field());
        };
        accepted += errors.iter().filter(|error| error.is_none()).count();
        for error in errors.into_iter().flatten() {
            assert!(
                error.line().is_none_or(|line| (1..=text.len() + 1).contains(&line)),
                "{shown:?}: {error}"
            );
            assert!(!error.to_string().contains(char::is_control), "{shown:?}: {error:?}");
        }
    }
    assert!(accepted > rounds / 50, "the texts are too broken to reach the later stages");
}
