"""Exact prices and risk of options on commodity averages.

Start with a Market, which holds a day's quotes, and a Book, which holds trades. Both take tables and give DataFrames:

    >>> import ql_ext as qe
    >>> market = qe.Market("2026-12-18", contract="wti", rate=0.04, vol=0.35,
    ...                    curve={"month": ["Feb 27", "Mar 27"], "price": [69.6, 69.2]})
    >>> book = qe.Book({"type": ["put"], "period": ["Jan27"], "strike": [68], "lots": [100]})
    >>> book.value(market).hedge["contract"].tolist()
    ['CLG27', 'CLH27']

For one trade at a time, set Settings.instance().evaluationDate, and give an instrument an engine on a model.
The names are those of the C++ library.

    Instruments  MakeAveragePriceOption, MakeAverageBasket, FuturesOption; each trade is an AverageOption
    Curves       InterpolatedForwardPriceCurve, BootstrappedForwardPriceCurve, FuturesVolatilitySurface
    Models       LognormalFuturesModel, LognormalBasketModel, SquareRootJumpProcess, fitFactorModel()
    Engines      QuadratureAverageOptionEngine for the first two models, TransformAverageOptionEngine for the others
    Results      AverageOption.NPV(), Risk, priceBook()

Vols and rates are fractions, times are in years, and a future is known by its last trading day. A number serves
as a flat curve. help(ql_ext.typing) says what else an argument may be. Bad input raises Error.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from ql_ext._book import Option as Option
from ql_ext._book import priceBook as priceBook
from ql_ext._native import *  # noqa: F403
from ql_ext._native import __version__ as __version__
from ql_ext._settings import Settings as Settings

if _TYPE_CHECKING:
    from ql_ext._desk import Book as Book
    from ql_ext._desk import Market as Market
    from ql_ext._desk import Valuation as Valuation
    from ql_ext._desk import ValueAtRisk as ValueAtRisk
else:
    # These wait until they are asked for, since pandas takes longer to import than all the rest.
    _DESK = ("Book", "Market", "Valuation", "ValueAtRisk")
    __all__ = [*(name for name in globals() if not name.startswith("_") and name != "typing"), *_DESK]

    def __getattr__(name: str) -> object:
        if name not in _DESK:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ql_ext import _desk

        return getattr(_desk, name)

    def __dir__() -> list[str]:
        return [*globals(), *_DESK]
