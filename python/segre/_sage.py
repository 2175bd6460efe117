"""Results as Sage's objects. Sage is imported only when one is asked for."""

import importlib
from typing import Any


def _from_sage(module: str, name: str) -> Any:
    try:
        return getattr(importlib.import_module(f"sage.{module}"), name)
    except ImportError as error:
        raise ImportError(f"this needs Sage's {name}, which cannot be imported here: {error}") from error


def matrix(q: int, rows: list[list[int]]) -> Any:
    """Over the field that Sage calls `GF(q, "a")`, which is on Conway's polynomial."""
    field = _from_sage("rings.finite_rings.finite_field_constructor", "GF")(q, "a")
    p, degree = int(field.characteristic()), int(field.degree())
    elements = [sum(field(number // p**i) * field.gen() ** i for i in range(degree)) for number in range(q)]
    return _from_sage("matrix.constructor", "matrix")(field, [[elements[entry] for entry in row] for row in rows])


def linear_code(q: int, rows: list[list[int]]) -> Any:
    return _from_sage("coding.linear_code", "LinearCode")(matrix(q, rows))


def graph(graph6: str) -> Any:
    return _from_sage("graphs.graph", "Graph")(graph6, format="graph6")
