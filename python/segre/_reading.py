"""Groups and codes, in whatever form they were given, as the native module's objects."""

import logging
import os
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from . import _native
from ._arguments import Source
from ._matrices import Encoder, is_list, is_matrix, unwrapped
from .errors import InputError, ReadWarning

T = TypeVar("T")

#: The command line's limit for a group or a pipe.
LARGEST_TEXT = 256 << 20


@dataclass(frozen=True)
class Notation:
    """What a matrix cannot say about itself."""

    transpose: bool = False
    polynomial: str | None = None


def read(source: Source, reader: Callable[[Source], tuple[T, tuple[str, list[str]]]]) -> T:
    """Logs how the source was read, and warns of any doubts."""
    # A message names a line of a text, which needs the text's name, or else a matrix by its number.
    place = f"{source.name}: " if isinstance(source.content, bytes) else ""
    try:
        result, (account, doubts) = reader(source)
    except InputError as error:
        raise InputError(f"{place}{error}") from None
    logging.getLogger("segre").info("%s: %s", source.name, account)
    for doubt in doubts:
        warnings.warn(place + doubt, ReadWarning, stacklevel=2)
    return result


def given_text(value: Any, notation: Notation, missing: str) -> Source | None:
    """`None` if this is neither a text nor a path. One word is taken for the name of a file."""
    if type(value).__name__.startswith("GapElement"):
        value = str(value)
    if isinstance(value, str) and (re.fullmatch(r"[^\s,;\[({]+", value) or os.path.isfile(value)):
        if not os.path.exists(os.path.expanduser(value)):
            raise InputError(f"{value}: {missing}")
        value = Path(value)
    if isinstance(value, os.PathLike):
        with Path(value).expanduser().open("rb") as file:
            name, text = str(value), file.read(LARGEST_TEXT + 1)
    elif isinstance(value, str | bytes):
        name, text = "the text", value.encode() if isinstance(value, str) else value
    else:
        return None
    if len(text) > LARGEST_TEXT:
        raise InputError(f"{name} is past the limit of {LARGEST_TEXT >> 20} MiB")
    return Source(name, text, notation.transpose, notation.polynomial)


def given_matrices(matrices: list[Any], encoder: Encoder, notation: Notation) -> Source:
    values = encoder.values(matrices)
    if values.modulus is not None and notation.polynomial is not None:
        raise InputError("the entries know their field's polynomial: leave out polynomial=")
    name = "1 matrix" if len(matrices) == 1 else f"{len(matrices)} matrices"
    return Source(name, values, notation.transpose, notation.polynomial)


def listed(value: Any, what: str) -> list[Any]:
    """One matrix as a list of one, and a list as it is."""
    if is_matrix(value):
        return [value]
    value = unwrapped(value)
    if not (isinstance(value, Iterable) or is_list(value)):
        raise TypeError(f"{what}, not {type(value).__name__}")
    return list(value)


def groups(group: Any, q: int, k: int, notation: Notation) -> list[_native.Group]:
    """The groups that together generate this one."""
    found: list[_native.Group] = []
    givens: list[Source] = []
    matrices: list[Any] = []

    def add(part: Any, may_be_list: bool) -> None:
        missing = "there is no such file or group. The names are trivial, singer:M, tau, frobenius:R and prime:P"
        if isinstance(part, str) and (named := _native.Group.named(part)) is not None:
            found.append(named)
        elif (text := given_text(part, notation, missing)) is not None:
            givens.append(text)
        elif hasattr(part, "gens"):
            matrices.extend(part.gens())
        elif may_be_list:
            for item in listed(part, "a group must be a name, a text, a path, matrices or a Sage matrix group"):
                add(item, may_be_list=False)
        else:
            matrices.append(part)

    add(group, may_be_list=True)
    if matrices:
        givens.append(given_matrices(matrices, Encoder(q), notation))
    return found + [read(given, lambda source: _native.Group.read(q, k, source.name, source)) for given in givens]


def codes(value: Any, q: int | None, notation: Notation) -> list[_native.Code]:
    """The generator matrices. q may be `None` for those of Sage, which know it."""
    encoder = Encoder(q)
    given = given_text(value, notation, "there is no such file")
    if given is None:
        matrices = listed(value, "a code must be a matrix, a text, a path or a Sage code")
        if not matrices:
            raise InputError("the matrix is empty")
        given = given_matrices(matrices, encoder, notation)
    order = encoder.q
    if order is None:
        raise InputError("give q: the entries do not show their field")
    return read(given, lambda source: _native.read_codes(order, source))
