"""Whether sets exist, for those who have parameters and no group."""

import json
import threading
from dataclasses import dataclass, field, fields
from typing import Literal, SupportsIndex

from . import _native, _session
from ._arguments import Find, Numbers, OnProgress, PathLike, Watcher, path_of, whole, whole_or_none, wholes
from .results import Classification


@dataclass(frozen=True)
class ExistenceRow:
    """What is known of one size and type. "open" means undecided by segre, however long it has searched."""

    n: int
    h1: int
    h2: int
    status: Literal["exists", "impossible", "open"]
    #: How the set was found, the name of the proof that there is none, or how far the search has come.
    reason: str
    #: The inequivalent sets that the database has. There may be more.
    classes: int
    #: The id of one of them, and the order of its stabiliser.
    id: str | None
    stabiliser: int | None
    #: The groups that were searched to the end, and keep no such set.
    groups_without: int


@dataclass(frozen=True)
class ExistenceTable:
    """What `find` has decided. It prints as a table."""

    q: int
    k: int
    #: Whether no row is open.
    decided: bool
    groups_tried: int
    #: The feasible sizes, up to half the space, that the table has no row for.
    sizes_left_out: list[int]
    rows: list[ExistenceRow] = field(repr=False)
    #: The sets of these rows, to read or to export. They are examples, and no classification.
    sets: Classification = field(repr=False)
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def find(
    q: SupportsIndex,
    k: SupportsIndex,
    *,
    sizes: Numbers | None = None,
    max_size: SupportsIndex | None = None,
    classes: SupportsIndex = 1,
    seconds: float = 60,
    seed: SupportsIndex = 0,
    db: PathLike | None = None,
    threads: SupportsIndex | None = None,
    progress: OnProgress | None = None,
    cancel: threading.Event | None = None,
) -> ExistenceTable:
    """Decides for each feasible row of PG(k−1,q) whether a set exists, as far as it can in so many seconds.

    It goes on until each row has `classes` inequivalent sets, or is impossible. The work is kept in `db`, or else in a
    temporary file until Python exits, and the same call again goes on with other groups.
    """
    q, k = whole("q", q), whole("k", k)
    path = _session.database(f"find {q} {k}") if db is None else path_of(db)
    request = Find(
        q,
        k,
        wholes("sizes", sizes) or None,
        whole_or_none("max_size", max_size),
        whole("classes", classes),
        float(seconds),
        whole("seed", seed, least=0),
        path,
        whole_or_none("threads", threads),
    )
    (views, text), sets = _native.find(request, Watcher(progress, cancel))
    table = json.loads(views)
    rows = [ExistenceRow(**{each.name: row[each.name] for each in fields(ExistenceRow)}) for row in table["rows"]]
    decided, tried, left_out = table["open"] == 0, table["groups_tried"], table["sizes_left_out"]
    return ExistenceTable(q, k, decided, tried, left_out, rows, Classification(sets, path), text)
