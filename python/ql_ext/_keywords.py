"""Keywords as the desk's flags, and its messages in the words of keywords and DataFrames."""

import contextlib
import datetime
import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias, TypeVar

import numpy as np

from ql_ext import _native
from ql_ext._tables import FIRST_LINE, Table, isByCommodity, isNumber, textOf

T = TypeVar("T")
# A flag, what stands before its equals sign, and its value.
Entry: TypeAlias = tuple[str, str, str | Table]


def _keyword(flag: str) -> str:
    return re.sub("-(.)", lambda dash: dash[1].upper(), flag)


_FLAGS = {_keyword(flag.name): flag for flag in _native._deskFlags()}
_TABLES = "|".join(["trades", "shifts", *(keyword for keyword, flag in _FLAGS.items() if flag.takesTable)])
_PLACE = re.compile(rf"(?<![\w./])((?:{_TABLES})(?:\[[^]]*\])?):(\d+)")
_LINE = re.compile(r'"[^"]*"|\bline (\d+)')
_ADVICE = re.compile(r'--([a-z]+(?:-[a-z]+)*)(?: ([\w:]+)=([\w.-]*\w)| "(\w+)=([^"]*)")?')


def _row(table: str, line: str) -> str:
    return table if int(line) < FIRST_LINE else f"{table}.iloc[{int(line) - FIRST_LINE}]"


def _advice(found: re.Match[str]) -> str:
    keyword, name, value = _keyword(found[1]), found[2] or found[4], found[3] or found[5]
    if keyword not in _FLAGS:
        return found[0]
    if name is None:
        return keyword
    return f"{keyword}={{{name!r}: {'table' if _FLAGS[keyword].takesTable else repr(value)}}}"


def reworded(message: str) -> str:
    """With `dateOrder` for --date-order, and trades.iloc[0] for the line under the header."""
    if place := _PLACE.search(message):
        message = _LINE.sub(lambda line: _row(place[1], line[1]) if line[1] else line[0], message)
        message = _PLACE.sub(lambda own: _row(own[1], own[2]), message)
    return _ADVICE.sub(_advice, message)


@contextlib.contextmanager
def rewording() -> Iterator[None]:
    try:
        yield
    except _native.Error as error:
        error.args = (reworded(str(error)),)
        raise


def reading(tables: list[Table], read: Callable[[], T]) -> T:
    """Only the reader knows which headers stand for a column, so an index is offered once it misses one."""
    with rewording():
        while True:
            try:
                return read()
            except _native.Error as error:
                lack = re.match(r"(.*?)(?::\d+)?: .*; --column (\w+)=HEADER names one", str(error))
                if not (lack and any(table.name == lack[1] and table.supply(lack[2]) for table in tables)):
                    raise


def _text(keyword: str, value: object) -> str:
    if isinstance(value, str | datetime.date | np.datetime64) or isNumber(value) or hasattr(value, "ISO"):
        return textOf(value)
    raise TypeError(f"{keyword} must be a number, a date or text, not {type(value).__name__}")


def _values(keyword: str, given: object) -> list[tuple[str, str | Table]]:
    flag = _FLAGS[keyword]
    if flag.isSwitch:
        if isinstance(given, str):
            raise TypeError(f"{keyword} must be True or False, not {given!r}")
        return [("", "")] if given else []
    if isinstance(given, Mapping) and (isByCommodity(given) or not flag.takesTable):
        names = [":".join(map(textOf, key)) if isinstance(key, tuple) else textOf(key) for key in given]
        return [
            (name, Table.of(f"{keyword}[{name!r}]", value) if flag.takesTable else _text(keyword, value))
            for name, value in zip(names, given.values(), strict=True)
        ]
    if flag.takesTable:
        return [("", Table.of(keyword, given))]
    return [("", _text(keyword, value)) for value in (given if isinstance(given, list | tuple | set) else [given])]


def entriesOf(caller: str, keywords: Mapping[str, object], *, onlyReading: bool = False) -> list[Entry]:
    known = [keyword for keyword, flag in _FLAGS.items() if flag.isForReading or not onlyReading]
    for keyword in keywords:
        if keyword not in known:
            hint = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(keyword, known, 1))
            raise TypeError(f"{caller}() got an unexpected keyword argument {keyword!r}{hint}")
    return [
        (_FLAGS[keyword].name, name, value)
        for keyword, given in keywords.items()
        if given is not None
        for name, value in _values(keyword, given)
    ]


def native(entries: list[Entry]) -> list[tuple[str, str, str | _native._Table]]:
    return [(flag, name, value.native() if isinstance(value, Table) else value) for flag, name, value in entries]
