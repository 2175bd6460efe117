//! `inspect` and `equivalent`.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segre::notation::{ReadOptions, Reading};
use segre_geometry::{Field, Matrix, PointSet, Space};
use serde_json::json;

use crate::support::{Folder, HILL_CAP, PAPER, repository};

pub fn matrix(text: &str, field: &Field) -> Matrix {
    Reading::of_codes(text.as_bytes(), field, &ReadOptions::default()).unwrap().items.remove(0)
}

pub fn columns(space: &Space, matrix: &Matrix) -> PointSet {
    PointSet::new(space, matrix.transposed().rows().map(|column| space.point(column).unwrap()))
}

/// The same code in another basis, with its columns shuffled and scaled.
fn disguised(code: &Matrix, field: &Field, rng: &mut ChaCha8Rng) -> String {
    let k = code.row_count();
    let random = |_| Matrix::from_fn(k, k, |_, _| field.element(rng.random_range(0..field.order())).unwrap());
    let moved = (0..).map(random).find(|basis| basis.rank(field) == k).unwrap().times(field, code);
    let mut columns: Vec<_> =
        (0..code.column_count()).map(|j| (j, field.exp(rng.random_range(0..999)))).collect();
    columns.shuffle(rng);
    let line = |row: &[_]| {
        columns.iter().map(|&(j, scale)| format!("{} ", field.mul(row[j], scale))).collect::<String>() + "\n"
    };
    moved.rows().map(line).collect()
}

#[test]
fn the_pairs_of_the_paper_are_the_hill_cap() {
    let folder = Folder::new();
    folder.write("hill", HILL_CAP);
    folder.ok(&format!("solve {PAPER} --max-size 84"));
    let hill = folder.json("inspect --q 3 hill --db segre.db");
    for (field, value) in json!({"n": 56, "k": 6, "h1": 11, "h2": 20, "stabiliser": 40320, "two_weight": true, "in_database": true}).as_object().unwrap() {
        assert_eq!(&hill[field], value, "{field}");
    }
    assert_eq!(folder.shell("$SEGRE inspect --q 3 --json - < hill").json()["id"], hill["id"]);
}

#[test]
fn equivalent_prints_a_map_that_works() {
    let (folder, space) = (Folder::new(), Space::new(16, 3).unwrap());
    folder.ok("solve --q 16 --k 3 --group singer:7 --size 63");
    let [first, other] = [14, 21]
        .map(|order| folder.ok(&format!("export --db segre.db --format matrix --stabiliser {order}")));
    let code = matrix(&first, space.field());
    let squared = Matrix::from_fn(3, 63, |i, j| space.field().frobenius(code.row(i)[j], 1));
    let second = disguised(&squared, space.field(), &mut ChaCha8Rng::seed_from_u64(1));
    [("first", &first), ("second", &second), ("other", &other)]
        .into_iter()
        .for_each(|(name, text)| folder.write(name, text));

    let printed = folder.ok("equivalent --q 16 first second");
    let map = Reading::of_group(printed.as_bytes(), &space, &ReadOptions::default()).unwrap().items.remove(0);
    assert_eq!(
        map.image_of_set(&space, &columns(&space, &code)),
        columns(&space, &matrix(&second, space.field()))
    );
    assert!(folder.run("equivalent --q 16 first other").expect(1).stdout.starts_with("Not equivalent"));
}

#[test]
fn what_is_wrong_with_a_code_is_explained() {
    let folder = Folder::new();
    folder.write("code", "1 0 0 0 2 1\n0 1 0 0 0 1\n0 0 1 0 0 1\n1 1 0 0 2 2\n");
    let text = folder.run("inspect --q 3 code").expect(1).stdout;
    for expected in
        ["Row 4 is dependent", "Column 4 is zero", "Column 5 repeats column 1", "not a two-weight code"]
    {
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
#[ignore = "needs the published codes in ../shared"]
fn the_published_codes_from_shared_have_their_parameters_and_keep_their_ids() {
    let (folder, mut rng) = (Folder::new(), ChaCha8Rng::seed_from_u64(2));
    folder.ok(&format!("solve {PAPER}"));
    let read = |name: &str| std::fs::read_to_string(repository("../shared/codes").join(name)).unwrap();
    let mut ids = std::collections::BTreeSet::new();
    for line in read("INDEX.tsv").lines().skip(1) {
        let cells: Vec<_> = line.split('\t').collect();
        let (text, field) = (read(cells[0]), Field::new(cells[1].parse().unwrap()).unwrap());
        folder.write("code", &text);
        folder.write("disguised", disguised(&matrix(&text, &field), &field, &mut rng));
        let [found, again] = ["code", "disguised"]
            .map(|file| folder.json(&format!("inspect --q {} {file} --db segre.db", cells[1])));
        assert_eq!(
            ["k", "n", "h1", "h2", "stabiliser"].map(|field| found[field].to_string()),
            cells[2..7],
            "{}",
            cells[0]
        );
        assert_eq!(found["id"], again["id"], "{}", cells[0]);
        assert_eq!(
            found["in_database"],
            cells[1..3] == ["3", "6"] && cells[6].parse::<u64>().unwrap() % 7 == 0,
            "{}",
            cells[0]
        );
        ids.insert(found["id"].to_string());
    }
    assert_eq!(ids.len(), 48);
}
