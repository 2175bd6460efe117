"""The module that is written in Rust. A result comes as a pair: its JSON, and its text."""

from collections.abc import Sequence
from pathlib import Path
from typing import final

from ._arguments import Checks, Export, Find, Source, Watcher

__all__ = [
    "VERSION",
    "Classes",
    "Classification",
    "Code",
    "Database",
    "Group",
    "Problem",
    "before_fork",
    "classify",
    "equivalent",
    "estimate",
    "find",
    "inspect",
    "read_codes",
    "verify",
]

VERSION: str

@final
class Code:
    def rows(self) -> list[bytes]: ...
    def graph6(self, kind: str) -> str: ...

@final
class Group:
    @staticmethod
    def named(name: str) -> Group | None: ...
    @staticmethod
    def read(q: int, k: int, label: str, source: Source) -> tuple[Group, tuple[str, list[str]]]: ...

@final
class Problem:
    def __new__(
        cls, q: int, k: int, groups: Sequence[Group], sizes: Sequence[int] | None, max_size: int | None, conditions: str
    ) -> Problem: ...
    @property
    def key(self) -> str: ...

@final
class Classes:
    def next_page(self) -> list[tuple[str, list[int], str, list[bytes], dict[int, int]]]: ...

@final
class Classification:
    def views(self) -> tuple[str, str]: ...
    def is_complete(self) -> bool: ...
    def sizes_left_out(self) -> list[int]: ...
    def caveats(self) -> list[str]: ...
    def class_count(self) -> int: ...
    def classes(self) -> Classes: ...
    def export(self, export: Export, watcher: Watcher) -> str | None: ...
    def by_weights(self, watcher: Watcher) -> tuple[str, str]: ...
    def graphs(self, kind: str, threads: int | None, watcher: Watcher) -> tuple[str, str]: ...

@final
class Database:
    def __new__(cls, path: Path) -> Database: ...
    def select(
        self,
        jobs: Sequence[int],
        sizes: Sequence[int],
        stabilisers: Sequence[str],
        min_stabiliser: str | None,
        two_weight: bool,
    ) -> Classification: ...
    def report(self, jobs: Sequence[int], path: Path | None) -> str: ...

def before_fork() -> None: ...
def read_codes(q: int, source: Source) -> tuple[list[Code], tuple[str, list[str]]]: ...
def inspect(code: Code, database: Database | None) -> tuple[str, str]: ...
def equivalent(first: Code, second: Code) -> tuple[str, str]: ...
def classify(
    problem: Problem,
    db: Path,
    threads: int | None,
    stop_after: int | None,
    planning_seconds: float | None,
    watcher: Watcher,
) -> Classification: ...
def estimate(
    problem: Problem, threads: int | None, planning_seconds: float | None, watcher: Watcher
) -> tuple[str, str]: ...
def find(request: Find, watcher: Watcher) -> tuple[tuple[str, str], Classification]: ...
def verify(path: Path, checks: Checks, watcher: Watcher) -> tuple[str, str]: ...
