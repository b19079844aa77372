import importlib.metadata
import io
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest
from test_desk import COMMAND

import ql_ext as qe

ROOT = Path(__file__).parents[2]
PACKAGE = Path(qe.__file__).parent
BLOCKS = [
    pytest.param(*block, id=page.name)
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    for block in re.findall(r"```python\n(.*?)```.*?```text\n(.*?)```", page.read_text(), re.S)
]


@pytest.mark.parametrize(("code", "output"), BLOCKS)
def test_the_manual_prints_what_it_says(run, code, output):
    assert run(code) == output


def test_the_tutorial_runs(tmp_path):
    notebook = nbformat.read(ROOT / "python/examples/tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3


def test_the_tests_call_every_public_name(uncalled):
    assert not uncalled, "no test calls " + ", ".join(uncalled)


def test_the_wheel_stands_alone():
    module = qe._native.__file__
    exported = subprocess.run(["nm", "-D", "--defined-only", module], capture_output=True, text=True, check=True)
    assert [line.split()[-1] for line in exported.stdout.splitlines()] == ["PyInit__native"]
    needed = subprocess.run(["ldd", module], capture_output=True, text=True, check=True).stdout
    assert "libQuantLib" not in needed and re.search(r"libhwy\S* => \S*ql_ext.libs", needed)


def test_the_wheel_installs_on_glibc_2_34():
    wheel = importlib.metadata.distribution("ql_ext").read_text("WHEEL")
    assert min(map(int, re.findall(r"manylinux_2_(\d+)", wheel))) <= 34


def test_the_wheel_has_the_terms_of_all_that_it_carries():
    terms = {path.stem: path.read_text() for path in PACKAGE.glob("licenses/*")}
    carried = {re.split("[-.]", path.name)[0] for path in PACKAGE.parent.glob("ql_ext.libs/*")}
    for name in carried | {"libquantlib", "libboost", "libstdc++", "nlohmann-json", "pybind11"}:
        assert any(stem.startswith(name.replace("libcrypto", "libssl")) for stem in terms), name
    assert "END OF TERMS AND CONDITIONS" in terms["Apache-2.0"] and "LESSER GENERAL" in terms["LGPL-2.1"]


@pytest.mark.parametrize("command", [[COMMAND], [sys.executable, "-m", "ql_ext"]])
def test_the_package_has_the_command(command):
    def run(*flags):
        return subprocess.run([*command, *flags], cwd=ROOT / "examples/AsianBook", capture_output=True, text=True)

    assert run("--version").stdout.startswith(f"ql-asian-book {qe.__version__},")
    market = ["--date", "2007-03-01", "--rate", "0.0525", "--curve", "curve.csv"]
    done = run(*market, "--trades", "trades.csv")
    book = qe.Book(pd.read_csv(ROOT / "examples/AsianBook/trades.csv"))
    curve = pd.read_csv(ROOT / "examples/AsianBook/curve.csv")
    values = book.value(qe.Market("2007-03-01", rate=0.0525, curve=curve)).trades.npv
    assert list(pd.read_csv(io.StringIO(done.stdout)).npv) == pytest.approx(list(values), rel=1e-9)
    refused = run(*market, "--trades", "absent.csv")
    assert (done.returncode, refused.returncode) == (0, 2) and "absent.csv" in refused.stderr


def test_the_command_reads_workbooks():
    book = ROOT / "test-suite/data/book.xlsx"
    flags = ["--date", "2007-03-01", "--rate", "0.05", "--curve", book, "--trades", book]
    done = subprocess.run([COMMAND, *flags], capture_output=True, text=True)
    assert done.returncode == 0 and pd.read_csv(io.StringIO(done.stdout)).npv.abs().min() > 0, done.stderr
