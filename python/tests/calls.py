"""Which of the package's public functions, constructors, methods and properties the tests have not called."""

import functools
import sys
from pathlib import Path
from types import WrapperDescriptorType

OPERATORS = {"__init__", "__add__", "__mul__", "__rmul__", "__len__", "__str__", "__copy__", "__deepcopy__"}


def members(owner, path):
    for name in dir(owner) if path == "ql_ext" else list(vars(owner)):
        member = getattr(owner, name) if path == "ql_ext" else vars(owner)[name]
        if name.startswith("_") and name not in OPERATORS:
            continue
        # A class that cannot be constructed has the interpreter's own refusal.
        if isinstance(member, WrapperDescriptorType):
            continue
        if isinstance(member, type):
            if not hasattr(member, "__members__"):
                yield from members(member, f"{path}.{name}")
        elif isinstance(member, property | classmethod) or callable(member):
            yield owner, name, member, f"{path}.{name}"


def watch(package):
    """Gives the names, and drops each when a test's own call of it returns. Its wrapper then goes too."""
    uncalled = set()

    def wrap(owner, name, member, path):
        def watched(function):
            @functools.wraps(function)
            def call(*arguments, **keywords):
                result = function(*arguments, **keywords)
                caller = Path(sys._getframe(1).f_code.co_filename)
                if caller.parent == Path(__file__).parent and caller.name.startswith("test_"):
                    uncalled.discard(path)
                    setattr(owner, name, member)
                return result

            return call

        if isinstance(member, property):
            return property(watched(member.fget), member.fset, doc=member.__doc__)
        if isinstance(member, staticmethod | classmethod):
            return type(member)(watched(member.__func__))
        return watched(member)

    for owner, name, member, path in list(members(package, "ql_ext")):
        uncalled.add(path)
        setattr(owner, name, wrap(owner, name, member, path))
    return uncalled
