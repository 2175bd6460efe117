"""What a search would cost."""

import json
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Interval:
    """A figure from samples, with its spread."""

    low: float
    likely: float
    high: float


@dataclass(frozen=True)
class RowEstimate:
    """For one size and type. A figure is `None` where the samples do not bound it."""

    n: int
    h1: int
    h2: int
    nodes: Interval | None
    core_hours: Interval | None
    classes: Interval | None


@dataclass(frozen=True)
class JobEstimate:
    """For one group."""

    group: str
    orbits: int
    #: The order of H, the group of all collineations that permute the orbits.
    symmetry_order: int
    rows: list[RowEstimate] = field(repr=False)
    sizes_left_out: list[int]


@dataclass(frozen=True)
class Estimates:
    """What `estimate` finds. It prints as a table for each job."""

    jobs: list[JobEstimate]
    #: The subgroups of a prime order that are past the limits.
    not_searched: list[str]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def _interval(figure: dict[str, Any]) -> Interval | None:
    if not figure["known"]:
        return None
    return Interval(figure["low"], figure["likely"], figure["high"])


def _row(row: dict[str, Any]) -> RowEstimate:
    nodes, core_hours, classes = (_interval(row[name]) for name in ["nodes", "core_hours", "classes"])
    return RowEstimate(row["n"], row["h1"], row["h2"], nodes, core_hours, classes)


def of_views(fields: str, text: str) -> Estimates:
    """From the native module's JSON and text."""
    estimates = json.loads(fields)
    jobs = []
    for job in estimates["jobs"]:
        rows = [_row(row) for row in job["results"]]
        jobs.append(JobEstimate(job["group"], job["orbits"], job["symmetry_order"], rows, job["sizes_left_out"]))
    return Estimates(jobs, estimates["not_searched"], text)
