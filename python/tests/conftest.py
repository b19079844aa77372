import subprocess
import sys
from datetime import date

import pytest

import ql_ext as qe

TODAY = date(2007, 3, 1)


@pytest.fixture(autouse=True)
def today():
    qe.Settings.instance().evaluationDate = TODAY
    return TODAY


@pytest.fixture
def gas():
    return qe.InterpolatedForwardPriceCurve(TODAY, ["2007-03-28", "2007-04-26", "2007-05-29"], [7.288, 7.405, 7.52])


@pytest.fixture
def run(tmp_path):
    """Runs a program in an interpreter of its own, and gives what it prints."""

    def program(code):
        done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return program
