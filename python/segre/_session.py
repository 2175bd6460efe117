"""Databases for calls that name none. They last as long as this process, so that a call can resume an earlier one."""

import atexit
import functools
import hashlib
import os
import shutil
import tempfile
from pathlib import Path


def database(key: str) -> Path:
    """One for each key, so that different searches can run side by side."""
    return _folder(os.getpid()) / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.db"


@functools.cache
def _folder(process: int) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="segre-"))

    @atexit.register
    def remove() -> None:
        # A forked child inherits this handler.
        if os.getpid() == process:
            shutil.rmtree(folder, ignore_errors=True)

    return folder
