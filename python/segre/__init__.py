"""Classifies linear codes, or multisets of points of PG(k−1,q), by their weights, with a prescribed group or none.

    >>> import segre
    >>> result = segre.classify(q=3, k=6, group="singer:7", sizes=[56])
    >>> result.complete, len(result.classes)
    (True, 1)
    >>> hill = result.classes[0]
    >>> hill.n, hill.weights, hill.stabiliser
    (56, (36, 45), 40320)
    >>> segre.inspect(hill.generator, q=3).id == hill.id
    True
    >>> len(segre.classify(q=2, k=8, sizes=16, divisor=4, multiplicity="any").classes)
    2

A matrix may be a list of rows, a numpy array, a Sage matrix, text in any notation that the command line reads, or
the path of such a text. Integers stand for field elements as docs/notations.md says, on Conway's polynomial or on
`polynomial`. Matrices act on row vectors, and a code's points are its columns, unless `transpose` is set.

Long calls release the GIL, and stop on Ctrl-C. They take `progress`, a function that is called with a `Progress` on
the caller's thread, and `cancel`, a `threading.Event` with which another thread can end them. `threads` defaults to one
for each core, and for `estimate` to one. A result or a `Database` that was made before a fork works in the child too.
"""

import os
import pkgutil

from . import _native
from ._arguments import Progress
from .classes import Class, Classes
from .codes import Equivalence, Inspection, equivalent, inspect, read_codes
from .collineation import Collineation
from .conditions import Conditions
from .database import Database, Findings, Verdict, verify
from .errors import Cancelled, DatabaseError, InputError, ReadWarning, SegreError
from .estimates import Estimates, Interval, JobEstimate, RowEstimate
from .existence import ExistenceRow, ExistenceTable, find
from .results import Census, Classification, Job, Row, WeightRow
from .search import classify, estimate

# protoc writes the gRPC stubs to a folder segre/v1, which this package would otherwise hide.
__path__ = pkgutil.extend_path(__path__, __name__)

os.register_at_fork(before=_native.before_fork)

__version__: str = _native.VERSION

__all__ = [
    "Cancelled",
    "Census",
    "Class",
    "Classes",
    "Classification",
    "Collineation",
    "Conditions",
    "Database",
    "DatabaseError",
    "Equivalence",
    "Estimates",
    "ExistenceRow",
    "ExistenceTable",
    "Findings",
    "InputError",
    "Inspection",
    "Interval",
    "Job",
    "JobEstimate",
    "Progress",
    "ReadWarning",
    "Row",
    "RowEstimate",
    "SegreError",
    "Verdict",
    "WeightRow",
    "classify",
    "equivalent",
    "estimate",
    "find",
    "inspect",
    "read_codes",
    "verify",
]
