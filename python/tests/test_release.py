"""What a program that was written against release 0.1.0 may rely on. If this fails, mend the package."""

import importlib
import inspect
from pathlib import Path
from typing import Any, get_args

import pytest

import segre

#: Each function, method and record, under the module that a pickle or an import may name. A record's parameters are
#: also its attributes.
CALLS = [
    "Progress(share, text)",
    "classes.Class(id, q, k, n, h1, h2, stabiliser, generator)",
    "classes.Class.graph(kind='point')",
    "classes.Class.graph6(kind='point')",
    "classes.Class.linear_code()",
    "classes.Class.matrix()",
    "codes.Equivalence(map, reason)",
    "codes.Inspection(id, q, k, n, projective, two_weight, h1, h2, dual_id, weight_distribution, stabiliser, "
    "stabiliser_generators, notes, in_database, complement_in_database, text)",
    "codes.equivalent(first, second, q=None, *, transpose=False, polynomial=None)",
    "codes.inspect(code, q=None, *, db=None, transpose=False, polynomial=None)",
    "codes.read_codes(codes, q=None, *, transpose=False, polynomial=None)",
    "collineation.Collineation(matrix, frobenius=0)",
    "database.Database(path)",
    "database.Database.report(path=None, *, jobs=None)",
    "database.Database.select(*, jobs=None, sizes=None, stabilisers=None, min_stabiliser=None)",
    "database.Findings(title, checked, failed, not_checked, faults)",
    "database.Verdict(passed, complete, sizes_left_out, sections, text)",
    "database.verify(db, *, jobs=None, recount=False, rerun=None, replan=None, seed=None, progress=None, cancel=None)",
    "estimates.Estimates(jobs, not_searched, text)",
    "estimates.Interval(low, likely, high)",
    "estimates.JobEstimate(group, orbits, symmetry_order, rows, sizes_left_out)",
    "estimates.RowEstimate(n, h1, h2, nodes, core_hours, classes)",
    "existence.ExistenceRow(n, h1, h2, status, reason, classes, id, stabiliser, groups_without)",
    "existence.ExistenceTable(q, k, decided, groups_tried, sizes_left_out, rows, sets, text)",
    "existence.find(q, k, *, sizes=None, max_size=None, classes=1, seconds=60, seed=0, db=None, threads=None, "
    "progress=None, cancel=None)",
    "results.Census(at_least, at_most, coinciding, undecided, text)",
    "results.Classification.export(format, path=None, *, graph='point', complements=False, duals=False, "
    "reduce_to=None, variable=None)",
    "results.Classification.graphs(kind='point', *, progress=None, cancel=None)",
    "results.Job(id, q, k, group, orbits, state, rows, sizes_left_out)",
    "results.Row(n, h1, h2, complete, sets, classes, stabilisers)",
    "search.classify(q, k, group, *, sizes=None, max_size=None, db=None, threads=None, stop_after=None, "
    "planning_seconds=None, transpose=False, polynomial=None, progress=None, cancel=None)",
    "search.estimate(q, k, group, *, sizes=None, max_size=None, planning_seconds=None, transpose=False, "
    "polynomial=None, progress=None, cancel=None)",
]


def named(path: str) -> Any:
    """The item, which must be the one that the package itself exports."""
    names = path.split(".")
    module = importlib.import_module(f"segre.{names.pop(0)}") if len(names) > 1 else segre
    item = getattr(module, names[0])
    assert names[0] in segre.__all__
    assert item is getattr(segre, names[0])
    return getattr(item, names[1]) if len(names) > 1 else item


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.partition("(")[0])
def test_every_call_of_the_release_still_binds(call: str) -> None:
    path, _, parameters = call.removesuffix(")").partition("(")
    released = inspect.signature(eval(f"lambda {parameters}: None")).parameters
    present = {name: it for name, it in inspect.signature(named(path)).parameters.items() if name != "self"}
    for place, (name, old) in enumerate(released.items()):
        new = present[name]
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert (new.kind, list(present).index(name)) == (old.kind, place)
        if old.default is not old.empty:
            assert new.default == old.default
    assert all(new.default is not new.empty for name, new in present.items() if name not in released)


def test_the_exceptions_keep_their_bases() -> None:
    released: list[tuple[str, list[type]]] = [
        ("SegreError", [Exception]),
        ("InputError", [segre.SegreError, ValueError]),
        ("DatabaseError", [segre.SegreError]),
        ("Cancelled", [segre.SegreError]),
        ("ReadWarning", [UserWarning]),
    ]
    for name, bases in released:
        assert all(issubclass(named(f"errors.{name}"), base) for base in bases)


def test_results_keep_their_attributes_and_manners(tmp_path: Path) -> None:
    result = segre.classify(4, 3, "trivial", db=tmp_path / "plane.db")
    assert isinstance(result, named("results.Classification"))
    assert (result.db, result.complete, result.sizes_left_out, result.caveats) == (tmp_path / "plane.db", True, [], [])
    assert result.jobs[0].rows[0] == segre.Row(6, 0, 2, True, 168, 1, {720: 1})
    assert isinstance(result.classes, named("classes.Classes"))
    assert [c.n for c in reversed(result.classes)] == [c.n for c in result.classes[::-1]] == [9, 7, 6]
    assert result.classes[0].weights == (4, 6)

    database = segre.Database(result.db)
    assert database.path == Path(database) == result.db
    assert (bool(segre.verify(database)), bool(segre.equivalent(*result.classes[:2]))) == (True, False)
    assert segre.__version__.startswith("0.1.")

    formats = ["jsonl", "csv", "matrix", "gap", "magma", "sage", "graph6", "segre", "latex", "latex-sets", "groups"]
    assert set(formats) <= set(get_args(segre.results.Format))
    assert {"point", "code"} <= set(get_args(segre.classes.GraphKind))
