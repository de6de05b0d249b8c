"""The cache of machine code, where the usual places cannot hold it or it is damaged."""

import logging
import os
import tempfile

import numpy as np
import pytest

from automotif.search.layout import I64
from automotif.search.native import cache
from automotif.search.native.library import Library


def double(values: I64, start: int) -> tuple[int, int]:
    for index in range(start, len(values)):
        values[index] *= 2
    return len(values), start


def load(*, may_compile):
    return Library("automotif.search.kernels", [double]).native(double, may_compile=may_compile)


@pytest.fixture
def read_only_install(tmp_path, monkeypatch):
    """Root can write anywhere, so a file stands where each cache folder would have to be made."""
    blocked = tmp_path / "file"
    blocked.touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    monkeypatch.setattr(cache, "_OWN_FOLDER", blocked / "__pycache__")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    if not hasattr(os, "getuid"):
        pytest.skip("a private temporary folder needs POSIX permissions")
    return tmp_path / f"automotif-{os.getuid()}"


@pytest.mark.usefixtures("read_only_install")
def test_a_read_only_install_compiles_once_and_says_so(caplog):
    assert load(may_compile=False) is double
    with caplog.at_level(logging.WARNING, "automotif"):
        for function in (load(may_compile=True), load(may_compile=True), load(may_compile=False)):
            values = np.arange(4, dtype=np.int64)
            assert function is not double
            assert function(values, 2) == (4, 2)
            assert values.tolist() == [0, 1, 4, 6]
    assert [record.message[:9] for record in caplog.records] == ["Compiling"]
    with pytest.raises(TypeError, match="contiguous"):
        function(values[::2], 0)


def test_a_damaged_file_is_not_loaded(read_only_install):
    assert cache.store("code", b"machine code")
    assert cache.fetch("code") == b"machine code"
    (read_only_install / "code").write_bytes((read_only_install / "code").read_bytes()[:-1])
    assert cache.fetch("code") is None


def test_a_folder_that_others_can_write_is_not_used(read_only_install):
    assert cache.store("code", b"machine code")
    read_only_install.chmod(0o777)
    assert cache.fetch("code") is None
    assert not cache.store("code", b"machine code")
