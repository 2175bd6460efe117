"""What is asked of the weights of a code."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, SupportsIndex

from ._arguments import Numbers, whole, whole_or_none
from .errors import InputError

NumberList = Numbers | str
Multiplicity = SupportsIndex | Literal["any"]


@dataclass(frozen=True)
class Conditions:
    """Those of a job, as `classify` takes them. It prints in words."""

    #: Numbers and ranges, as in "0-3,7".
    weights: str | None
    intersections: str | None
    distance: int | None
    divisor: int | None
    multiplicity: int | Literal["any"]
    #: Whether no column may repeat.
    projective: bool
    text: str

    def __str__(self) -> str:
        return self.text


def _word(name: str, text: str) -> str:
    word = re.sub(r"\s*([,-])\s*", r"\1", text.strip())
    if len(word.split()) != 1:
        raise InputError(f"{name}: cannot read {text!r}. Write a list as in 0-3,7")
    return word


def _list(name: str, value: NumberList | None) -> str | None:
    if value is None or isinstance(value, str):
        return None if value is None else _word(name, value)
    if isinstance(value, range) and value and value.step == 1:
        return f"{whole(name, value[0], least=0)}-{whole(name, value[-1], least=0)}"
    numbers = [whole(name, number, least=0) for number in (value if isinstance(value, Iterable) else [value])]
    if not numbers:
        raise InputError(f"{name} is empty: give at least one, or None for any")
    return ",".join(map(str, numbers))


def written(
    weights: NumberList | None,
    intersections: NumberList | None,
    distance: SupportsIndex | None,
    divisor: SupportsIndex | None,
    multiplicity: Multiplicity,
) -> str:
    """As the native module takes them: "distance=10 multiplicity=any"."""
    most = _word("multiplicity", multiplicity) if isinstance(multiplicity, str) else whole("multiplicity", multiplicity)
    given = {
        "weights": _list("weights", weights),
        "intersections": _list("intersections", intersections),
        "distance": whole_or_none("distance", distance, least=0),
        "divisor": whole_or_none("divisor", divisor),
        "multiplicity": most,
    }
    return " ".join(f"{name}={value}" for name, value in given.items() if value is not None)
