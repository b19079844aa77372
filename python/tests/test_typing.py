import re
import subprocess
import sys
from pathlib import Path

import ql_ext as qe

ROOT = Path(__file__).parents[2]
PROGRAM = Path(__file__).with_name("typed_program.py")
# QuantLib-Python has no types.
SETTINGS = "[mypy]\nstrict = True\n[mypy-QuantLib]\nignore_missing_imports = True\n"


def tool(*arguments, folder, given=None):
    done = subprocess.run([sys.executable, "-m", *arguments], cwd=folder, input=given, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_typed_program_runs(run):
    run(PROGRAM.read_text())


def test_mypy_accepts_that_program_and_the_manual(tmp_path):
    (tmp_path / "mypy.ini").write_text(SETTINGS)
    (tmp_path / PROGRAM.name).write_text(PROGRAM.read_text())
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for place, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.S)):
            (tmp_path / f"{page.stem}_{place}.py").write_text(code)
    assert (tmp_path / "python_0.py").exists()
    tool("mypy", ".", folder=tmp_path)


def test_the_stubs_are_those_of_the_bindings(tmp_path):
    tool("pybind11_stubgen", "--exit-code", "--output-dir", ".", "ql_ext._native", folder=tmp_path)
    stubs = (tmp_path / "ql_ext/_native.pyi").read_text()
    for step in (["check", "--fix", "--unsafe-fixes"], ["format"]):
        stubs = tool("ruff", *step, "--stdin-filename", "python/ql_ext/_native.pyi", folder=ROOT, given=stubs)
    assert Path(qe.__file__).with_name("_native.pyi").read_text() == stubs, 'run "./build.sh python stubs"'
