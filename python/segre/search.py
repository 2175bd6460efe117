"""Searching for the codes that a group fixes."""

import threading
from typing import Any, SupportsIndex

from . import _native, _reading, _session, conditions, estimates
from ._arguments import Numbers, OnProgress, PathLike, Watcher, float_or_none, path_of, whole, whole_or_none, wholes
from .conditions import Multiplicity, NumberList
from .results import Classification


def _problem(
    q: SupportsIndex,
    k: SupportsIndex,
    group: Any,
    sizes: Numbers | None,
    max_size: SupportsIndex | None,
    written_conditions: str,
    notation: _reading.Notation,
) -> _native.Problem:
    q, k = whole("q", q), whole("k", k)
    groups = _reading.groups(group, q, k, notation)
    named, most = wholes("sizes", sizes) or None, whole_or_none("max_size", max_size)
    return _native.Problem(q, k, groups, named, most, written_conditions)


def classify(
    q: SupportsIndex,
    k: SupportsIndex,
    group: Any = "trivial",
    *,
    sizes: Numbers | None = None,
    max_size: SupportsIndex | None = None,
    weights: NumberList | None = None,
    intersections: NumberList | None = None,
    distance: SupportsIndex | None = None,
    divisor: SupportsIndex | None = None,
    multiplicity: Multiplicity = 1,
    db: PathLike | None = None,
    threads: SupportsIndex | None = None,
    stop_after: SupportsIndex | None = None,
    planning_seconds: float | None = None,
    transpose: bool = False,
    polynomial: str | None = None,
    progress: OnProgress | None = None,
    cancel: threading.Event | None = None,
) -> Classification:
    """Lists the classes of [n, k] codes over GF(q), or of multisets of n points of PG(k−1,q), that a group fixes.

    All the conditions that are given must hold. `weights` and `intersections` are numbers, a `range`, or a text such
    as "0-3,7". `distance` is a lower bound, and `divisor` divides every weight. `multiplicity` is the most often that a
    column may occur, or "any". With none of the first four, the codes are projective and have two weights.

    `group` is a name (`trivial`, `singer:M`, `tau`, `frobenius:R`, or `prime:P` for every subgroup of order P), a
    matrix, a `Collineation`, a Sage matrix group, a text or a path. A list of these is the group that they generate.

    Conditions need `sizes` or `max_size`. Two weights without those cover all sizes up to half the space. `stop_after`
    stops each job at that many classes, and the result is then not complete.

    The work is kept in `db`, or else in a temporary file until Python exits. Ctrl-C stores it and raises
    `KeyboardInterrupt`, and `cancel` stores it and returns a result that is not complete. The same call then resumes.
    """
    written = conditions.written(weights, intersections, distance, divisor, multiplicity)
    problem = _problem(q, k, group, sizes, max_size, written, _reading.Notation(transpose, polynomial))
    path = _session.database(problem.key) if db is None else path_of(db)
    native = _native.classify(
        problem,
        path,
        whole_or_none("threads", threads),
        whole_or_none("stop_after", stop_after),
        float_or_none(planning_seconds),
        Watcher(progress, cancel),
    )
    return Classification(native, path)


def estimate(
    q: SupportsIndex,
    k: SupportsIndex,
    group: Any = "trivial",
    *,
    sizes: Numbers | None = None,
    max_size: SupportsIndex | None = None,
    weights: NumberList | None = None,
    intersections: NumberList | None = None,
    distance: SupportsIndex | None = None,
    divisor: SupportsIndex | None = None,
    multiplicity: Multiplicity = 1,
    threads: SupportsIndex | None = None,
    planning_seconds: float | None = None,
    transpose: bool = False,
    polynomial: str | None = None,
    progress: OnProgress | None = None,
    cancel: threading.Event | None = None,
) -> estimates.Estimates:
    """Estimates the nodes, core-hours and classes of each size.

    The arguments are those of `classify`. `threads` is how many subgroups of a prime order to estimate at once.
    """
    written = conditions.written(weights, intersections, distance, divisor, multiplicity)
    problem = _problem(q, k, group, sizes, max_size, written, _reading.Notation(transpose, polynomial))
    threads, seconds = whole_or_none("threads", threads), float_or_none(planning_seconds)
    return estimates.of_views(*_native.estimate(problem, threads, seconds, Watcher(progress, cancel)))
