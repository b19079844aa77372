"""The evaluation date, which is shared with QuantLib-Python whenever that is imported."""

import datetime
import importlib.abc
import importlib.machinery
import sys
from collections.abc import Sequence
from types import ModuleType

from ql_ext import _native
from ql_ext.typing import DateLike


class Settings:
    """The global settings, as in QuantLib: `Settings.instance().evaluationDate = date`."""

    __slots__ = ()
    _quantlib: ModuleType | None = None
    _watchers: tuple[object, ...] = ()
    _isSet = False

    @staticmethod
    def instance() -> "Settings":
        """The one set of settings, which all threads share."""
        return Settings()

    @property
    def evaluationDate(self) -> datetime.date:
        """The day as of which instruments are valued: today, until it is set. A Market has its own."""
        return _native._evaluationDate()

    @evaluationDate.setter
    def evaluationDate(self, date: DateLike) -> None:
        _native._setEvaluationDate(date)
        Settings._isSet = True
        if (ql := Settings._quantlib) is not None:
            day = self.evaluationDate
            ql.Settings.instance().evaluationDate = ql.Date(day.day, day.month, day.year)

    def __repr__(self) -> str:
        return f"Settings(evaluationDate={self.evaluationDate})"


def _share(ql: ModuleType) -> None:
    def follow() -> None:
        date = ql.Settings.instance().evaluationDate
        if date.ISO() != _native._evaluationDate().isoformat():
            _native._setEvaluationDate(date)

    Settings._quantlib = ql
    if Settings._isSet:
        Settings().evaluationDate = Settings().evaluationDate
    follow()
    # Its Settings cannot be observed from Python, but a curve that moves with them can.
    curve = ql.BlackConstantVol(0, ql.NullCalendar(), 0.1, ql.Actual365Fixed())
    observer = ql.Observer(follow)
    observer.registerWith(curve)
    Settings._watchers = (curve, observer)


class _OnImport(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Lets QuantLib-Python load as it would, and then shares the date."""

    _loader: importlib.abc.Loader | None = None

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if fullname != "QuantLib":
            return None
        others = (finder.find_spec(fullname, path, target) for finder in sys.meta_path if finder is not self)
        spec = next(filter(None, others), None)
        if spec is not None and spec.loader is not None:
            self._loader, spec.loader = spec.loader, self
        return spec

    def exec_module(self, module: ModuleType) -> None:
        assert self._loader is not None and module.__spec__ is not None
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        if hasattr(module, "Settings"):
            _share(module)


if hasattr(sys.modules.get("QuantLib"), "Settings"):
    _share(sys.modules["QuantLib"])
else:
    sys.meta_path.insert(0, _OnImport())
