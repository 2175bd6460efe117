"""Checks of plain arguments, and the records in which the native module takes them."""

import operator
import os
import threading
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import SupportsIndex

from .errors import InputError

PathLike = str | os.PathLike[str]
Numbers = SupportsIndex | Iterable[SupportsIndex]

#: The native module takes no size or seed past this.
LARGEST = 2**32 - 1


@dataclass(frozen=True)
class Progress:
    """How far a call has come: the share of its present step that is done, and that step in one line."""

    share: float
    text: str


OnProgress = Callable[[Progress], object]


@dataclass(frozen=True)
class Watcher:
    progress: OnProgress | None = None
    cancel: threading.Event | None = None

    def report(self, share: float, text: str) -> None:
        if self.progress is not None:
            self.progress(Progress(share, text))

    def warn(self, text: str) -> None:
        warnings.warn(text, stacklevel=3)

    def is_cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()


@dataclass(frozen=True)
class Rows:
    """A matrix of integers. Only a collineation has an exponent."""

    rows: list[list[int]]
    frobenius: int | None


@dataclass
class Values:
    matrices: list[Rows]
    #: The polynomial of the entries' field, with the constant first, if they know it.
    modulus: list[int] | None


@dataclass(frozen=True)
class Source:
    """Text in any notation or matrices, with what they cannot say about themselves."""

    #: For messages and labels.
    name: str
    content: bytes | Values
    transpose: bool
    polynomial: str | None


@dataclass(frozen=True)
class Export:
    format: str
    path: Path | None
    graph: str
    complements: bool
    duals: bool
    reduce_to: int | None
    variable: str | None
    threads: int | None


@dataclass(frozen=True)
class Find:
    q: int
    k: int
    sizes: list[int] | None
    max_size: int | None
    classes: int
    seconds: float
    seed: int
    db: Path
    threads: int | None


@dataclass(frozen=True)
class Checks:
    jobs: list[int]
    recount: bool
    rerun: float | None
    replan: float | None
    seed: int | None
    threads: int | None


def whole(name: str, value: SupportsIndex, least: int = 1, most: int | None = LARGEST) -> int:
    """An integer of Python, numpy or Sage as a checked `int`."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise InputError(f"{name} must be at most {most}, not {number}")
    return number


def whole_or_none(name: str, value: SupportsIndex | None, least: int = 1) -> int | None:
    return None if value is None else whole(name, value, least)


def wholes(name: str, values: Numbers | None, most: int | None = LARGEST) -> list[int]:
    """One number or several. Only `None` gives an empty list, which the native module takes to mean all."""
    if values is None:
        return []
    numbers = [whole(name, value, most=most) for value in (values if isinstance(values, Iterable) else [values])]
    if not numbers:
        raise InputError(f"{name} is empty: give at least one, or None for all")
    return numbers


def float_or_none(value: float | None) -> float | None:
    return None if value is None else float(value)


def path_of(path: PathLike) -> Path:
    """Absolute, so that a later change of folder does no harm."""
    return Path(path).expanduser().absolute()
