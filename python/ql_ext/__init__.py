"""Exact prices and risk of options on commodity averages. The names are those of the C++ library."""

from ql_ext._book import Option as Option
from ql_ext._book import priceBook as priceBook
from ql_ext._native import *  # noqa: F403
from ql_ext._native import __version__ as __version__
from ql_ext._settings import Settings as Settings
