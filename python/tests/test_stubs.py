"""The package beside generated gRPC stubs, which share its name."""

import subprocess
import sys
from pathlib import Path


def test_generated_stubs_stay_importable(tmp_path: Path) -> None:
    stubs = tmp_path / "segre" / "v1"
    stubs.mkdir(parents=True)
    (stubs / "status_pb2.py").write_text("NAME = 'stub'\n")
    script = "import segre; from segre.v1 import status_pb2; print(status_pb2.NAME, callable(segre.classify))"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout == "stub True\n"
