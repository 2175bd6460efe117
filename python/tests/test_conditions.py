"""Codes with any weights."""

import itertools
from collections import Counter
from typing import Any

import pytest

import segre


def distribution(p: int, generator: list[list[int]]) -> dict[int, int]:
    """Over a prime field, by listing the words."""
    columns = list(zip(*generator, strict=True))
    messages = itertools.product(range(p), repeat=len(generator))
    return Counter(sum(sum(map(int.__mul__, x, column)) % p != 0 for column in columns) for x in messages)


def test_each_class_has_its_weight_distribution_and_is_found_in_the_database() -> None:
    result = segre.classify(q=3, k=4, sizes=8, distance=1, multiplicity="any")
    assert result.complete
    assert len(result.classes) == 168
    conditions = result.jobs[0].conditions
    assert conditions is not None
    assert (conditions.distance, conditions.projective) == (1, False)
    assert "projective or not" in str(conditions)
    assert str(conditions) in str(result)
    for c in result.classes:
        assert c.weight_distribution == distribution(3, c.generator)
        assert c.weights == tuple(sorted(c.weight_distribution))[1:]
    by_hand = Counter(frozenset(c.weight_distribution.items()) for c in result.classes)
    assert {frozenset(row.weight_distribution.items()): row.classes for row in result.by_weights()} == by_hand
    found = segre.inspect(result.classes[0], db=result.db)
    assert found.in_database
    assert found.id == result.classes[0].id
    assert segre.verify(result.db, replan=True)
    with pytest.raises(segre.InputError, match="only for projective two-weight codes"):
        result.graphs()
    segre.classify(q=3, k=4, sizes=8, db=result.db)
    database = segre.Database(result.db)
    assert [len(database.select(two_weight=only).classes) for only in (False, True)] == [168, 1]


@pytest.mark.parametrize("numbers", ["0-3", " 0 - 2, 3", range(4), [3, 2, 1, 0]])
def test_a_list_may_be_written_in_several_ways(numbers: Any) -> None:
    assert [c.stabiliser for c in segre.classify(q=5, k=3, sizes=11, intersections=numbers).classes] in (
        [8, 20],
        [20, 8],
    )


def test_other_conditions_are_another_search_and_a_line_holds_codes() -> None:
    # The multiplicities of the three points: 3 3 0, 3 2 1 and 2 2 2.
    assert [len(segre.classify(q=2, k=2, sizes=6, distance=d, multiplicity="any").classes) for d in (3, 4)] == [3, 1]
    row = segre.estimate(q=2, k=7, sizes=24, divisor=4, planning_seconds=1).jobs[0].rows[0]
    assert row.n == 24


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"distance": 3}, "a size is missing"),
        ({"sizes": 8, "weights": [3, 5], "divisor": 2}, "contradict"),
        ({"sizes": 8, "multiplicity": "any"}, "a multiplicity needs"),
        ({"sizes": 8, "distance": 2, "multiplicity": "many"}, "must be `any`"),
        ({"sizes": 8, "weights": "4 divisor=2"}, "cannot read"),
        ({"sizes": 8, "weights": []}, "is empty"),
    ],
)
def test_bad_conditions_are_refused(arguments: dict[str, Any], message: str) -> None:
    with pytest.raises(segre.InputError, match=message):
        segre.classify(q=2, k=4, **arguments)
