"""Matrices of Python, numpy and Sage as rows of integers, whose shapes and ranges the native module checks.

Objects are known by their methods, so that neither numpy nor Sage need be installed.
"""

import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._arguments import LARGEST, Rows, Values, whole
from .collineation import Collineation
from .errors import InputError


def is_list(value: Any) -> bool:
    """Whether this holds rows, or matrices. A Sage vector is no `Iterable`, and an element of a Sage field is one."""
    return hasattr(value, "__len__") and not isinstance(value, str | bytes | Mapping)


def unwrapped(value: Any) -> Any:
    """The matrix of a code or of a group's element, and lists for an array."""
    if hasattr(value, "generator_matrix"):
        return value.generator_matrix()
    if hasattr(value, "tolist"):
        return value.tolist()
    if not hasattr(value, "nrows") and callable(getattr(value, "matrix", None)):
        return value.matrix()
    return value


def is_matrix(value: Any) -> bool:
    """Tells one matrix from a list of them."""
    value = unwrapped(value)
    if isinstance(value, Collineation | Mapping) or hasattr(value, "nrows"):
        return True
    if not is_list(value) or len(value) == 0:
        return False
    row = unwrapped(next(iter(value)))
    return is_list(row) and not hasattr(row, "nrows") and not any(is_list(entry) for entry in row)


@dataclass
class Encoder:
    """Turns entries into integers, and notes the field of any that know theirs."""

    q: int | None
    modulus: list[int] | None = None

    def values(self, matrices: Iterable[Any]) -> Values:
        encoded = [self._matrix(matrix, number) for number, matrix in enumerate(matrices, 1)]
        return Values(encoded, self.modulus)

    def _matrix(self, matrix: Any, number: int) -> Rows:
        if isinstance(matrix, Mapping):
            if "matrix" not in matrix or set(matrix) - {"matrix", "frobenius"}:
                raise InputError(f"matrix {number}: a dictionary needs the key matrix, and may have frobenius")
            matrix = Collineation(**matrix)
        if isinstance(matrix, Collineation):
            return Rows(self._rows(matrix.matrix, number), whole("frobenius", matrix.frobenius, least=0))
        return Rows(self._rows(matrix, number), None)

    def _rows(self, matrix: Any, number: int) -> list[list[int]]:
        matrix = unwrapped(matrix)
        rows = matrix.rows() if hasattr(matrix, "nrows") else matrix
        if not is_list(rows) or not all(is_list(row) for row in rows):
            raise TypeError(f"matrix {number} must be a list of rows, not {type(matrix).__name__} {matrix!r:.40}")
        return [[self._entry(entry, f"matrix {number}, row {i}") for entry in row] for i, row in enumerate(rows, 1)]

    def _entry(self, entry: Any, place: str) -> int:
        if hasattr(entry, "parent") and entry.parent().characteristic() != 0:
            return self._element(entry, place)
        try:
            number = operator.index(entry)
        except TypeError:
            # numpy's loadtxt and eye make floats.
            if not (hasattr(entry, "is_integer") and entry.is_integer()):
                raise InputError(f"{place}: {entry!r} is neither an integer nor an element of a Sage field") from None
            number = int(entry)
        if abs(number) > LARGEST:
            raise InputError(f"{place}: an entry is too large for any field")
        return number

    def _element(self, element: Any, place: str) -> int:
        field = element.parent()
        if not (field.is_field() and field.is_finite()):
            raise InputError(f"{place}: {field} is not a finite field")
        order, p = int(field.order()), int(field.characteristic())
        if self.q is None:
            self.q = order
        if order == p and self.q % p == 0:
            return int(element)
        if order != self.q:
            raise InputError(f"{place}: the entries are in GF({order}), but q = {self.q}")
        modulus = [int(coefficient) for coefficient in field.modulus().list()]
        if self.modulus not in (None, modulus):
            raise InputError(f"{place}: its field is on another polynomial than the entries before it")
        self.modulus = modulus
        return sum(int(coefficient) * p**i for i, coefficient in enumerate(element.polynomial().list()))
