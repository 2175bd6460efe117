"""Real Sage, from the passagemath wheels. It does its own arithmetic on what segre returns."""

from collections import Counter
from pathlib import Path
from typing import Any

import pytest

import segre


@pytest.fixture
def sage() -> dict[str, Any]:
    """The names of a new Sage session."""
    names: dict[str, Any] = {}
    exec("from passagemath_modules import *\nfrom passagemath_gap import *", names)
    return names


def weights(code: Any) -> tuple[int, ...]:
    return tuple(weight for weight, words in enumerate(code.weight_distribution()) if weight and words)


def singer_generator(sage: dict[str, Any], field: Any) -> Any:
    """Of order 7 on the points of PG(2,9)."""
    ring, matrix = field["x"], sage["matrix"]
    cubic = next(f for f in ring.polynomials(of_degree=3) if f.is_monic() and f.is_primitive())
    companion = matrix(field, [[0, 1, 0], [0, 0, 1], [-c for c in cubic.list()[:3]]])
    return companion**13


@pytest.mark.parametrize("modulus", ["conway", [1, 0, 1], [2, 1, 1]])
def test_a_matrix_group_over_gf9_goes_in_and_sage_confirms_the_weights(sage: dict[str, Any], modulus: Any) -> None:
    field = sage["GF"](9, "z", modulus=modulus)
    matrix = singer_generator(sage, field)
    # Sage makes a matrix group only over a field that GAP has too.
    group: Any = sage["MatrixGroup"]([matrix]) if modulus == "conway" else [matrix]
    result = segre.classify(q=field.order(), k=sage["Integer"](3), group=group)
    named = segre.classify(q=9, k=3, group="singer:7")
    assert result.complete
    assert [c.id for c in result.classes] == [c.id for c in named.classes] != []
    assert [row.sets for row in result.jobs[0].rows] == [row.sets for row in named.jobs[0].rows]
    for c in result.classes:
        code = c.linear_code()
        assert (code.length(), code.dimension(), weights(code)) == (c.n, 3, c.weights)
        assert segre.inspect(code).id == c.id

    forms = [matrix, matrix.rows(), [list(row) for row in matrix]]
    if modulus == "conway":
        forms += [group.gens(), group.gens()[0], sage["libgap"](matrix)]
    for form in forms:
        assert [c.id for c in segre.classify(q=9, k=3, group=form).classes] == [c.id for c in named.classes]


def test_a_code_over_another_polynomial_has_the_weights_that_sage_finds(sage: dict[str, Any]) -> None:
    field = sage["GF"](9, "i", modulus=[1, 0, 1])
    points = [(1, y, z) for y in field for z in field] + [(0, 1, z) for z in field]
    unital = sage["matrix"](field, [point for point in points if sum(field(x) ** 4 for x in point) == 0]).transpose()
    found = segre.inspect(unital)
    assert (found.n, found.h1, found.h2, found.stabiliser) == (28, 1, 4, 12096)
    assert found.weight_distribution == Counter((word * unital).hamming_weight() for word in field**3)
    with pytest.raises(segre.InputError, match=r"in GF\(9\), but q = 3"):
        segre.inspect(unital, q=3)


def test_a_class_becomes_a_strongly_regular_graph() -> None:
    hyperoval = segre.classify(q=4, k=3, group="trivial").classes[0]
    assert hyperoval.graph().is_strongly_regular(parameters=True) == (64, 18, 2, 6)
    assert hyperoval.graph("code").is_strongly_regular(parameters=True) == (64, 45, 32, 30)


@pytest.mark.parametrize(("q", "k", "group"), [(9, 3, "singer:7"), (3, 5, "singer:11")])
def test_sage_loads_an_export(sage: dict[str, Any], tmp_path: Path, q: int, k: int, group: str) -> None:
    from sage.repl.load import load

    result, catalogue = segre.classify(q=q, k=k, group=group), sage["codes"]
    expected = [(c.id, c.weights) for c in result.classes]
    assert expected

    def loaded(name: str) -> list[tuple[str, tuple[int, ...]]]:
        return [(entry["id"], weights(sage["LinearCode"](entry["generator"]))) for entry in sage[name]]

    result.export("sage", tmp_path / "new.sage", variable="found")
    load(str(tmp_path / "new.sage"), sage)
    assert loaded("found") == expected
    assert sage["codes"] is catalogue

    result.export("sage", tmp_path / "old.sage")
    load(str(tmp_path / "old.sage"), sage)
    assert loaded("codes") == expected


def test_sage_confirms_the_weight_distributions_of_codes_with_repeated_columns(sage: dict[str, Any]) -> None:
    n = sage["Integer"](9)
    classes = segre.classify(q=4, k=3, sizes=n, distance=n - 4, multiplicity=2).classes
    assert not all(segre.inspect(c).projective for c in classes)
    for c in classes:
        words = enumerate(c.linear_code().weight_distribution())
        assert {weight: count for weight, count in words if count} == c.weight_distribution
