"""The results of jobs, and what may be claimed of them."""

import json
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, SupportsIndex, overload

from . import _native
from ._arguments import Export, OnProgress, PathLike, Watcher, path_of, whole_or_none
from .classes import Classes, GraphKind
from .conditions import Conditions

Format = Literal[
    "jsonl", "csv", "matrix", "gap", "magma", "sage", "graph6", "segre", "latex", "latex-sets", "weights", "groups"
]


@dataclass(frozen=True)
class Row:
    """What a job has found for one size and type. With conditions, `h1` and `h2` bound the intersection numbers."""

    n: int
    h1: int
    h2: int
    #: Whether its whole tree has been searched.
    complete: bool
    #: The number of sets that the group fixes, and of the classes that they lie in.
    sets: int
    classes: int
    #: The number of classes with each order of stabiliser.
    stabilisers: dict[int, int]


@dataclass(frozen=True)
class Job:
    """The search for one group. Only in the state "complete" are its rows a classification."""

    id: int
    q: int
    k: int
    group: str
    orbits: int
    state: Literal["running", "paused", "cancelled", "stopped", "stuck", "complete"]
    rows: list[Row] = field(repr=False)
    #: The feasible sizes up to half the space that have no row.
    sizes_left_out: list[int]
    #: `None` for projective two-weight codes. A job that has some says nothing of any size without a row.
    conditions: Conditions | None = None


@dataclass(frozen=True)
class WeightRow:
    """The classes with one weight distribution."""

    q: int
    k: int
    n: int
    #: The number of codewords of each weight, 0 included.
    weight_distribution: dict[int, int]
    classes: int
    stabilisers: dict[int, int]


def _counts(counts: dict[str, int]) -> dict[int, int]:
    return {int(number): count for number, count in counts.items()}


def _job(job: dict[str, Any]) -> Job:
    rows = []
    for row in job["results"]:
        stabilisers = _counts(row["stabilisers"])
        rows.append(Row(row["n"], row["h1"], row["h2"], row["complete"], row["sets"], row["classes"], stabilisers))
    plain = {name: job[name] for name in ["id", "q", "k", "group", "orbits", "state", "sizes_left_out"]}
    return Job(**plain, rows=rows, conditions=Conditions(**job["conditions"]) if "conditions" in job else None)


@dataclass(frozen=True)
class Census:
    """How many non-isomorphic graphs some classes have. The bounds are equal unless ties are undecided."""

    at_least: int
    at_most: int
    #: Groups of ids of classes with the same graph, and groups that only nauty's `labelg` could tell apart.
    coinciding: list[list[str]]
    undecided: list[list[str]]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


class Classification:
    """The classes of some jobs. It prints as their tables.

    It is a theorem only if it is `complete`, and then only for the sizes that are not in `sizes_left_out`.
    """

    def __init__(self, native: _native.Classification, db: Path) -> None:
        self._native = native
        status, self._text = native.views()
        #: The database that holds it.
        self.db: Path = db
        #: Whether every job has searched all its rows, and no subgroup of a prime order was past the limits.
        self.complete: bool = native.is_complete()
        #: The feasible sizes up to half the space that are not covered.
        self.sizes_left_out: list[int] = native.sizes_left_out()
        #: Every way in which it falls short of a classification for its groups, a sentence for each.
        self.caveats: list[str] = native.caveats()
        #: A filter does not shorten their rows.
        self.jobs: list[Job] = [_job(job) for job in json.loads(status)["jobs"]]
        self.classes: Classes = Classes(native)

    @overload
    def export(
        self,
        format: Format,
        *,
        graph: GraphKind = ...,
        complements: bool = ...,
        duals: bool = ...,
        reduce_to: int | None = ...,
        variable: str | None = ...,
        threads: SupportsIndex | None = ...,
    ) -> str: ...
    @overload
    def export(
        self,
        format: Format,
        path: PathLike,
        *,
        graph: GraphKind = ...,
        complements: bool = ...,
        duals: bool = ...,
        reduce_to: int | None = ...,
        variable: str | None = ...,
        threads: SupportsIndex | None = ...,
    ) -> None: ...
    def export(
        self,
        format: Format,
        path: PathLike | None = None,
        *,
        graph: GraphKind = "point",
        complements: bool = False,
        duals: bool = False,
        reduce_to: int | None = None,
        variable: str | None = None,
        threads: SupportsIndex | None = None,
    ) -> str | None:
        """Writes what `segre export` does to a file, which appears only when it is whole, or else returns the text.

        `duals` writes the dual of each set in its place, and `reduce_to` its field reduction over that subfield.
        `variable` names the list in GAP, Magma and Sage. The default, `codes`, hides Sage's own.
        """
        file = None if path is None else path_of(path)
        subfield, threads = whole_or_none("reduce_to", reduce_to), whole_or_none("threads", threads)
        export = Export(format, file, graph, complements, duals, subfield, variable, threads)
        return self._native.export(export, Watcher())

    def by_weights(self, *, cancel: threading.Event | None = None) -> list[WeightRow]:
        """Groups the classes by their weight distributions. `export("weights")` gives the same as a table."""
        fields, _ = self._native.by_weights(Watcher(None, cancel))
        rows = []
        for row in json.loads(fields):
            counts = {name: _counts(row[name]) for name in ["weight_distribution", "stabilisers"]}
            rows.append(WeightRow(q=row["q"], k=row["k"], n=row["n"], classes=row["classes"], **counts))
        return rows

    def graphs(
        self,
        kind: GraphKind = "point",
        *,
        threads: SupportsIndex | None = None,
        progress: OnProgress | None = None,
        cancel: threading.Event | None = None,
    ) -> Census:
        """Counts the non-isomorphic graphs of the classes, which must be projective two-weight codes."""
        fields, text = self._native.graphs(kind, whole_or_none("threads", threads), Watcher(progress, cancel))
        census = json.loads(fields)
        return Census(census["at_least"], census["at_most"], census["coinciding"], census["undecided"], text)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        state = "complete" if self.complete else "PARTIAL"
        left_out = f", with {len(self.sizes_left_out)} sizes left out" if self.sizes_left_out else ""
        return f"<Classification: {state}{left_out}; classes: {len(self.classes)}>"
