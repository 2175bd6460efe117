"""Elements of PΓL(k,q)."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Collineation:
    """The map x ↦ (xA)^(pᵉ) on row vectors, where A is `matrix` and e is `frobenius`.

    In a result the matrix is a list of rows of integers. As a generator of a group it may be any matrix.
    """

    matrix: Any
    frobenius: int = 0
