"""The forms of groups and codes, and the refusal of bad ones."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest

import segre

CYCLE = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
HYPEROVAL = [[1, 0, 0, 1, 1, 1], [0, 1, 0, 1, 2, 3], [0, 0, 1, 1, 3, 2]]


def sets(group: Any, **options: Any) -> list[int]:
    return [row.sets for row in segre.classify(q=4, k=3, group=group, **options).jobs[0].rows]


def test_every_form_of_a_group_is_the_same_job(tmp_path: Path) -> None:
    file, db = tmp_path / "cycle.txt", tmp_path / "all.db"
    file.write_text("0 1 0\r\n0 0 1\r\n1 0 0\r\n", encoding="utf-16")
    array = np.array(CYCLE)
    forms = [CYCLE, [CYCLE], (CYCLE, CYCLE), array, [array], np.array([CYCLE]), array.astype(float), list(array)]
    forms += ["0 1 0\n0 0 1\n1 0 0", f"Group({CYCLE} * Z(4)^0)", file, str(file), ["trivial", CYCLE]]
    forms += [{"matrix": CYCLE}, segre.Collineation(array), iter([CYCLE]), [array.flatten()]]
    assert [segre.classify(q=4, k=3, group=form, db=db).jobs[0].id for form in forms] == [1] * len(forms)
    assert segre.Database(db).select().jobs[0].orbits == 9


def test_semilinear_maps_and_transposes_are_other_groups(tmp_path: Path) -> None:
    identity = np.eye(3)
    assert sets(segre.Collineation(identity, frobenius=1)) == sets("frobenius:2") != sets(identity) == sets([])
    elations = [[[1, 1, 0], [0, 1, 0], [0, 0, 1]], [[1, 0, 1], [0, 1, 0], [0, 0, 1]]]
    db = tmp_path / "elations.db"
    forms = [(elations, False), (elations, True), ([np.array(matrix).T for matrix in elations], False)]
    jobs = [segre.classify(q=4, k=3, group=group, transpose=flag, db=db).jobs[0].id for group, flag in forms]
    assert jobs == [1, 2, 2]


def test_a_stabiliser_goes_back_in_as_a_group() -> None:
    hyperoval = segre.inspect(HYPEROVAL, q=4)
    result = segre.classify(q=4, k=3, group=hyperoval.stabiliser_generators)
    assert [(c.id, c.stabiliser) for c in result.classes] == [(hyperoval.id, 720)]


def test_every_form_of_a_code_has_the_same_id() -> None:
    expected = segre.inspect(HYPEROVAL, q=4).id
    for form in [np.array(HYPEROVAL, dtype=np.uint8), "100111\n010123\n001132", str(HYPEROVAL).encode()]:
        assert segre.inspect(form, q=np.int64(4)).id == expected
    assert segre.inspect(np.array(HYPEROVAL).T, q=4, transpose=True).id == expected
    with pytest.warns(segre.ReadWarning, match="transpose=True"):
        segre.inspect(np.array(HYPEROVAL).T, q=4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"q": 6}, "q = 6 is not a prime power"),
        ({"q": -3}, "q must be at least 1"),
        ({"k": 2**70}, "k must be at most"),
        ({"group": "singer:5"}, "5 does not divide 21"),
        ({"group": "singer:x"}, "the order must be"),
        ({"group": "sinner:7"}, "no such file or group"),
        ({"group": ["prime:3", CYCLE]}, "cannot be joined"),
        ({"group": [CYCLE, [[1, 0, 0], [1, 0, 0], [0, 0, 1]]]}, "matrix 2: the matrix is singular"),
        ({"group": [CYCLE, [[1, 0, 0], [0, 1], [0, 0, 1]]]}, "matrix 2: row 2 has 2 entries"),
        ({"group": [[1, 0], [0, 1]]}, "matrix 1: .*2×2"),
        ({"group": [[4, 0, 0], [0, 1, 0], [0, 0, 1]]}, "matrix 1: .*4"),
        ({"group": [[2**70, 0, 0], [0, 1, 0], [0, 0, 1]]}, "matrix 1, row 1: an entry is too large"),
        ({"group": segre.Collineation(CYCLE, 2)}, "^matrix 1: frobenius is 2, but in GF.4. it runs from 0 to 1$"),
        ({"group": [[0.5, 0, 0], [0, 1, 0], [0, 0, 1]]}, "matrix 1, row 1: 0.5"),
        ({"group": "1 0 0\n0 1 0\n0 0 7"}, "the text: line 3"),
        ({"sizes": [8]}, "size 8 is not feasible"),
        ({"sizes": []}, "sizes is empty"),
        ({"sizes": [6], "max_size": 9}, "not both"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"planning_seconds": float("nan")}, "number of seconds"),
    ],
)
def test_bad_input_is_named_and_makes_no_file(arguments: dict[str, Any], message: str, tmp_path: Path) -> None:
    with pytest.raises(segre.InputError, match=message):
        segre.classify(**{"q": 4, "k": 3, "group": "trivial", "db": tmp_path / "never.db", **arguments})
    assert list(tmp_path.iterdir()) == []


def test_other_faults_have_their_own_exceptions(tmp_path: Path) -> None:
    for group in [7, None, [1, 0, 0]]:
        with pytest.raises(TypeError, match="must be"):
            segre.classify(q=4, k=3, group=group)
    with pytest.raises(segre.InputError, match="give q"):
        segre.inspect(HYPEROVAL)
    with pytest.raises(FileNotFoundError):
        segre.inspect(tmp_path / "missing.txt", q=3)
    with pytest.raises(segre.DatabaseError, match="missing.db"):
        segre.Database(tmp_path / "missing.db")
    (tmp_path / "notes.txt").write_text("These notes are no database, and must stay as they are.")
    with pytest.raises(segre.DatabaseError, match="not a segre database"):
        segre.classify(q=4, k=3, group="trivial", db=tmp_path / "notes.txt")
