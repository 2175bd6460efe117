"""Describing one code, and comparing two."""

import json
from dataclasses import dataclass, field
from typing import Any, SupportsIndex

from . import _native, _reading
from ._arguments import PathLike, path_of, whole_or_none
from .classes import Class
from .collineation import Collineation
from .errors import InputError


@dataclass(frozen=True)
class Inspection:
    """What `inspect` finds."""

    #: The same for two codes if and only if they are equivalent, apart from zero columns.
    id: str
    q: int
    k: int
    n: int
    projective: bool
    two_weight: bool
    #: The intersection numbers, if the code is both projective and two-weight.
    h1: int | None
    h2: int | None
    #: The id of the dual set, on the same condition: the hyperplanes that meet the set in h2 points.
    dual_id: str | None
    #: The number of codewords of each weight, 0 included.
    weight_distribution: dict[int, int]
    #: The order of the stabiliser in PΓL(k,q), and its generators. Their entries are on Conway's polynomial.
    stabiliser: int
    stabiliser_generators: list[Collineation] = field(repr=False)
    #: What keeps the matrix from being a basis of a projective two-weight code.
    notes: list[str]
    #: Whether `db` holds the class, or that of the complement. `None` without a database.
    in_database: bool | None
    complement_in_database: bool | None
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Equivalence:
    """What `equivalent` finds. It is true if the codes are equivalent."""

    #: Maps the first code's columns onto the second's, and has been checked. Its entries are on Conway's polynomial.
    map: Collineation | None
    #: Why there is no such map.
    reason: str | None

    def __bool__(self) -> bool:
        return self.map is not None


def _one_code(code: Any, q: SupportsIndex | None, notation: _reading.Notation) -> _native.Code:
    order = whole_or_none("q", q)
    if isinstance(code, Class):
        if order not in (None, code.q):
            raise InputError(f"the class is over GF({code.q}), but q = {order}")
        code, order, notation = code.generator, code.q, _reading.Notation()
    found = _reading.codes(code, order, notation)
    if len(found) != 1:
        raise InputError(f"there are {len(found)} matrices: give one, or take them apart with read_codes")
    return found[0]


def read_codes(
    codes: Any, q: SupportsIndex | None = None, *, transpose: bool = False, polynomial: str | None = None
) -> list[list[list[int]]]:
    """The generator matrices in a text, a file or a list, as rows of integers on Conway's polynomial."""
    found = _reading.codes(codes, whole_or_none("q", q), _reading.Notation(transpose, polynomial))
    return [[list(row) for row in code.rows()] for code in found]


def inspect(
    code: Any,
    q: SupportsIndex | None = None,
    *,
    db: PathLike | None = None,
    transpose: bool = False,
    polynomial: str | None = None,
) -> Inspection:
    """The weights, stabiliser and id of any linear code.

    `code` is a generator matrix, a `Class` or Sage's `LinearCode`. `q` may be left out if that knows its field.
    """
    native = _one_code(code, q, _reading.Notation(transpose, polynomial))
    fields, text = _native.inspect(native, None if db is None else _native.Database(path_of(db)))
    found = json.loads(fields)
    plain = ["id", "q", "k", "n", "projective", "two_weight", "h1", "h2", "stabiliser", "notes"]
    return Inspection(
        **{name: found[name] for name in plain},
        dual_id=found.get("dual", {}).get("id"),
        weight_distribution={int(weight): words for weight, words in found["weight_distribution"].items()},
        stabiliser_generators=[Collineation(**generator) for generator in found["generators"]],
        in_database=found.get("in_database"),
        complement_in_database=found.get("complement_in_database"),
        text=text,
    )


def equivalent(
    first: Any, second: Any, q: SupportsIndex | None = None, *, transpose: bool = False, polynomial: str | None = None
) -> Equivalence:
    """Decides whether two codes are equivalent under PΓL(k,q). They are given as for `inspect`."""
    notation = _reading.Notation(transpose, polynomial)
    fields, _ = _native.equivalent(_one_code(first, q, notation), _one_code(second, q, notation))
    answer = json.loads(fields)
    if answer["equivalent"]:
        return Equivalence(Collineation(answer["matrix"], answer["frobenius"]), None)
    return Equivalence(None, answer["reason"])
