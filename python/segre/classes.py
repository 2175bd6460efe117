"""Equivalence classes, and the stream of them from a database."""

import itertools
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, SupportsIndex, overload

from . import _native, _reading, _sage

GraphKind = Literal["point", "code"]


@dataclass(frozen=True)
class Class:
    """A class of multisets of `n` points of PG(k−1,q). The emptiest hyperplane holds `h1`, and the fullest `h2`."""

    #: The same in every database, and what `inspect` gives for any code of the class.
    id: str
    q: int
    k: int
    n: int
    h1: int
    h2: int
    #: The order of the stabiliser in PΓL(k,q).
    stabiliser: int
    #: The canonical form, as k rows of n integers. The prescribed group fixes an image of it, not always itself.
    generator: list[list[int]] = field(repr=False, compare=False)
    #: The number of codewords of each weight, 0 included.
    weight_distribution: dict[int, int] = field(default_factory=dict, repr=False, compare=False)

    @property
    def weights(self) -> tuple[int, ...]:
        """The nonzero weights of the code, in increasing order."""
        return tuple(sorted({self.n - self.h2, self.n - self.h1, *self.weight_distribution} - {0}))

    def graph6(self, kind: GraphKind = "point") -> str:
        """The strongly regular graph of a projective two-weight code in graph6, which nauty and networkx read.

        The point graph is the Cayley graph of degree n(q−1). The code graph joins codewords at the smaller distance.
        """
        (code,) = _reading.codes(self.generator, self.q, _reading.Notation())
        return code.graph6(kind)

    def matrix(self) -> Any:
        """The generator matrix in Sage, over `GF(q, "a")`."""
        return _sage.matrix(self.q, self.generator)

    def linear_code(self) -> Any:
        """The code as Sage's `LinearCode`."""
        return _sage.linear_code(self.q, self.generator)

    def graph(self, kind: GraphKind = "point") -> Any:
        """The graph of `graph6` as Sage's `Graph`."""
        return _sage.graph(self.graph6(kind))


class Classes(Sequence[Class]):
    """Each class once, by space, size and id.

    They are read from the database as they are needed, so a loop over millions takes little memory. An index reads up
    to its class: for many in no order, make a `list` first. While a search writes, later readings may hold more.
    """

    def __init__(self, native: _native.Classification) -> None:
        self._native = native
        # Where the last index left off, so that increasing indices read each class once.
        self._bookmarks: list[tuple[int, Iterator[Class]]] = []

    def __len__(self) -> int:
        return self._native.class_count()

    def __iter__(self) -> Iterator[Class]:
        stream = self._native.classes()
        while page := stream.next_page():
            for name, (q, k, n, h1, h2), stabiliser, rows, words in page:
                yield Class(name, q, k, n, h1, h2, int(stabiliser), [list(row) for row in rows], {0: 1, **words})

    def __reversed__(self) -> Iterator[Class]:
        return reversed(list(self))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Class: ...
    @overload
    def __getitem__(self, index: slice) -> list[Class]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Class | list[Class]:
        if isinstance(index, slice):
            places = range(len(self))[index]
            found = {place: self[place] for place in sorted(places)}
            return [found[place] for place in places]
        place = operator.index(index)
        if place < 0:
            place += len(self)
        try:
            reached, stream = self._bookmarks.pop()
        except IndexError:
            reached, stream = 0, iter(self)
        if place < reached:
            reached, stream = 0, iter(self)
        wanted = next(itertools.islice(stream, place - reached, None), None) if place >= 0 else None
        if wanted is None:
            raise IndexError(f"there is no class {index}: there are {len(self)}")
        self._bookmarks.append((place + 1, stream))
        return wanted

    def __repr__(self) -> str:
        return f"<{len(self)} classes>"
