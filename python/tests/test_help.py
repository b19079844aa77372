import dataclasses
import functools
import re
from types import WrapperDescriptorType

import calls

import ql_ext as qe

SIGNATURE = re.compile(r"^(?:\d+\. )?\w+\(.*\) -> .*$", re.M)


def described(member):
    """What each of its overloads says beside the signature."""
    text = getattr(member, "__func__", member).__doc__ or ""
    return SIGNATURE.split(text)[1:] or [text]


def descriptions(owner, path, names):
    """Each public name within the owner, with each of its descriptions."""
    # The values of an enumeration and the fields of a result cannot have docstrings of their own.
    is_record = dataclasses.is_dataclass(owner)
    listed = [field.name for field in dataclasses.fields(owner)] if is_record else getattr(owner, "__members__", [])
    for name in listed:
        if not name.startswith("_"):
            yield f"{path}.{name}", "".join(re.findall(rf"^ *{name} : (.*)", owner.__doc__, re.M))
    for name in names:
        is_public = not name.startswith("_") or (name in calls.OPERATORS and not listed)
        member = getattr(owner, name) if is_public else None
        # A class that cannot be constructed has the interpreter's own refusal.
        if not is_public or isinstance(member, WrapperDescriptorType):
            continue
        if isinstance(member, type):
            yield f"{path}.{name}", (member.__doc__ or "").partition("Members:")[0]
            yield from descriptions(member, f"{path}.{name}", list(vars(member)))
        elif not hasattr(type(member), "__members__"):
            assert callable(member) or isinstance(member, property | functools.cached_property), name
            yield from ((f"{path}.{name}", text) for text in described(member))


def test_every_public_member_has_a_description():
    found = list(descriptions(qe, "ql_ext", qe.__all__))
    samples = {"Market.date", "Valuation.cash", "Valuation.hedge", "Risk.Kind.Skew", "Option.Put", "Jumps.__init__"}
    assert {path for path, _ in found} >= {f"ql_ext.{sample}" for sample in samples}
    assert [path for path, text in found if len(text.split()) < 2] == []


def test_help_lists_every_class_and_function(run):
    page = run("import pydoc, ql_ext; print(pydoc.render_doc(ql_ext, renderer=pydoc.plaintext))")
    assert [name for name in qe.__all__ if not re.search(rf"^    (class )?{name}\(", page, re.M)] == []
    assert re.findall(r"self: |SupportsInt|SupportsFloat|function_record|-> ql_ext\._native", page) == []
    assert "Flat : The front contract's price holds." in page


def test_the_first_page_runs_and_names_what_exists(run):
    assert run("import doctest, ql_ext; print(*doctest.testmod(ql_ext))") == "0 4\n"
    assert set(re.findall(r"\b(?:[A-Z]?[a-z]+)(?:[A-Z][a-z]+)+", qe.__doc__)) - set(qe.__all__) == {
        "DataFrames",
        "evaluationDate",
    }


def test_a_star_import_hides_no_module(run):
    assert run("import typing; from ql_ext import *; print(typing.__name__, Market.__name__)") == "typing Market\n"
