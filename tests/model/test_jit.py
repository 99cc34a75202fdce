"""The compiled decoder survives what it may meet on other machines."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

pytestmark = pytest.mark.slow
EDD = "import ffss; print(ffss.dispatch(ffss.case_study(), 'EDD').value)"


def printed(code, **options):
    return subprocess.check_output([sys.executable, "-c", code], text=True, **options).strip()


@pytest.mark.parametrize(
    "change",
    [
        "caching.FunctionCache = None",
        "caching.FunctionCache.load_overload = caching.FunctionCache.save_overload = None",
    ],
)
def test_a_change_in_numbas_cache_costs_only_time(change):
    assert printed(f"from numba.core import caching; {change}\n{EDD}") == "50.77"


def test_the_hidden_files_of_macos_are_no_source(tmp_path):
    shutil.copytree(ROOT / "ffss", tmp_path / "ffss", ignore=shutil.ignore_patterns("__pycache__"))
    code = "from ffss.study import fingerprint as f; print(f.__file__, f.VERSION)"
    there = {"env": os.environ | {"PYTHONPATH": str(tmp_path)}, "cwd": tmp_path}
    before = printed(code, **there)
    (tmp_path / "ffss/model/._shop.py").write_bytes(b"\x00\x05\x16\x07\xff\xfe")
    assert printed(code, **there) == before and str(tmp_path) in before
