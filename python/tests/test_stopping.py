"""Long calls let other threads run, and stop with their work kept."""

import os
import re
import signal
import threading
from pathlib import Path
from typing import Any

import pytest

import segre

#: The first size takes a moment and has one class. The second takes hours, and may find some at once.
ENDLESS: dict[str, Any] = {"q": 4, "k": 6, "group": "tau", "sizes": [78, 650], "planning_seconds": 0.1, "threads": 1}


def test_ctrl_c_and_cancel_keep_the_work_and_the_same_call_resumes(tmp_path: Path) -> None:
    db, searching = tmp_path / "endless.db", threading.Event()

    def watch(progress: segre.Progress) -> None:
        if re.search(r"[1-9]\d* class(es)? so far", progress.text):
            searching.set()

    def press_ctrl_c() -> None:
        searching.wait()
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts a background job with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        segre.classify(**ENDLESS, db=db, progress=watch)
    signal.signal(signal.SIGINT, before)
    kept = segre.Database(db).select()
    assert (kept.complete, [c.stabiliser for c in kept.classes if c.n == 78]) == (False, [234])
    kept_ids = {c.id for c in kept.classes}

    searching.clear()
    result = segre.classify(**ENDLESS, db=db, progress=watch, cancel=searching)
    assert (result.complete, [job.id for job in result.jobs]) == (False, [1])
    assert {c.id for c in result.classes} >= kept_ids
    assert segre.verify(db).passed


def test_another_thread_runs_during_a_search(tmp_path: Path) -> None:
    started, cancel = threading.Event(), threading.Event()
    results: list[segre.Classification] = []

    def watch(progress: segre.Progress) -> None:
        if "planning" not in progress.text:
            started.set()

    def search() -> None:
        results.append(segre.classify(**ENDLESS, db=tmp_path / "busy.db", progress=watch, cancel=cancel))

    thread = threading.Thread(target=search)
    thread.start()
    try:
        assert started.wait(timeout=300)
        with pytest.raises(segre.DatabaseError, match="already writing"):
            segre.classify(q=4, k=3, group="trivial", db=tmp_path / "busy.db")
        assert len(segre.classify(q=4, k=3, group="trivial").classes) == 3
    finally:
        cancel.set()
        thread.join()
    assert not results[0].complete


def test_a_callbacks_exception_stops_the_search_and_frees_the_database(tmp_path: Path) -> None:
    def fail(progress: segre.Progress) -> None:
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        segre.classify(**ENDLESS, db=tmp_path / "freed.db", progress=fail)
    assert segre.classify(q=4, k=3, group="trivial", db=tmp_path / "freed.db").complete


def test_a_call_that_is_cancelled_before_any_result_says_so(paper: segre.Classification) -> None:
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(segre.Cancelled):
        segre.verify(paper.db, cancel=cancel)
    with pytest.raises(segre.Cancelled):
        segre.estimate(q=3, k=6, group="singer:7", cancel=cancel)
