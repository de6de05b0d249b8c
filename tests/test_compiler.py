"""The kernels' cache, where the usual places cannot hold it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

# Root can write anywhere, so a file stands where each cache folder would have to be made.
PROGRAM = """
import logging
logging.basicConfig(format="%(message)s")
from automotif.search.kernels import compiler

def double(number: int) -> int:
    return 2 * number

print(compiler._dispatcher(double)(21))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it blocks the cache folders of Linux")
def test_a_read_only_install_compiles_once_and_says_so(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    for blocked in ("__pycache__", "home"):
        (tmp_path / blocked).touch()
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA", "XDG"))}
    environment |= {
        "HOME": str(tmp_path / "home"),
        "TMPDIR": str(tmp_path),
        "PYTHONPATH": str(Path(__file__).parent.parent),
    }
    first, second = (
        subprocess.run(
            [sys.executable, tmp_path / "program.py"], env=environment, capture_output=True, text=True
        )
        for _ in range(2)
    )
    assert first.stdout == second.stdout == "42\n"
    assert first.stderr.count("Compiling") == 1
    assert second.stderr == ""
