"""Finding sets with no group."""

import json

import pytest

import segre


def test_each_row_has_a_set_or_a_proof() -> None:
    table = segre.find(q=3, k=6, sizes=[42, 56], seconds=250)
    impossible, hill = table.rows
    assert table.decided
    assert (28 in table.sizes_left_out, 56 in table.sizes_left_out) == (True, False)
    assert (impossible.status, impossible.id) == ("impossible", None)
    assert impossible.reason.startswith("negative graph parameter")
    assert (hill.status, hill.stabiliser) == ("exists", 40320)
    assert not table.sets.complete

    inspected = segre.inspect(table.sets.classes[0])
    dual = json.loads(table.sets.export("jsonl", duals=True))
    assert (inspected.id, inspected.dual_id, dual["n"]) == (hill.id, dual["id"], 308)


def test_a_row_that_is_not_decided_is_open() -> None:
    table = segre.find(q=3, k=8, sizes=[369], seconds=0.01)
    assert (table.decided, table.rows[0].status, len(table.sets.classes)) == (False, "open", 0)


def test_a_size_that_is_not_feasible_is_refused() -> None:
    with pytest.raises(segre.InputError, match="size 57 is not feasible"):
        segre.find(q=3, k=6, sizes=[57])
