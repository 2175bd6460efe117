"""Classifications, databases and what is made from them."""

import doctest
import json
import pickle
import re
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

import segre


def test_the_papers_job_gives_6636_classes(paper: segre.Classification) -> None:
    assert (paper.complete, len(paper.classes), paper.sizes_left_out, paper.caveats) == (True, 6636, [], [])
    assert "Complete: 6636 classes." in str(paper)
    classes = list(paper.classes)
    assert len({c.id for c in classes}) == 6636
    for row in paper.jobs[0].rows:
        assert Counter(c.stabiliser for c in classes if c.n == row.n) == row.stabilisers
    for c in classes[::500]:
        found = segre.inspect(c.generator, q=3)
        assert (found.id, found.stabiliser, found.h1, found.h2) == (c.id, c.stabiliser, c.h1, c.h2)
        assert sorted(found.weight_distribution) == [0, *c.weights]


def test_classes_are_indexed_like_a_list(paper: segre.Classification) -> None:
    classes = list(paper.classes)
    assert [paper.classes[i] for i in [0, 1500, 1501, 3, -1]] == [classes[i] for i in [0, 1500, 1501, 3, -1]]
    assert paper.classes[10:2:-3] == classes[10:2:-3]
    for index in [6636, -6637]:
        with pytest.raises(IndexError):
            paper.classes[index]
    assert pickle.loads(pickle.dumps(classes[0])).generator == classes[0].generator


def test_a_selection_counts_what_it_lists_and_names_what_it_leaves_out(paper: segre.Classification) -> None:
    database = segre.Database(paper.db)
    for selected, count in [
        (database.select(sizes=[84, 91]), 28),
        (database.select(min_stabiliser=8), 187),
        (database.select(stabilisers=546), 2),
    ]:
        assert len(selected.classes) == sum(1 for _ in selected.classes) == count
        assert selected.caveats
    assert 56 in database.select(sizes=84).sizes_left_out
    with pytest.raises(segre.InputError, match="size 57: no job searched"):
        database.select(sizes=57)
    with pytest.raises(segre.DatabaseError, match="no job 2"):
        database.select(jobs=2)


def test_a_prime_order_counts_each_class_once_and_none_of_another_job(tmp_path: Path) -> None:
    db = tmp_path / "shared.db"
    segre.classify(q=2, k=4, group="trivial", db=db)
    result = segre.classify(q=4, k=3, group="prime:3", db=db)
    assert result.complete
    assert sum(row.classes for job in result.jobs for row in job.rows) > 3
    assert [c.n for c in result.classes] == [6, 7, 9]
    assert len(result.classes) == 3


def test_a_stopped_search_is_not_complete() -> None:
    result = segre.classify(q=3, k=6, group="singer:7", sizes=[182], stop_after=5)
    assert (result.complete, result.jobs[0].state) == (False, "stopped")
    assert "PARTIAL" in repr(result)


def test_exports_and_reports(paper: segre.Classification, tmp_path: Path) -> None:
    small = segre.Database(paper.db).select(sizes=[56, 84])
    assert [json.loads(line)["id"] for line in small.export("jsonl").splitlines()] == [c.id for c in small.classes]
    small.export("gap", tmp_path / "codes.g")
    assert segre.read_codes(tmp_path / "codes.g", q=3) == [c.generator for c in small.classes]
    assert small.export("graph6", graph="code").split() == [c.graph6("code") for c in small.classes]
    assert small.graphs().at_least == 7
    with pytest.raises(OSError, match="it is a database"):
        small.export("csv", paper.db)
    segre.Database(paper.db).report(tmp_path / "page.html")
    assert "Complete: 6636 classes." in (tmp_path / "page.html").read_text()


def test_verify_passes_a_database_and_finds_damage(tmp_path: Path) -> None:
    db = segre.classify(q=4, k=3, group="trivial", db=tmp_path / "plane.db").db
    verdict = segre.verify(segre.Database(db), recount=True, rerun=1, replan=True)
    assert verdict.complete
    checked = " ".join(verdict.sections[1].checked)
    assert ("second solver" in checked, "searched again" in checked) == (True, True)
    assert not any("--replan" in skipped for skipped in verdict.sections[1].not_checked)
    assert any("--replan" in skipped for skipped in segre.verify(db).sections[1].not_checked)
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE classes SET stabiliser = '1' WHERE n = 6")
    verdict = segre.verify(db)
    assert not verdict
    assert "its stabiliser order" in str(verdict)


def test_codes_are_compared_and_looked_up(paper: segre.Classification) -> None:
    hill, other, third = paper.classes[:3]
    reversed_columns = [row[::-1] for row in hill.generator[::-1]]
    mapping = segre.equivalent(hill, reversed_columns, q=3).map
    assert mapping is not None
    columns = list(zip(*hill.generator, strict=True))
    targets = {tuple(s * x % 3 for x in column) for column in zip(*reversed_columns, strict=True) for s in [1, 2]}
    for column in columns:
        assert tuple(sum(column[i] * mapping.matrix[i][j] for i in range(6)) % 3 for j in range(6)) in targets
    assert segre.equivalent(other, third).reason == "their canonical forms differ"
    assert segre.inspect(reversed_columns, q=3, db=paper.db).in_database
    assert segre.inspect([row[1:] for row in hill.generator], q=3, db=paper.db).in_database is False


def test_an_estimate_has_a_row_for_each_size() -> None:
    (job,) = segre.estimate(q=3, k=6, group="singer:7", sizes=[56, 182], threads=1).jobs
    assert (job.orbits, [row.n for row in job.rows]) == (52, [56, 182])
    nodes = job.rows[1].nodes
    assert nodes is not None
    assert 0 < nodes.low <= nodes.likely <= nodes.high


def test_only_a_search_migrates_an_old_database_and_it_warns(data: Path, tmp_path: Path) -> None:
    db = tmp_path / "old.db"
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript((data / "format-1.sql").read_text())
    before = db.read_bytes()
    assert segre.verify(db, threads=1).passed
    old = segre.Database(db).select(jobs=1)
    assert old.graphs(threads=1).at_least == len(old.export("jsonl", threads=1).splitlines()) == 2
    assert db.read_bytes() == before
    with pytest.warns(UserWarning, match="format 1"):
        assert segre.classify(q=16, k=3, group="singer:7", db=db).complete


def test_the_examples_run(data: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    failed, attempted = doctest.testmod(segre)
    assert (failed, attempted > 0) == (0, True)
    monkeypatch.chdir(tmp_path)
    pages = [(data.parents[1] / "docs" / name).read_text() for name in ["library.md", "codes.md"]]
    example = "".join(re.findall(r"```python\n(.*?)```", "".join(pages), re.DOTALL))
    exec(example, {})
    assert "stabiliser := 40320" in (tmp_path / "codes.g").read_text()
