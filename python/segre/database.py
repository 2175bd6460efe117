"""Reading and checking a file of results."""

import json
import threading
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import SupportsIndex

from . import _native
from ._arguments import (
    Checks,
    Numbers,
    OnProgress,
    PathLike,
    Watcher,
    float_or_none,
    path_of,
    whole,
    whole_or_none,
    wholes,
)
from .results import Classification


class Database:
    """A database, open for reading. A search may be writing it meanwhile. It can stand wherever a path can."""

    def __init__(self, path: PathLike) -> None:
        self.path: Path = path_of(path)
        self._native = _native.Database(self.path)

    def select(
        self,
        *,
        jobs: Numbers | None = None,
        sizes: Numbers | None = None,
        stabilisers: Numbers | None = None,
        min_stabiliser: SupportsIndex | None = None,
        two_weight: bool = False,
    ) -> Classification:
        """The classes that pass every filter. A size that no job searched is an error, not an empty answer.

        `two_weight` leaves out the jobs with conditions.
        """
        orders = [str(order) for order in wholes("stabilisers", stabilisers, most=None)]
        least = None if min_stabiliser is None else str(whole("min_stabiliser", min_stabiliser, most=None))
        selected = self._native.select(wholes("jobs", jobs), wholes("sizes", sizes), orders, least, two_weight)
        return Classification(selected, self.path)

    def report(self, path: PathLike | None = None, *, jobs: Numbers | None = None) -> str:
        """One self-contained HTML page of the results, which is also written to `path` if that is given."""
        return self._native.report(wholes("jobs", jobs), None if path is None else path_of(path))

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"Database({str(self.path)!r})"


@dataclass(frozen=True)
class Findings:
    """The checks of the file, of one job, or of one merged table."""

    title: str
    checked: list[str]
    failed: list[str]
    not_checked: list[str]
    faults: list[str]


@dataclass(frozen=True)
class Verdict:
    """All that `verify` found. It is true if it has `passed`."""

    #: Whether no check found a fault.
    passed: bool
    #: Whether it has passed, and every search is complete for the sizes that it lists.
    complete: bool
    sizes_left_out: list[int]
    sections: list[Findings] = field(repr=False)
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text


def verify(
    db: PathLike,
    *,
    jobs: Numbers | None = None,
    recount: bool = False,
    rerun: float | None = None,
    replan: float | None = None,
    seed: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    progress: OnProgress | None = None,
    cancel: threading.Event | None = None,
) -> Verdict:
    """Recomputes what a database claims. Damage is a fault in the verdict, and raises nothing.

    `recount` counts the sets with a second solver. `rerun` is a share of the subproblems, up to 1, to search again.
    `replan` is `True`, or a share, to search from the start with other plans. `seed` makes their random choices.
    """
    shares = float_or_none(rerun), None if replan is False else float_or_none(replan)
    seed, threads = whole_or_none("seed", seed, least=0), whole_or_none("threads", threads)
    checks = Checks(wholes("jobs", jobs), recount, *shares, seed, threads)
    views, text = _native.verify(path_of(db), checks, Watcher(progress, cancel))
    verdict = json.loads(views)
    sections = [Findings(*(section[each.name] for each in fields(Findings))) for section in verdict["sections"]]
    return Verdict(verdict["passed"], verdict["complete"], verdict["sizes_left_out"], sections, text)
