from pathlib import Path

import pytest

import segre


@pytest.fixture(scope="session")
def data() -> Path:
    return Path(__file__).parents[2] / "tests" / "data"


@pytest.fixture(scope="session")
def paper() -> segre.Classification:
    """The classification of Martis, Bamberg and Morris."""
    return segre.classify(q=3, k=6, group="singer:7")
