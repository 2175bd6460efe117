"""What was made before a fork works in the child, and still in the parent."""

import contextlib
import gc
import itertools
import multiprocessing
import os
import signal
import sqlite3
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

import segre

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")

#: This only ends a child that hangs. It measures nothing.
PATIENCE = 120


def in_child(check: Callable[[], bool]) -> bool:
    child = os.fork()
    if child == 0:
        signal.alarm(PATIENCE)
        try:
            os._exit(0 if check() else 1)
        finally:
            os._exit(2)
    return os.waitpid(child, 0)[1] == 0


def readings(result: segre.Classification, database: segre.Database) -> list[Any]:
    """Each way to use the two."""
    return [
        len(result.classes),
        list(result.classes),
        result.export("gap", duals=True),
        result.graphs().at_least,
        list(database.select(sizes=6).classes),
        "Complete: 3 classes." in database.report(),
        segre.inspect(result.classes[0], db=database).in_database,
        segre.verify(database, recount=True).passed,
    ]


def test_results_and_databases_work_on_both_sides() -> None:
    result = segre.classify(q=4, k=3, group="trivial")
    database = segre.Database(result.db)
    expected = readings(result, database)

    def check() -> bool:
        return readings(result, database) == expected

    assert in_child(lambda: check() and in_child(check))
    assert check()


def test_a_loop_over_classes_goes_on_in_both(paper: segre.Classification) -> None:
    ids = [c.id for c in paper.classes]
    stream: Iterator[segre.Class] = iter(paper.classes)
    assert [c.id for c in itertools.islice(stream, 1)] == ids[:1]
    assert in_child(lambda: [c.id for c in stream] == ids[1:])
    assert [c.id for c in stream] == ids[1:]


def test_no_connection_crosses_a_fork(tmp_path: Path) -> None:
    """In WAL mode even an idle one holds locks, which the child would take for its own."""
    db = segre.classify(q=4, k=3, group="trivial", db=tmp_path / "plane.db").db
    kept = segre.Database(db)

    def open_files() -> list[str]:
        names = []
        for handle in Path("/proc/self/fd").iterdir():
            with contextlib.suppress(FileNotFoundError):
                names.append(os.readlink(handle))
        return [name for name in names if name.startswith(str(db.resolve()))]

    assert len(kept.select().classes) == len(segre.Database(db).select().classes) == 3
    assert open_files()
    assert in_child(lambda: not open_files())


def test_a_child_writes_the_database_that_its_parent_reads(tmp_path: Path) -> None:
    database = segre.Database(segre.classify(q=4, k=3, group="trivial", db=tmp_path / "both.db").db)
    assert len(database.select().jobs) == 1
    assert in_child(lambda: segre.classify(q=2, k=4, group="trivial", db=database).complete)
    assert [(job.q, job.state) for job in database.select().jobs] == [(4, "complete"), (2, "complete")]
    assert segre.verify(database).complete


def test_a_child_that_drops_a_database_leaves_the_parent_its_copy(data: Path, tmp_path: Path) -> None:
    """An older format is read through a temporary file."""
    with contextlib.closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript((data / "format-1.sql").read_text())
    held = [segre.Database(tmp_path / "old.db")]

    def read_and_drop() -> bool:
        count = len(held.pop().select().classes)
        gc.collect()
        return count == 11

    assert in_child(read_and_drop)
    assert read_and_drop()


def test_a_child_that_exits_as_usual_leaves_the_parent_its_results(tmp_path: Path) -> None:
    script = """
import os, sys, segre
result = segre.classify(q=4, k=3, group="trivial")
if os.fork() == 0:
    sys.exit(len(result.classes) + len(segre.classify(q=2, k=4, group="trivial").classes))
print(os.waitstatus_to_exitcode(os.wait()[1]), len(list(result.classes)))
"""
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, timeout=PATIENCE)
    assert (done.stdout, list(tmp_path.iterdir())) == (b"5 3\n", [])


#: What the workers of a pool inherit.
INHERITED: list[segre.Classification] = []


def id_and_count(place: int) -> tuple[str, int]:
    return INHERITED[0].classes[place].id, len(segre.classify(q=4, k=3, group="trivial").classes)


def test_a_pool_reads_its_parents_result_and_searches(paper: segre.Classification) -> None:
    INHERITED[:] = [paper]
    expected = [id_and_count(place) for place in [0, 3000, 6635]]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(id_and_count, [0, 3000, 6635]).get(PATIENCE) == expected
    assert id_and_count(3000) == expected[1]


def test_sages_parallel_reads_a_result_and_a_database(paper: segre.Classification) -> None:
    exec("from passagemath_modules import *", {})
    from sage.parallel.decorate import parallel

    database = segre.Database(paper.db)

    def count(n: int) -> tuple[int, int]:
        return len(database.select(sizes=n).classes), sum(c.n == n for c in paper.classes)

    expected = {n: count(n) for n in [56, 84]}
    outcomes = parallel(ncpus=2, timeout=PATIENCE)(count)([56, 84])
    assert {arguments[0]: value for (arguments, _), value in outcomes} == expected == {56: (1, 1), 84: (6, 6)}
    assert count(84) == (6, 6)
