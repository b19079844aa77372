"""
The C++ library. Import its names from ql_ext.
"""

from __future__ import annotations

import collections.abc
import datetime
import typing

import numpy
import numpy.typing

import ql_ext.typing

__all__: list[str] = [
    "AssetOrNothingPayoff",
    "AverageBarrier",
    "AverageBarrierOption",
    "AverageBasketOption",
    "AverageDistribution",
    "AverageLeg",
    "AverageOption",
    "AverageOptionEngine",
    "AverageOptionHelper",
    "AveragePriceOption",
    "AverageStrikeOption",
    "AverageSwap",
    "AverageSwapEngine",
    "AverageSwaption",
    "AveragingFixing",
    "AveragingPeriod",
    "Barrier",
    "BlackVolTermStructure",
    "BookResults",
    "BootstrappedForwardPriceCurve",
    "Calendar",
    "CarryForwardPriceCurve",
    "CashOrNothingPayoff",
    "CommodityQuotes",
    "CovarianceFit",
    "CurrencyConversion",
    "CurveCovariance",
    "DiscountCurve",
    "DoubleExponentialJumpSize",
    "Error",
    "ExponentialCorrelation",
    "ExponentialJumpSize",
    "FactorCommodity",
    "FactorFit",
    "FactorFuturesModel",
    "FitReport",
    "FlatParameterCurve",
    "ForwardPriceCurve",
    "ForwardPriceQuote",
    "FuturesCorrelation",
    "FuturesDynamics",
    "FuturesExpiries",
    "FuturesOption",
    "FuturesOptionQuote",
    "FuturesPosition",
    "FuturesVolatilitySurface",
    "IceCalendar",
    "IceMarket",
    "InterpolatedForwardPriceCurve",
    "JumpSize",
    "Jumps",
    "LmeCalendar",
    "LognormalBasketModel",
    "LognormalCommodity",
    "LognormalFuturesModel",
    "MakeAverageBasket",
    "MakeAverageLeg",
    "MakeAveragePriceOption",
    "MakeMCSquareRootEngine",
    "MatrixCorrelation",
    "MeanReversion",
    "MeanRevertingForwardPriceCurve",
    "MissingFixingError",
    "MomentMatchingAverageOptionEngine",
    "Moments",
    "NormalJumpSize",
    "NullCalendar",
    "NymexCalendar",
    "OptionStyle",
    "ParameterCurve",
    "PiecewiseLinearParameterCurve",
    "PiecewiseParameterCurve",
    "PlainVanillaPayoff",
    "PriceFactor",
    "QuadratureAverageOptionEngine",
    "QuasiMonteCarloAverageOptionEngine",
    "Risk",
    "RiskLevel",
    "SamuelsonFit",
    "SamuelsonShape",
    "SeasonalParameterCurve",
    "SechCorrelation",
    "SettlementPriceIndex",
    "ShortEnd",
    "SimpleQuote",
    "SmileFit",
    "SquareRootJumpModel",
    "SquareRootJumpProcess",
    "SquareRootVolatilityCurve",
    "StrikedTypePayoff",
    "ToleranceError",
    "TransformAverageOptionEngine",
    "WeekendsOnly",
    "YieldTermStructure",
    "bootstrapVolatility",
    "fitCurveCovariance",
    "fitFactorModel",
    "fitSamuelsonShape",
    "fitSmile",
    "impliedBlackVolatility",
]

class Error(RuntimeError):
    """
    Bad input, or a price that misses its tolerance.
    """

class ToleranceError(Error):
    """
    A price could not be found to its engine's tolerance.
    """
    @property
    def achievable(self) -> float | None:
        """
        A tolerance with which the engine gives the price, if it knows one.
        """

class MissingFixingError(Error):
    """
    A trade needs a past price that its index does not have.
    """
    @property
    def date(self) -> datetime.date:
        """
        The day of that price.
        """

class Calendar:
    """
    The business days of an exchange. QuantLib-Python's calendars serve as well.
    """
    def __repr__(self) -> str: ...
    def businessDays(self, start: ql_ext.typing.DateLike, end: ql_ext.typing.DateLike) -> list[datetime.date]:
        """
        From start to end, both included.
        """
    def isBusinessDay(self, date: ql_ext.typing.DateLike) -> bool:
        """
        Whether prices settle on the day.
        """
    def name(self) -> str:
        """
        The exchange's or the market's, as text.
        """

class IceMarket:
    """
    Which of ICE's calendars.

    Members:
      FuturesEurope : All weekdays but New Year's Day, Good Friday and Christmas.
      Endex : The same, without Easter Monday and 26 December.
      UkBusinessDays : Those of England and Wales, by which both count their expiries.
    """

    Endex: typing.ClassVar[IceMarket]
    FuturesEurope: typing.ClassVar[IceMarket]
    UkBusinessDays: typing.ClassVar[IceMarket]
    __members__: typing.ClassVar[dict[str, IceMarket]]
    @typing.overload
    def __eq__(self, other: IceMarket) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.SupportsIndex) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.Any) -> bool: ...
    def __getstate__(self) -> int: ...
    def __hash__(self) -> int: ...
    def __index__(self) -> int: ...
    def __init__(self, value: typing.SupportsIndex) -> None: ...
    def __int__(self) -> int: ...
    @typing.overload
    def __ne__(self, other: IceMarket) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.SupportsIndex) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.Any) -> bool: ...
    def __repr__(self) -> str: ...
    def __setstate__(self, state: typing.SupportsIndex) -> None: ...
    def __str__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        The member as text.
        """
    @property
    def value(self) -> int:
        """
        The member as a whole number.
        """

class FuturesExpiries:
    """
    A commodity's contract rules: its calendars, its expiries, and when an average rolls.
    """
    @staticmethod
    def brent() -> FuturesExpiries:
        """
        ICE's North Sea crude oil, from March 2016.
        """
    @staticmethod
    def copper() -> FuturesExpiries:
        """
        COMEX's rules; see lme() for London's.
        """
    @staticmethod
    def corn() -> FuturesExpiries:
        """
        CBOT's rules, with five futures a year.
        """
    @staticmethod
    def gasoil() -> FuturesExpiries:
        """
        ICE's low sulphur diesel.
        """
    @staticmethod
    def gold() -> FuturesExpiries:
        """
        COMEX's rules, with a future each month.
        """
    @staticmethod
    def heatingOil() -> FuturesExpiries:
        """
        NYMEX's New York Harbor diesel.
        """
    @staticmethod
    def henryHub() -> FuturesExpiries:
        """
        NYMEX's natural gas.
        """
    @staticmethod
    def lme() -> FuturesExpiries:
        """
        The London Metal Exchange's third-Wednesday prompts.
        """
    @staticmethod
    def rbob() -> FuturesExpiries:
        """
        NYMEX's gasoline.
        """
    @staticmethod
    def soybeans() -> FuturesExpiries:
        """
        CBOT's rules, with seven futures a year.
        """
    @staticmethod
    def ttf() -> FuturesExpiries:
        """
        ICE Endex's Dutch natural gas.
        """
    @staticmethod
    def wheat() -> FuturesExpiries:
        """
        CBOT's rules, with five futures a year.
        """
    @staticmethod
    def wti() -> FuturesExpiries:
        """
        NYMEX's light sweet crude oil.
        """
    def __init__(
        self,
        calendar: ql_ext.typing.CalendarLike,
        expiries: ql_ext.typing.DatesLike,
        rollDays: typing.SupportsIndex = 0,
    ) -> None:
        """
        From the contracts' last trading days, in any order. An average leaves a contract `rollDays` pricing days before it expires.
        """
    def __repr__(self) -> str: ...
    def calendar(self) -> Calendar:
        """
        The business days by which expiries are counted.
        """
    def expiry(self, month: typing.SupportsIndex, year: typing.SupportsIndex) -> datetime.date:
        """
        The last trading day of a delivery month.
        """
    def isExpiry(self, date: ql_ext.typing.DateLike) -> bool:
        """
        Whether a contract has its last trading day on the date.
        """
    def nextExpiry(self, date: ql_ext.typing.DateLike) -> datetime.date:
        """
        The first expiry on or after the date.
        """
    @typing.overload
    def optionExpiry(self, contractExpiry: ql_ext.typing.DateLike) -> datetime.date:
        """
        The last day of the option on the contract with this last trading day.
        """
    @typing.overload
    def optionExpiry(self, month: typing.SupportsIndex, year: typing.SupportsIndex) -> datetime.date:
        """
        The last day of a month's option, which may be a serial one.
        """
    def pricingCalendar(self) -> Calendar:
        """
        The days on which the exchange settles, and an average fixes.
        """
    def rollDays(self) -> int:
        """
        An average leaves a contract so many pricing days before it expires.
        """
    def underlyingExpiry(self, month: typing.SupportsIndex, year: typing.SupportsIndex) -> datetime.date:
        """
        The last trading day of the future that a month's option is on.
        """
    def withOptionExpiry(
        self, optionExpiries: collections.abc.Mapping[typing.Any, ql_ext.typing.DateLike]
    ) -> FuturesExpiries:
        """
        The same rules, with each option's expiry by its contract's.
        """
    def withOptionMonths(
        self,
        months: collections.abc.Iterable[typing.SupportsIndex],
        serialExpiries: collections.abc.Mapping[typing.Any, ql_ext.typing.DateLike] = {},
    ) -> FuturesExpiries:
        """
        The same rules, with options on the futures of these months alone. Another month's is on the next of them, and its expiry may be given by a day of that month.
        """
    def withPricingCalendar(self, calendar: ql_ext.typing.CalendarLike) -> FuturesExpiries:
        """
        The same rules, with other days on which an average fixes.
        """

class SimpleQuote:
    """
    A number that curves and prices follow as it changes.
    """
    def __init__(self, value: ql_ext.typing.NumberLike) -> None:
        """
        With its first number.
        """
    def __repr__(self) -> str: ...
    def setValue(self, value: ql_ext.typing.NumberLike) -> None:
        """
        Changes the number, and so all that depends on it.
        """
    def value(self) -> float:
        """
        The number as it is now.
        """

class YieldTermStructure:
    """
    Discount factors. A number stands for a flat continuous rate.
    """
    def __repr__(self) -> str: ...
    @typing.overload
    def discount(self, date: ql_ext.typing.DateLike) -> float:
        """
        The value on the reference date of 1 paid at a date.
        """
    @typing.overload
    def discount(self, dates: ql_ext.typing.DatesLike) -> ql_ext.typing.Array:
        """
        The value on the reference date of 1 paid at each date.
        """
    @typing.overload
    def discount(self, time: ql_ext.typing.NumberLike) -> float:
        """
        The value on the reference date of 1 paid at a time in years from the reference date.
        """
    def enableExtrapolation(self) -> None:
        """
        Lets it be read after maxDate().
        """
    def maxDate(self) -> datetime.date:
        """
        The last day that can be read without extrapolation.
        """
    def referenceDate(self) -> datetime.date:
        """
        The day from which its times are counted.
        """

class ForwardPriceCurve:
    """
    Futures prices by their last trading day.
    """
    def __repr__(self) -> str: ...
    def enableExtrapolation(self) -> None:
        """
        Lets it be read after maxDate().
        """
    def maxDate(self) -> datetime.date:
        """
        The last day that can be read without extrapolation.
        """
    @typing.overload
    def price(self, date: ql_ext.typing.DateLike) -> float:
        """
        The price of a future that expires at a date.
        """
    @typing.overload
    def price(self, dates: ql_ext.typing.DatesLike) -> ql_ext.typing.Array:
        """
        The price of a future that expires at each date.
        """
    @typing.overload
    def price(self, time: ql_ext.typing.NumberLike) -> float:
        """
        The price of a future that expires at a time in years from the reference date.
        """
    def referenceDate(self) -> datetime.date:
        """
        The day from which its times are counted.
        """

class ShortEnd:
    """
    The prices before the first quote.

    Members:
      Extrapolated : The interpolator's first piece goes on, which a steep curve carries far.
      Flat : The front contract's price holds.
    """

    Extrapolated: typing.ClassVar[ShortEnd]
    Flat: typing.ClassVar[ShortEnd]
    __members__: typing.ClassVar[dict[str, ShortEnd]]
    @typing.overload
    def __eq__(self, other: ShortEnd) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.Any) -> bool: ...
    def __getstate__(self) -> int: ...
    def __hash__(self) -> int: ...
    def __index__(self) -> int: ...
    def __init__(self, value: typing.SupportsIndex) -> None: ...
    def __int__(self) -> int: ...
    @typing.overload
    def __ne__(self, other: ShortEnd) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.Any) -> bool: ...
    def __repr__(self) -> str: ...
    def __setstate__(self, state: typing.SupportsIndex) -> None: ...
    def __str__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        The member as text.
        """
    @property
    def value(self) -> int:
        """
        The member as a whole number.
        """

class InterpolatedForwardPriceCurve(ForwardPriceCurve):
    """
    A curve through futures quotes. The interpolator is Linear, LogLinear, Cubic or LocalCubic.

    Any curve whose reference date is None follows the evaluation date.
    """
    def __init__(
        self,
        referenceDate: ql_ext.typing.DateLike | None,
        dates: ql_ext.typing.DatesLike,
        prices: ql_ext.typing.QuotesLike,
        dayCounter: ql_ext.typing.DayCounterLike = None,
        interpolator: str = "Linear",
        shortEnd: ShortEnd = ...,
    ) -> None:
        """
        From the futures' last trading days and prices. A quote on the reference date is the spot.
        """
    def dates(self) -> list[datetime.date]:
        """
        The quotes' last trading days.
        """

class CarryForwardPriceCurve(ForwardPriceCurve):
    """
    A spot price that grows at a rate less a convenience yield.
    """
    def __init__(
        self,
        spot: ql_ext.typing.QuoteLike,
        riskFreeCurve: ql_ext.typing.RateLike,
        convenienceYieldCurve: ql_ext.typing.RateLike = 0.0,
        dayCounter: ql_ext.typing.DayCounterLike = None,
    ) -> None:
        """
        A number stands for a continuous rate or yield a year: 0.04 is 4%.
        """

class MeanRevertingForwardPriceCurve(ForwardPriceCurve):
    """
    Exponential reversion from the spot to a level.
    """
    def __init__(
        self,
        referenceDate: ql_ext.typing.DateLike | None,
        spot: ql_ext.typing.QuoteLike,
        level: ql_ext.typing.QuoteLike,
        speed: ql_ext.typing.QuoteLike,
        dayCounter: ql_ext.typing.DayCounterLike = None,
    ) -> None:
        """
        The price in t years is level + (spot - level) exp(-speed t).
        """

class ParameterCurve:
    """
    A vol, an intensity or a loading through time.
    """
    def __repr__(self) -> str: ...
    def enableExtrapolation(self) -> None:
        """
        Lets it be read after maxDate().
        """
    def maxDate(self) -> datetime.date:
        """
        The last day that can be read without extrapolation.
        """
    def referenceDate(self) -> datetime.date:
        """
        The day from which its times are counted.
        """
    @typing.overload
    def value(self, date: ql_ext.typing.DateLike) -> float:
        """
        The instantaneous parameter at a date.
        """
    @typing.overload
    def value(self, dates: ql_ext.typing.DatesLike) -> ql_ext.typing.Array:
        """
        The instantaneous parameter at each date.
        """
    @typing.overload
    def value(self, time: ql_ext.typing.NumberLike) -> float:
        """
        The instantaneous parameter at a time in years from the reference date.
        """

class FlatParameterCurve(ParameterCurve):
    """
    A constant.
    """
    def __init__(
        self,
        referenceDate: ql_ext.typing.DateLike | None,
        value: ql_ext.typing.QuoteLike,
        dayCounter: ql_ext.typing.DayCounterLike = None,
    ) -> None:
        """
        From a number, or a quote that it follows.
        """

class PiecewiseParameterCurve(ParameterCurve):
    """
    Each value holds up to its date.
    """
    def __init__(
        self,
        referenceDate: ql_ext.typing.DateLike | None,
        dates: ql_ext.typing.DatesLike,
        values: ql_ext.typing.QuotesLike,
        dayCounter: ql_ext.typing.DayCounterLike = None,
    ) -> None:
        """
        One value for each rising date, which it includes. The last goes on.
        """

class PiecewiseLinearParameterCurve(ParameterCurve):
    """
    Linear between its dates.
    """
    def __init__(
        self,
        referenceDate: ql_ext.typing.DateLike | None,
        dates: ql_ext.typing.DatesLike,
        values: ql_ext.typing.QuotesLike,
        dayCounter: ql_ext.typing.DayCounterLike = None,
    ) -> None:
        """
        One value for each rising date. It is flat before the first.
        """

class SeasonalParameterCurve(ParameterCurve):
    """
    One value for each calendar month, from January.
    """
    def __init__(
        self,
        referenceDate: ql_ext.typing.DateLike | None,
        monthlyValues: ql_ext.typing.QuotesLike,
        dayCounter: ql_ext.typing.DayCounterLike = None,
    ) -> None:
        """
        From twelve values, which hold in every year.
        """

class SquareRootVolatilityCurve(ParameterCurve):
    """
    Instantaneous Black vols times the root of the spot.
    """
    def __init__(self, blackVolatility: ql_ext.typing.ParameterLike, forwardCurve: ql_ext.typing.ForwardLike) -> None:
        """
        From a curve of instantaneous vols. To meet implied ones, use bootstrapVolatility().
        """

class BlackVolTermStructure:
    """
    Black vols by expiry and strike.
    """
    def __repr__(self) -> str: ...
    def blackVol(self, date: ql_ext.typing.DateLike, strike: ql_ext.typing.NumberLike) -> float:
        """
        For an option that expires on the date: 0.3 is 30% a year.
        """
    def enableExtrapolation(self) -> None:
        """
        Lets it be read after maxDate().
        """
    def maxDate(self) -> datetime.date:
        """
        The last day that can be read without extrapolation.
        """
    def referenceDate(self) -> datetime.date:
        """
        The day from which its times are counted.
        """

class FuturesVolatilitySurface(BlackVolTermStructure):
    """
    A smile for each contract. It is piecewise linear if no axis is given, and otherwise smooth.
    """
    class Axis:
        """
        What the strikes of a smile are.

        Members:
          Strike : In units of price.
          Moneyness : Strikes over the contract's price.
          Delta : Undiscounted forward deltas, negative for puts; 0.5 is the neutral straddle.
        """

        Delta: typing.ClassVar[FuturesVolatilitySurface.Axis]
        Moneyness: typing.ClassVar[FuturesVolatilitySurface.Axis]
        Strike: typing.ClassVar[FuturesVolatilitySurface.Axis]
        __members__: typing.ClassVar[dict[str, FuturesVolatilitySurface.Axis]]
        @typing.overload
        def __eq__(self, other: FuturesVolatilitySurface.Axis) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.Any) -> bool: ...
        def __getstate__(self) -> int: ...
        def __hash__(self) -> int: ...
        def __index__(self) -> int: ...
        def __init__(self, value: typing.SupportsIndex) -> None: ...
        def __int__(self) -> int: ...
        @typing.overload
        def __ne__(self, other: FuturesVolatilitySurface.Axis) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.Any) -> bool: ...
        def __repr__(self) -> str: ...
        def __setstate__(self, state: typing.SupportsIndex) -> None: ...
        def __str__(self) -> str: ...
        @property
        def name(self) -> str:
            """
            The member as text.
            """
        @property
        def value(self) -> int:
            """
            The member as a whole number.
            """

    class Shape:
        """
        How a smile is interpolated.

        Members:
          PiecewiseLinear : Linear in the strike, and flat beyond the quotes.
          Smooth : A natural cubic spline in the strike, whose wings level off.
        """

        PiecewiseLinear: typing.ClassVar[FuturesVolatilitySurface.Shape]
        Smooth: typing.ClassVar[FuturesVolatilitySurface.Shape]
        __members__: typing.ClassVar[dict[str, FuturesVolatilitySurface.Shape]]
        @typing.overload
        def __eq__(self, other: FuturesVolatilitySurface.Shape) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.Any) -> bool: ...
        def __getstate__(self) -> int: ...
        def __hash__(self) -> int: ...
        def __index__(self) -> int: ...
        def __init__(self, value: typing.SupportsIndex) -> None: ...
        def __int__(self) -> int: ...
        @typing.overload
        def __ne__(self, other: FuturesVolatilitySurface.Shape) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.Any) -> bool: ...
        def __repr__(self) -> str: ...
        def __setstate__(self, state: typing.SupportsIndex) -> None: ...
        def __str__(self) -> str: ...
        @property
        def name(self) -> str:
            """
            The member as text.
            """
        @property
        def value(self) -> int:
            """
            The member as a whole number.
            """

    class Smile:
        """
        The vols of one expiry. A single vol needs no strike.
        """
        def __init__(
            self,
            expiry: ql_ext.typing.DateLike,
            volatilities: ql_ext.typing.QuotesLike,
            strikes: ql_ext.typing.NumbersLike = (),
            contractExpiry: ql_ext.typing.DateLike | None = None,
        ) -> None:
            """
            Black vols at points of the surface's axis. By default the contract expires with the option.
            """
        def __repr__(self) -> str: ...
        @property
        def expiry(self) -> datetime.date:
            """
            The option's last day.
            """
        @property
        def strikes(self) -> ql_ext.typing.Array:
            """
            The points of the vols: strikes, moneyness or deltas, by the surface's axis.
            """

    Delta: typing.ClassVar[FuturesVolatilitySurface.Axis]
    Moneyness: typing.ClassVar[FuturesVolatilitySurface.Axis]
    PiecewiseLinear: typing.ClassVar[FuturesVolatilitySurface.Shape]
    Smooth: typing.ClassVar[FuturesVolatilitySurface.Shape]
    Strike: typing.ClassVar[FuturesVolatilitySurface.Axis]
    def __init__(
        self,
        referenceDate: ql_ext.typing.DateLike | None,
        smiles: collections.abc.Iterable[FuturesVolatilitySurface.Smile],
        dayCounter: ql_ext.typing.DayCounterLike = None,
        axis: FuturesVolatilitySurface.Axis | None = None,
        forwardCurve: ql_ext.typing.ForwardLike | None = None,
        shape: FuturesVolatilitySurface.Shape | None = None,
    ) -> None:
        """
        Smiles by moneyness or delta need the `forwardCurve`, and move with it.
        """
    def butterflyArbitrage(
        self, forwardCurve: ql_ext.typing.ForwardLike | None = None
    ) -> list[tuple[datetime.date, float, float]]:
        """
        The expiry and the strikes between which a butterfly has a negative price.
        """
    def optionVolatility(self, expiry: ql_ext.typing.DateLike, strike: ql_ext.typing.NumberLike) -> float:
        """
        The vol on that day's own smile, even a past one; without one, blackVol().
        """

class JumpSize:
    """
    The law of a jump, in units of price.
    """
    def __repr__(self) -> str: ...
    def mean(self) -> float:
        """
        The expected jump, in units of price.
        """
    def variance(self) -> float:
        """
        Of one jump, in units of price squared.
        """

class ExponentialJumpSize(JumpSize):
    """
    Upward jumps.
    """
    def __init__(self, mean: ql_ext.typing.NumberLike) -> None:
        """
        With this mean, in units of price.
        """

class DoubleExponentialJumpSize(JumpSize):
    """
    Jumps both ways. Both means are positive.
    """
    def __init__(
        self,
        upProbability: ql_ext.typing.NumberLike,
        upMean: ql_ext.typing.NumberLike,
        downMean: ql_ext.typing.NumberLike,
    ) -> None:
        """
        Each is exponential, with its mean in units of price.
        """

class NormalJumpSize(JumpSize):
    """
    Normal jumps.
    """
    def __init__(self, mean: ql_ext.typing.NumberLike, stdDev: ql_ext.typing.NumberLike) -> None:
        """
        In units of price. They can take the price below zero.
        """

class Jumps:
    """
    How often jumps come in a year, and their size.
    """
    @typing.overload
    def __init__(self) -> None:
        """
        No jumps.
        """
    @typing.overload
    def __init__(
        self, intensity: ql_ext.typing.ParameterLike, size: JumpSize, intensityPerPrice: ql_ext.typing.NumberLike = 0.0
    ) -> None:
        """
        They come at the yearly rate intensity + intensityPerPrice * spot.
        """
    def __repr__(self) -> str: ...
    def intensity(self) -> ParameterCurve | None:
        """
        The expected number a year; None if there are no jumps.
        """
    def size(self) -> JumpSize | None:
        """
        The law of one jump; None if there are no jumps.
        """

class MeanReversion:
    """
    The drift of the square-root process. The proportional one keeps prices positive.
    """
    @staticmethod
    def additive(speed: ql_ext.typing.NumberLike) -> MeanReversion:
        """
        The papers' drift, which jumps or a falling curve can make negative at zero.
        """
    @staticmethod
    def proportional(speed: ql_ext.typing.NumberLike) -> MeanReversion:
        """
        A drift that is never negative at a price of zero. The speed is per year.
        """
    def __init__(self) -> None:
        """
        No reversion, like proportional(0).
        """
    def __repr__(self) -> str: ...
    def isProportional(self) -> bool:
        """
        False if the drift is the additive one.
        """
    def speed(self) -> float:
        """
        The rate of mean reversion, per year.
        """

class SquareRootJumpProcess:
    """
    One mean-reverting spot with jumps. Its vol is about the Black vol times the root of the price.
    """
    def __init__(
        self,
        forwardCurve: ql_ext.typing.ForwardLike,
        riskFreeCurve: ql_ext.typing.RateLike,
        volatility: ql_ext.typing.ParameterLike,
        meanReversion: MeanReversion = ...,
        jumps: Jumps = ...,
    ) -> None:
        """
        Its expected spot is the forward curve. By default it has no reversion and no jumps.
        """
    def __repr__(self) -> str: ...
    def forwardCurve(self) -> ForwardPriceCurve:
        """
        Today's futures prices.
        """
    def jumps(self) -> Jumps:
        """
        Their yearly rate, and the law of their size.
        """
    def meanReversion(self) -> MeanReversion:
        """
        The kind of drift, and its speed.
        """
    def volatility(self) -> ParameterCurve:
        """
        Sigma, in the diffusion sigma sqrt(spot) dW.
        """

class SamuelsonShape:
    """
    A contract's vol has the shape level + exp(-decay (T - t)).
    """
    def __init__(self, level: ql_ext.typing.NumberLike, decay: ql_ext.typing.NumberLike) -> None:
        """
        T - t is the contract's time to expiry, in years.
        """
    def __repr__(self) -> str: ...
    def decay(self) -> float:
        """
        The rate at which the rest fades with the time to expiry, per year.
        """
    def level(self) -> float:
        """
        What is left of the shape far from expiry. At expiry it is level + 1.
        """

class FuturesDynamics:
    """
    What happens at and below zero. The default is lognormal.
    """
    @staticmethod
    def intrinsicFallback() -> FuturesDynamics:
        """
        Lognormal, but the intrinsic value if a forward is not positive.
        """
    @staticmethod
    def normal() -> FuturesDynamics:
        """
        Bachelier's model. The vols are in units of price.
        """
    @staticmethod
    def shiftedLognormal(shift: ql_ext.typing.NumberLike) -> FuturesDynamics:
        """
        The price plus the shift is lognormal, and the vols are that sum's.
        """
    def __init__(self) -> None:
        """
        Lognormal: a forward that is not positive is an error.
        """
    def __repr__(self) -> str: ...
    def shift(self) -> float:
        """
        What is added to each price; zero unless it is shiftedLognormal().
        """

class FuturesCorrelation:
    """
    Of contracts, by their expiries.
    """
    def __repr__(self) -> str: ...

class SechCorrelation(FuturesCorrelation):
    """
    sech(sqrt(2 (1 - rho)) x) for contracts x units apart.
    """
    def __init__(self, rho: ql_ext.typing.NumberLike, unit: ql_ext.typing.NumberLike = 0.08333333333333333) -> None:
        """
        `rho` is about the correlation at a gap of one `unit`, which is in years.
        """

class ExponentialCorrelation(FuturesCorrelation):
    """
    rho ** x for contracts x units apart.
    """
    def __init__(self, rho: ql_ext.typing.NumberLike, unit: ql_ext.typing.NumberLike = 0.08333333333333333) -> None:
        """
        `rho` is the correlation at a gap of one `unit`, which is in years.
        """

class MatrixCorrelation(FuturesCorrelation):
    """
    As given, for these contracts.
    """
    def __init__(self, expiries: ql_ext.typing.DatesLike, correlations: numpy.typing.ArrayLike) -> None:
        """
        A row and a column for each last trading day, in rising order.
        """

class CurveCovariance:
    """
    When a curve's variance arrives, and the correlation of contracts a month apart.
    """
    def __init__(self, samuelson: SamuelsonShape, neighbourCorrelation: ql_ext.typing.NumberLike) -> None:
        """
        From known values. fitCurveCovariance() estimates them from a history.
        """
    def __repr__(self) -> str: ...
    @property
    def neighbourCorrelation(self) -> float:
        """
        SechCorrelation's rho, for contracts a month apart.
        """
    @property
    def samuelson(self) -> SamuelsonShape:
        """
        How a contract's vol rises towards its expiry.
        """

class LognormalFuturesModel:
    """
    Correlated futures on Black vols. The contracts' rules say when their options expire.
    """
    @typing.overload
    def __init__(
        self,
        forwardCurve: ql_ext.typing.ForwardLike,
        riskFreeCurve: ql_ext.typing.RateLike,
        volatility: ql_ext.typing.VolatilityLike,
        samuelson: SamuelsonShape = ...,
        correlation: FuturesCorrelation | None = None,
        dynamics: FuturesDynamics = ...,
        contracts: FuturesExpiries | None = None,
    ) -> None:
        """
        By default each contract's vol is flat in time, and the correlation is perfect.
        """
    @typing.overload
    def __init__(
        self,
        forwardCurve: ql_ext.typing.ForwardLike,
        riskFreeCurve: ql_ext.typing.RateLike,
        volatility: ql_ext.typing.VolatilityLike,
        covariance: CurveCovariance,
        contracts: FuturesExpiries | None = None,
        dynamics: FuturesDynamics = ...,
    ) -> None:
        """
        With the Samuelson shape and the correlation of a curve's covariance.
        """
    def __repr__(self) -> str: ...
    def forwardCurve(self) -> ForwardPriceCurve:
        """
        Today's futures prices.
        """
    def samuelson(self) -> SamuelsonShape:
        """
        How a contract's vol rises towards its expiry.
        """

class LognormalCommodity:
    """
    One commodity of a LognormalBasketModel.
    """
    @staticmethod
    def oneSpot(
        name: str,
        spot: ql_ext.typing.QuoteLike,
        dividendYield: ql_ext.typing.RateLike,
        riskFreeCurve: ql_ext.typing.RateLike,
        volatility: ql_ext.typing.VolatilityLike,
    ) -> LognormalCommodity:
        """
        A commodity or an exchange rate that is one Black-Scholes spot.
        """
    def __init__(
        self,
        name: str,
        forwardCurve: ql_ext.typing.ForwardLike,
        volatility: ql_ext.typing.VolatilityLike,
        samuelson: SamuelsonShape = ...,
        dynamics: FuturesDynamics = ...,
        contracts: FuturesExpiries | None = None,
        covariance: CurveCovariance | None = None,
    ) -> None:
        """
        A strip of futures. A `covariance` replaces `samuelson` and the model's expiryCorrelation.
        """
    def __repr__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        What the model and the trades' legs call the commodity.
        """

class LognormalBasketModel:
    """
    Several commodities on Black vols, for spreads, baskets and other currencies.
    """
    def __init__(
        self,
        commodities: collections.abc.Iterable[LognormalCommodity],
        riskFreeCurve: ql_ext.typing.RateLike,
        correlation: numpy.typing.ArrayLike,
        expiryCorrelation: FuturesCorrelation | None = None,
    ) -> None:
        """
        `correlation` is the commodities' matrix, in their order. `expiryCorrelation` multiplies it.
        """
    def __repr__(self) -> str: ...
    def names(self) -> list[str]:
        """
        Those of the commodities, in their order.
        """

class FuturesOptionQuote:
    """
    The Black vol of an option on a future, by strike, by forward delta, or at the money.
    """
    def __init__(
        self,
        optionExpiry: ql_ext.typing.DateLike,
        volatility: ql_ext.typing.NumberLike,
        contractExpiry: ql_ext.typing.DateLike | None = None,
        strike: ql_ext.typing.NumberLike | None = None,
        delta: ql_ext.typing.NumberLike | None = None,
    ) -> None:
        """
        Give a strike, a delta, or neither. By default the contract expires with the option.
        """
    def __repr__(self) -> str: ...
    def strikeAt(self, forward: ql_ext.typing.NumberLike, time: ql_ext.typing.NumberLike) -> float:
        """
        The strike that it stands for, at this futures price and years to expiry.
        """
    @property
    def contractExpiry(self) -> datetime.date | None:
        """
        The future's last trading day; None if that is the option's.
        """
    @property
    def delta(self) -> float | None:
        """
        Undiscounted, and negative for a put; 0.5 is the neutral straddle. Or None.
        """
    @property
    def optionExpiry(self) -> datetime.date:
        """
        The option's last day.
        """
    @property
    def strike(self) -> float | None:
        """
        In units of price; None if it is by delta or at the money.
        """
    @property
    def volatility(self) -> float:
        """
        0.3 is 30% a year. In a fit with normalVols, it is in units of price.
        """

class PriceFactor:
    """
    dX = -speed X dt + volatility sqrt(1 + skew X) dW, with compensated jumps.
    """
    def __init__(
        self,
        speed: ql_ext.typing.NumberLike,
        volatility: ql_ext.typing.ParameterLike,
        skew: ql_ext.typing.NumberLike = 0.0,
        jumps: Jumps = ...,
    ) -> None:
        """
        X starts at zero. With a skew, the jumps must have the skew's sign.
        """
    def __repr__(self) -> str: ...
    @property
    def jumps(self) -> Jumps:
        """
        Their yearly rate, and the law of their size.
        """
    @property
    def skew(self) -> float:
        """
        Zero makes it Gaussian; a positive one bounds it below, and a negative one above.
        """
    @property
    def speed(self) -> float:
        """
        The rate of mean reversion, per year.
        """
    @property
    def volatility(self) -> ParameterCurve:
        """
        The factor's own, through time. The loadings turn it into units of price.
        """

class FactorCommodity:
    """
    A commodity's curve, and its loading on each factor in units of price.
    """
    def __init__(
        self,
        name: str,
        forwardCurve: ql_ext.typing.ForwardLike,
        loadings: collections.abc.Collection[ql_ext.typing.ParameterLike],
        atTheMoney: collections.abc.Iterable[FuturesOptionQuote] = (),
    ) -> None:
        """
        The arguments are its attributes.
        """
    def __repr__(self) -> str: ...
    @property
    def atTheMoney(self) -> list[FuturesOptionQuote]:
        """
        The options to whose vols the vegas are wanted, one for each contract.
        """
    @property
    def forwardCurve(self) -> ForwardPriceCurve:
        """
        Today's futures prices.
        """
    @property
    def loadings(self) -> list[ParameterCurve]:
        """
        One for each factor, in units of price, read at a contract's expiry.
        """
    @property
    def name(self) -> str:
        """
        What the model and the trades' legs call the commodity.
        """

class FactorFuturesModel:
    """
    Futures curves that independent factors drive. fitFactorModel() makes one from quotes.
    """
    def __init__(
        self,
        factors: collections.abc.Iterable[PriceFactor],
        commodities: collections.abc.Iterable[FactorCommodity],
        riskFreeCurve: ql_ext.typing.RateLike,
    ) -> None:
        """
        Commodities that load on the same factors are correlated.
        """
    def __repr__(self) -> str: ...
    def commodities(self) -> list[FactorCommodity]:
        """
        Each curve, with its loadings.
        """
    def factors(self) -> list[PriceFactor]:
        """
        What drives the prices, in the order of the loadings.
        """
    def names(self) -> list[str]:
        """
        Those of the commodities, in their order.
        """

class Risk:
    """
    A value and its derivatives, each to one input with the others held fixed. It adds and scales. A Greek that is unavailable, or that one part of a sum lacks, is None.
    """
    class Kind:
        """
        What an entry is the derivative to.

        Members:
          Price : A quote of the commodity's forward curve, or its spot.
          Volatility : A quote of its FuturesVolatilitySurface or vol curve; in the factor model, one at the money. Any other surface has only ContractVolatility.
          ParallelDelta : An equal move of all its futures; only in a model of several commodities.
          ParallelGamma : The second derivative to that move.
          ContractPrice : The price of one contract, whatever quotes it comes from.
          ContractVolatility : The Black vol of one contract.
          PriceAtFixedVol : A quote of the forward curve, with a factor model's loadings following the price.
          Correlation : The parameter of the correlation between contracts.
          CommodityCorrelation : The correlation of the commodity with otherCommodity.
          SamuelsonLevel : The level of its Samuelson shape.
          SamuelsonDecay : The decay of its Samuelson shape.
          Speed : The speed of mean reversion, of the process or of a factor.
          JumpIntensity : All its jump intensities at once.
          JumpScale : The log of all its jump sizes.
          JumpUpScale : The log of its upward jumps' size.
          JumpUpProbability : The probability that a jump is upward.
          FactorVolatility : All of a factor's vols at once.
          Skew : A factor's skew.
          Loading : A quote of the commodity's loading on a factor.
          LoadingScale : The log of all the loadings on a factor.
        """

        CommodityCorrelation: typing.ClassVar[Risk.Kind]
        ContractPrice: typing.ClassVar[Risk.Kind]
        ContractVolatility: typing.ClassVar[Risk.Kind]
        Correlation: typing.ClassVar[Risk.Kind]
        FactorVolatility: typing.ClassVar[Risk.Kind]
        JumpIntensity: typing.ClassVar[Risk.Kind]
        JumpScale: typing.ClassVar[Risk.Kind]
        JumpUpProbability: typing.ClassVar[Risk.Kind]
        JumpUpScale: typing.ClassVar[Risk.Kind]
        Loading: typing.ClassVar[Risk.Kind]
        LoadingScale: typing.ClassVar[Risk.Kind]
        ParallelDelta: typing.ClassVar[Risk.Kind]
        ParallelGamma: typing.ClassVar[Risk.Kind]
        Price: typing.ClassVar[Risk.Kind]
        PriceAtFixedVol: typing.ClassVar[Risk.Kind]
        SamuelsonDecay: typing.ClassVar[Risk.Kind]
        SamuelsonLevel: typing.ClassVar[Risk.Kind]
        Skew: typing.ClassVar[Risk.Kind]
        Speed: typing.ClassVar[Risk.Kind]
        Volatility: typing.ClassVar[Risk.Kind]
        __members__: typing.ClassVar[dict[str, Risk.Kind]]
        @typing.overload
        def __eq__(self, other: Risk.Kind) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.Any) -> bool: ...
        def __getstate__(self) -> int: ...
        def __hash__(self) -> int: ...
        def __index__(self) -> int: ...
        def __init__(self, value: typing.SupportsIndex) -> None: ...
        def __int__(self) -> int: ...
        @typing.overload
        def __ne__(self, other: Risk.Kind) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.Any) -> bool: ...
        def __repr__(self) -> str: ...
        def __setstate__(self, state: typing.SupportsIndex) -> None: ...
        def __str__(self) -> str: ...
        @property
        def name(self) -> str:
            """
            The member as text.
            """
        @property
        def value(self) -> int:
            """
            The member as a whole number.
            """

    class Entry:
        """
        One derivative, with the name of its input.
        """
        def __repr__(self) -> str: ...
        @property
        def commodity(self) -> str:
            """
            Its name in the model, where the input has a commodity.
            """
        @property
        def date(self) -> datetime.date | None:
            """
            The contract's last trading day, or the pillar's date, if there is one.
            """
        @property
        def factor(self) -> int:
            """
            The place of a factor in its model.
            """
        @property
        def kind(self) -> Risk.Kind:
            """
            What it is the derivative to.
            """
        @property
        def otherCommodity(self) -> str:
            """
            The second commodity of a correlation.
            """
        @property
        def quote(self) -> int:
            """
            The place of a quote among those of its curve or surface, in the order given.
            """
        @property
        def value(self) -> float:
            """
            The derivative, for the whole quantity.
            """

    CommodityCorrelation: typing.ClassVar[Risk.Kind]
    ContractPrice: typing.ClassVar[Risk.Kind]
    ContractVolatility: typing.ClassVar[Risk.Kind]
    Correlation: typing.ClassVar[Risk.Kind]
    FactorVolatility: typing.ClassVar[Risk.Kind]
    JumpIntensity: typing.ClassVar[Risk.Kind]
    JumpScale: typing.ClassVar[Risk.Kind]
    JumpUpProbability: typing.ClassVar[Risk.Kind]
    JumpUpScale: typing.ClassVar[Risk.Kind]
    Loading: typing.ClassVar[Risk.Kind]
    LoadingScale: typing.ClassVar[Risk.Kind]
    ParallelDelta: typing.ClassVar[Risk.Kind]
    ParallelGamma: typing.ClassVar[Risk.Kind]
    Price: typing.ClassVar[Risk.Kind]
    PriceAtFixedVol: typing.ClassVar[Risk.Kind]
    SamuelsonDecay: typing.ClassVar[Risk.Kind]
    SamuelsonLevel: typing.ClassVar[Risk.Kind]
    Skew: typing.ClassVar[Risk.Kind]
    Speed: typing.ClassVar[Risk.Kind]
    Volatility: typing.ClassVar[Risk.Kind]
    def __add__(self, arg0: Risk) -> Risk:
        """
        The risk of both positions.
        """
    def __init__(self) -> None:
        """
        The risk of no position.
        """
    def __mul__(self, arg0: ql_ext.typing.NumberLike) -> Risk:
        """
        The risk of so many times the position.
        """
    def __repr__(self) -> str: ...
    def __rmul__(self, arg0: ql_ext.typing.NumberLike) -> Risk:
        """
        The risk of so many times the position.
        """
    def has(self, kind: Risk.Kind) -> bool:
        """
        Whether this kind of entry is available.
        """
    def values(self, kind: Risk.Kind, commodity: str | None = None) -> ql_ext.typing.Array:
        """
        The values of a kind's entries, in their order. Raises Error if it is unavailable.
        """
    @property
    def columns(self) -> dict[str, typing.Any]:
        """
        The entries, for pandas.DataFrame: a row for each, with its kind by name.
        """
    @property
    def commodity(self) -> str:
        """
        In a model of several commodities, the one that the deltas and gammas are to.
        """
    @property
    def delta(self) -> float | None:
        """
        The derivative to the spot, as all forwards move in proportion; in the factor model and the swap engine, by the same amount. To hedge, use Risk.parallelDelta.
        """
    @property
    def dividendRho(self) -> float | None:
        """
        The derivative to the continuous yields of all oneSpot() commodities.
        """
    @property
    def entries(self) -> list[Risk.Entry]:
        """
        Of the kinds that are available. An input without an entry does not move the value.
        """
    @property
    def errorEstimate(self) -> float | None:
        """
        How far the NPV may be off, in its units; one standard error if it is simulated.
        """
    @property
    def gamma(self) -> float | None:
        """
        The second derivative to the move of delta.
        """
    @property
    def npv(self) -> float | None:
        """
        The present value of the whole quantity, in the currency of the prices.
        """
    @property
    def parallelDelta(self) -> float | None:
        """
        The derivative to an equal move of all futures: the units to sell as a hedge.
        """
    @property
    def parallelGamma(self) -> float | None:
        """
        The second derivative to an equal move of all futures.
        """
    @property
    def rho(self) -> float | None:
        """
        The derivative to the continuous discount rate, per unit: a basis point is 0.0001 of it.
        """
    @property
    def strikeSensitivity(self) -> float | None:
        """
        The derivative to the strike, along the smile.
        """
    @property
    def theta(self) -> float | None:
        """
        The derivative to today's date, per year, with the forwards and vols fixed.
        """
    @property
    def thetaPerDay(self) -> float | None:
        """
        Theta for the next calendar day.
        """
    @property
    def vega(self) -> float | None:
        """
        The derivative to all vols at once, per unit: a vol point is 0.01 of it.
        """

class OptionStyle:
    """
    When a listed option may be exercised, and whether it is paid for up front or margined.

    Members:
      European : At expiry only, and paid for up front.
      American : On any day, and paid for up front.
      FuturesStyle : Margined like a future: not discounted, and never worth exercising early.
    """

    American: typing.ClassVar[OptionStyle]
    European: typing.ClassVar[OptionStyle]
    FuturesStyle: typing.ClassVar[OptionStyle]
    __members__: typing.ClassVar[dict[str, OptionStyle]]
    @typing.overload
    def __eq__(self, other: OptionStyle) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.Any) -> bool: ...
    def __getstate__(self) -> int: ...
    def __hash__(self) -> int: ...
    def __index__(self) -> int: ...
    def __init__(self, value: typing.SupportsIndex) -> None: ...
    def __int__(self) -> int: ...
    @typing.overload
    def __ne__(self, other: OptionStyle) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.Any) -> bool: ...
    def __repr__(self) -> str: ...
    def __setstate__(self, state: typing.SupportsIndex) -> None: ...
    def __str__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        The member as text.
        """
    @property
    def value(self) -> int:
        """
        The member as a whole number.
        """

class SmileFit:
    """
    What fitSmile() finds. All its vols are European Black vols.
    """
    @property
    def impliedVolatilities(self) -> dict[int, float]:
        """
        The vols of the premiums that are used, by their places.
        """
    @property
    def leftOut(self) -> dict[int, str]:
        """
        Why the others are not, by their places.
        """
    @property
    def miss(self) -> float:
        """
        The root mean square by which the smile misses, in ticks.
        """
    @property
    def strikes(self) -> ql_ext.typing.Array:
        """
        The points of a smooth smile by strike.
        """
    @property
    def suspects(self) -> list[int]:
        """
        The places of those that contradict the others, or any vol.
        """
    @property
    def volatilities(self) -> ql_ext.typing.Array:
        """
        The smile's vols at those points.
        """

class AverageOptionEngine:
    """
    The base of all engines.
    """
    def __repr__(self) -> str: ...

class SettlementPriceIndex:
    """
    The past of the price that a trade averages. The history belongs to the name.
    """
    def __init__(self, name: str, fixingCalendar: ql_ext.typing.CalendarLike | None = None) -> None:
        """
        Prices may be added on the calendar's business days; by default on any day.
        """
    def __repr__(self) -> str: ...
    def addFixing(
        self, date: ql_ext.typing.DateLike, price: ql_ext.typing.NumberLike, forceOverwrite: bool = False
    ) -> None:
        """
        Records a day's price. To change one takes `forceOverwrite`.
        """
    def addFixings(
        self, dates: ql_ext.typing.DatesLike, prices: ql_ext.typing.NumbersLike, forceOverwrite: bool = False
    ) -> None:
        """
        Records a price for each day. To change one takes `forceOverwrite`.
        """
    def clearFixings(self) -> None:
        """
        Forgets the whole history of this name.
        """
    def fixing(self, date: ql_ext.typing.DateLike) -> float:
        """
        The price that was added for the day. Raises Error if there is none.
        """
    def name(self) -> str:
        """
        All indexes with this name share one history.
        """

class StrikedTypePayoff:
    """
    A call or a put. Its type is 'call', 'put', Option.Call or Option.Put.
    """
    def __repr__(self) -> str: ...
    def optionType(self) -> int:
        """
        1 for a call and -1 for a put, as in Option.
        """
    def strike(self) -> float:
        """
        In units of price.
        """

class PlainVanillaPayoff(StrikedTypePayoff):
    """
    The usual payoff.
    """
    def __init__(self, type: ql_ext.typing.OptionTypeLike, strike: ql_ext.typing.NumberLike) -> None:
        """
        A call pays max(x - strike, 0) on the trade's variable x, and a put max(strike - x, 0).
        """

class CashOrNothingPayoff(StrikedTypePayoff):
    """
    A digital that pays cash.
    """
    def __init__(
        self, type: ql_ext.typing.OptionTypeLike, strike: ql_ext.typing.NumberLike, cashPayoff: ql_ext.typing.NumberLike
    ) -> None:
        """
        A call pays `cashPayoff` above the strike, and a put below it.
        """
    def cashPayoff(self) -> float:
        """
        What one unit pays if it ends in the money.
        """

class AssetOrNothingPayoff(StrikedTypePayoff):
    """
    A digital that pays the average.
    """
    def __init__(self, type: ql_ext.typing.OptionTypeLike, strike: ql_ext.typing.NumberLike) -> None:
        """
        A call pays the average if that is above the strike, and a put if it is below.
        """

class AveragingFixing:
    """
    One price in an average: of that contract, or else of the spot.
    """
    def __init__(
        self,
        date: ql_ext.typing.DateLike,
        weight: ql_ext.typing.NumberLike = 1.0,
        contractExpiry: ql_ext.typing.DateLike | None = None,
    ) -> None:
        """
        `contractExpiry` is the last trading day of the future that is observed.
        """
    def __repr__(self) -> str: ...
    @property
    def contractExpiry(self) -> datetime.date | None:
        """
        The last trading day of the future that is observed; None for the spot.
        """
    @property
    def date(self) -> datetime.date:
        """
        The day on which the price is observed.
        """
    @property
    def weight(self) -> float:
        """
        A volume: an average's weights are divided by their sum.
        """

class CurrencyConversion:
    """
    Each fixing at its day's rate, or the average price at the average rate.

    Members:
      Daily : Each fixing at its own day's rate.
      AverageRate : The average price times the average rate of the same days.
    """

    AverageRate: typing.ClassVar[CurrencyConversion]
    Daily: typing.ClassVar[CurrencyConversion]
    __members__: typing.ClassVar[dict[str, CurrencyConversion]]
    @typing.overload
    def __eq__(self, other: CurrencyConversion) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.Any) -> bool: ...
    def __getstate__(self) -> int: ...
    def __hash__(self) -> int: ...
    def __index__(self) -> int: ...
    def __init__(self, value: typing.SupportsIndex) -> None: ...
    def __int__(self) -> int: ...
    @typing.overload
    def __ne__(self, other: CurrencyConversion) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.Any) -> bool: ...
    def __repr__(self) -> str: ...
    def __setstate__(self, state: typing.SupportsIndex) -> None: ...
    def __str__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        The member as text.
        """
    @property
    def value(self) -> int:
        """
        The member as a whole number.
        """

class AverageLeg:
    """
    A signed quantity of one commodity's average, perhaps converted into another currency.
    """
    def __init__(
        self,
        commodity: str,
        quantity: ql_ext.typing.NumberLike,
        fixings: collections.abc.Iterable[AveragingFixing],
        index: SettlementPriceIndex | None = None,
        exchangeRate: str = "",
        exchangeRateIndex: SettlementPriceIndex | None = None,
        conversion: CurrencyConversion = ...,
        decimals: typing.SupportsIndex | None = None,
    ) -> None:
        """
        The arguments are its attributes. MakeAverageLeg finds the fixings from contract rules.
        """
    def __repr__(self) -> str: ...
    @property
    def commodity(self) -> str:
        """
        What the model and the trades' legs call the commodity.
        """
    @property
    def conversion(self) -> CurrencyConversion:
        """
        How the exchange rate is applied.
        """
    @property
    def decimals(self) -> int | None:
        """
        To how many the final mean is rounded, half away from zero; None if it is not.
        """
    @property
    def exchangeRate(self) -> str:
        """
        The model's name for the price of the leg's currency in that of payment; or empty.
        """
    @property
    def exchangeRateIndex(self) -> SettlementPriceIndex | None:
        """
        The source of past exchange rates, or None.
        """
    @property
    def fixings(self) -> list[AveragingFixing]:
        """
        The days, weights and contracts of the prices that are averaged.
        """
    @property
    def index(self) -> SettlementPriceIndex | None:
        """
        The source of past fixings, or None.
        """
    @property
    def quantity(self) -> float:
        """
        What the mean is multiplied by: negative for the short leg of a spread.
        """

class Barrier:
    """
    Which way a barrier is touched, and what that does.

    Members:
      DownIn : The option starts if the price falls to the level.
      UpIn : The option starts if the price rises to the level.
      DownOut : The option ends if the price falls to the level.
      UpOut : The option ends if the price rises to the level.
    """

    DownIn: typing.ClassVar[Barrier]
    DownOut: typing.ClassVar[Barrier]
    UpIn: typing.ClassVar[Barrier]
    UpOut: typing.ClassVar[Barrier]
    __members__: typing.ClassVar[dict[str, Barrier]]
    @typing.overload
    def __eq__(self, other: Barrier) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.SupportsIndex) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.Any) -> bool: ...
    def __getstate__(self) -> int: ...
    def __hash__(self) -> int: ...
    def __index__(self) -> int: ...
    def __init__(self, value: typing.SupportsIndex) -> None: ...
    def __int__(self) -> int: ...
    @typing.overload
    def __ne__(self, other: Barrier) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.SupportsIndex) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.Any) -> bool: ...
    def __repr__(self) -> str: ...
    def __setstate__(self, state: typing.SupportsIndex) -> None: ...
    def __str__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        The member as text.
        """
    @property
    def value(self) -> int:
        """
        The member as a whole number.
        """

class AverageBarrier:
    """
    A level for the final average, or for each day's price.
    """
    class Observed:
        """
        What is compared with the level.

        Members:
          DailyPrice : Each fixing's price, past ones included, before gearing and spread.
          FinalAverage : The variable on which the payoff is struck.
          LastPrice : The last fixing's price, before gearing and spread.
        """

        DailyPrice: typing.ClassVar[AverageBarrier.Observed]
        FinalAverage: typing.ClassVar[AverageBarrier.Observed]
        LastPrice: typing.ClassVar[AverageBarrier.Observed]
        __members__: typing.ClassVar[dict[str, AverageBarrier.Observed]]
        @typing.overload
        def __eq__(self, other: AverageBarrier.Observed) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.Any) -> bool: ...
        def __getstate__(self) -> int: ...
        def __hash__(self) -> int: ...
        def __index__(self) -> int: ...
        def __init__(self, value: typing.SupportsIndex) -> None: ...
        def __int__(self) -> int: ...
        @typing.overload
        def __ne__(self, other: AverageBarrier.Observed) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.Any) -> bool: ...
        def __repr__(self) -> str: ...
        def __setstate__(self, state: typing.SupportsIndex) -> None: ...
        def __str__(self) -> str: ...
        @property
        def name(self) -> str:
            """
            The member as text.
            """
        @property
        def value(self) -> int:
            """
            The member as a whole number.
            """

    DailyPrice: typing.ClassVar[AverageBarrier.Observed]
    FinalAverage: typing.ClassVar[AverageBarrier.Observed]
    LastPrice: typing.ClassVar[AverageBarrier.Observed]
    def __init__(
        self,
        type: Barrier,
        level: ql_ext.typing.NumberLike,
        observed: AverageBarrier.Observed = ...,
        rebate: ql_ext.typing.NumberLike = 0.0,
    ) -> None:
        """
        The arguments are its attributes. By default it observes the final average.
        """
    def __repr__(self) -> str: ...
    @property
    def level(self) -> float:
        """
        In units of price.
        """
    @property
    def observed(self) -> AverageBarrier.Observed:
        """
        What is compared with the level.
        """
    @property
    def rebate(self) -> float:
        """
        Is paid for each unit, on the payment date, in place of an option that is not alive.
        """
    @property
    def type(self) -> Barrier:
        """
        Up or down, and in or out.
        """

class AverageOption:
    """
    What all trades have in common. Value and risk are for the whole quantity.
    """
    def NPV(self) -> float:
        """
        The present value of the whole quantity, in the currency of the prices.
        """
    def __repr__(self) -> str: ...
    def additionalResults(self) -> dict[str, typing.Any]:
        """
        All that the engine reports beside the Greeks, by name.
        """
    def delta(self) -> float:
        """
        The derivative to the spot, as all forwards move in proportion; in the factor model and the swap engine, by the same amount. To hedge, use Risk.parallelDelta.
        """
    def errorEstimate(self) -> float:
        """
        How far the NPV may be off, in its units; one standard error if it is simulated.
        """
    def fixings(self) -> list[AveragingFixing]:
        """
        The prices that are averaged, of all legs, in the order of their dates.
        """
    def gamma(self) -> float:
        """
        The second derivative to the move of delta.
        """
    def isExpired(self) -> bool:
        """
        Whether it is fixed and paid, and so worth nothing.
        """
    def paymentDate(self) -> datetime.date:
        """
        The day on which the cash is due.
        """
    def payoff(self) -> StrikedTypePayoff:
        """
        The type and the strike.
        """
    def quantity(self) -> float:
        """
        The number of units, such as barrels; negative if sold.
        """
    def result(self, name: str) -> typing.Any:
        """
        One additional result, such as "quoteDeltas".
        """
    def rho(self) -> float:
        """
        The derivative to the continuous discount rate, per unit: a basis point is 0.0001 of it.
        """
    def risk(self) -> Risk:
        """
        The value and all the risk that the engine's RiskLevel gives.
        """
    def setPricingEngine(self, engine: AverageOptionEngine) -> None:
        """
        Chooses the model and the method for NPV() and the risk.
        """
    def strikeSensitivity(self) -> float:
        """
        The derivative to the strike, along the smile.
        """
    def theta(self) -> float:
        """
        The derivative to today's date, per year, with the forwards and vols fixed.
        """
    def thetaPerDay(self) -> float:
        """
        Theta for the next calendar day.
        """
    def vega(self) -> float:
        """
        The derivative to all vols at once, per unit: a vol point is 0.01 of it.
        """

class AveragePriceOption(AverageOption):
    """
    A call pays max(average - strike, 0).
    """
    def __init__(
        self,
        payoff: StrikedTypePayoff,
        fixings: collections.abc.Iterable[AveragingFixing],
        paymentDate: ql_ext.typing.DateLike,
        index: SettlementPriceIndex | None = None,
        quantity: ql_ext.typing.NumberLike = 1.0,
        gearing: ql_ext.typing.NumberLike = 1.0,
        spread: ql_ext.typing.NumberLike = 0.0,
    ) -> None:
        """
        The average is gearing times the fixings' weighted mean, plus the spread. `index` has the past fixings.
        """
    def gearing(self) -> float:
        """
        What the fixings' mean is multiplied by.
        """
    def index(self) -> SettlementPriceIndex | None:
        """
        The source of past fixings, or None.
        """
    def spread(self) -> float:
        """
        What is added to the mean after the gearing, in units of price.
        """

class AverageStrikeOption(AverageOption):
    """
    A call pays max(final price - average - strike, 0).
    """
    def __init__(
        self,
        payoff: StrikedTypePayoff,
        fixings: collections.abc.Iterable[AveragingFixing],
        exerciseDate: ql_ext.typing.DateLike,
        paymentDate: ql_ext.typing.DateLike,
        index: SettlementPriceIndex | None = None,
        quantity: ql_ext.typing.NumberLike = 1.0,
        gearing: ql_ext.typing.NumberLike = 1.0,
        spread: ql_ext.typing.NumberLike = 0.0,
        finalContractExpiry: ql_ext.typing.DateLike | None = None,
        finalIndex: SettlementPriceIndex | None = None,
    ) -> None:
        """
        The final price is on the last fixing's contract, unless `finalContractExpiry` names another.
        """
    def exerciseDate(self) -> datetime.date:
        """
        The day of the final price.
        """
    def finalContractExpiry(self) -> datetime.date | None:
        """
        The contract of the final price, whether named or chosen; None if the spot was chosen.
        """
    def finalIndex(self) -> SettlementPriceIndex | None:
        """
        The source of the final price once it is past, or None if that is index().
        """
    def gearing(self) -> float:
        """
        What the fixings' mean is multiplied by.
        """
    def index(self) -> SettlementPriceIndex | None:
        """
        The source of past fixings, or None.
        """
    def spread(self) -> float:
        """
        What is added to the mean after the gearing, in units of price.
        """

class AverageBasketOption(AverageOption):
    """
    A call pays max(sum of the legs - strike, 0).
    """
    def __init__(
        self,
        payoff: StrikedTypePayoff,
        legs: collections.abc.Iterable[AverageLeg],
        paymentDate: ql_ext.typing.DateLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
    ) -> None:
        """
        The strike may have either sign. `quantity` multiplies the whole payoff.
        """
    def legs(self) -> list[AverageLeg]:
        """
        The averages that are summed.
        """

class AverageBarrierOption(AverageOption):
    """
    Any option, with a barrier.
    """
    def __init__(self, underlying: AverageOption, barrier: AverageBarrier) -> None:
        """
        Copies the option's terms. It needs an engine of its own.
        """
    def barrier(self) -> AverageBarrier:
        """
        The level, what is compared with it, and the rebate.
        """
    def underlying(self) -> AverageOption:
        """
        A new option with these terms but no barrier, and no engine.
        """

class AverageSwap(AverageOption):
    """
    Pays the sum of the legs less the fixed price.
    """
    def __init__(
        self,
        legs: collections.abc.Iterable[AverageLeg],
        fixedPrice: ql_ext.typing.NumberLike,
        paymentDate: ql_ext.typing.DateLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
    ) -> None:
        """
        A negative quantity receives the fixed price.
        """
    def fairPrice(self) -> float:
        """
        The fixed price at which it is worth nothing.
        """
    def fixedPrice(self) -> float:
        """
        What is paid for each unit of the legs' sum.
        """
    def legs(self) -> list[AverageLeg]:
        """
        The averages that are summed.
        """

class MakeAveragePriceOption:
    """
    Builds a call on the front contract's average, paid on its last day, unless told otherwise. Each with...() changes this builder; copy.copy() copies it.
    """
    def __copy__(self) -> MakeAveragePriceOption:
        """
        A builder with the same terms, to change apart.
        """
    def __deepcopy__(self, memo: typing.Any) -> MakeAveragePriceOption:
        """
        A builder with the same terms, to change apart.
        """
    @typing.overload
    def __init__(
        self,
        contracts: FuturesExpiries,
        month: typing.SupportsIndex,
        year: typing.SupportsIndex,
        strike: ql_ext.typing.NumberLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
    ) -> None:
        """
        Over a calendar month, from 1 to 12. `quantity` is in units, not lots.
        """
    @typing.overload
    def __init__(
        self,
        contracts: FuturesExpiries,
        start: ql_ext.typing.DateLike,
        end: ql_ext.typing.DateLike,
        strike: ql_ext.typing.NumberLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
    ) -> None:
        """
        From start to end, both included. `quantity` is in units, not lots.
        """
    def __repr__(self) -> str: ...
    def build(self) -> AveragePriceOption:
        """
        A new option, over the whole period.
        """
    def fixings(self) -> list[AveragingFixing]:
        """
        The days, weights and contracts of the prices that are averaged.
        """
    def monthlyStrip(self) -> list[AveragePriceOption]:
        """
        One option, of the whole quantity, for each calendar month in the period.
        """
    def withGearing(self, gearing: ql_ext.typing.NumberLike) -> MakeAveragePriceOption:
        """
        What the fixings' mean is multiplied by.
        """
    def withIndex(self, index: SettlementPriceIndex) -> MakeAveragePriceOption:
        """
        The source of past fixings.
        """
    def withNearby(self, nearby: typing.SupportsIndex) -> MakeAveragePriceOption:
        """
        1 is the front contract, 2 the one after it, and so on.
        """
    def withPaymentDate(self, date: ql_ext.typing.DateLike) -> MakeAveragePriceOption:
        """
        Pays on this day, in place of a lag; so do all trades of a strip.
        """
    def withPaymentLag(
        self, days: typing.SupportsIndex, calendar: ql_ext.typing.CalendarLike | None = None
    ) -> MakeAveragePriceOption:
        """
        Pays so many business days after the last fixing, by default on the pricing calendar.
        """
    def withPricingCalendar(self, calendar: ql_ext.typing.CalendarLike) -> MakeAveragePriceOption:
        """
        The days on which it fixes; by default the contracts' own.
        """
    def withPricingEngine(self, engine: AverageOptionEngine) -> MakeAveragePriceOption:
        """
        Is set on each trade that is built.
        """
    def withRollDays(self, days: typing.SupportsIndex) -> MakeAveragePriceOption:
        """
        An average leaves a contract so many pricing days before it expires.
        """
    def withSpread(self, spread: ql_ext.typing.NumberLike) -> MakeAveragePriceOption:
        """
        What is added to the mean after the gearing, in units of price.
        """
    def withType(self, type: ql_ext.typing.OptionTypeLike) -> MakeAveragePriceOption:
        """
        'call', which is the default, or 'put'.
        """

class MakeAverageLeg:
    """
    Builds a leg with the right contract on each day. Each with...() changes this builder; copy.copy() copies it.
    """
    def __copy__(self) -> MakeAverageLeg:
        """
        A builder with the same terms, to change apart.
        """
    def __deepcopy__(self, memo: typing.Any) -> MakeAverageLeg:
        """
        A builder with the same terms, to change apart.
        """
    def __init__(self, commodity: str, contracts: FuturesExpiries, quantity: ql_ext.typing.NumberLike = 1.0) -> None:
        """
        `commodity` is its name in the model. A negative quantity makes a spread's short leg.
        """
    def __repr__(self) -> str: ...
    def build(self) -> AverageLeg:
        """
        The leg, which needs a period of its own.
        """
    def over(self, start: ql_ext.typing.DateLike, end: ql_ext.typing.DateLike) -> AverageLeg:
        """
        The leg over its own period if it has one, or else over this.
        """
    def withConversion(self, conversion: CurrencyConversion) -> MakeAverageLeg:
        """
        How the exchange rate is applied; by default daily.
        """
    def withExchangeRate(self, name: str, index: SettlementPriceIndex | None = None) -> MakeAverageLeg:
        """
        Converts it at the spot of this commodity of the model. `index` has the past rates.
        """
    def withIndex(self, index: SettlementPriceIndex) -> MakeAverageLeg:
        """
        The source of past fixings.
        """
    def withNearby(self, nearby: typing.SupportsIndex) -> MakeAverageLeg:
        """
        1 is the front contract, 2 the one after it, and so on.
        """
    def withPeriod(self, start: ql_ext.typing.DateLike, end: ql_ext.typing.DateLike) -> MakeAverageLeg:
        """
        Its own first and last day, in place of the trade's.
        """
    def withPricingCalendar(self, calendar: ql_ext.typing.CalendarLike) -> MakeAverageLeg:
        """
        The days on which it fixes; by default the contracts' own.
        """
    def withRollDays(self, days: typing.SupportsIndex) -> MakeAverageLeg:
        """
        An average leaves a contract so many pricing days before it expires.
        """
    def withRounding(self, decimals: typing.SupportsIndex) -> MakeAverageLeg:
        """
        Rounds the final mean to so many decimals, half away from zero.
        """

class AveragingPeriod:
    """
    One period of a strip. What is None is the strip's.
    """
    def __init__(
        self,
        start: ql_ext.typing.DateLike,
        end: ql_ext.typing.DateLike,
        quantity: ql_ext.typing.NumberLike | None = None,
        paymentDate: ql_ext.typing.DateLike | None = None,
        strike: ql_ext.typing.NumberLike | None = None,
    ) -> None:
        """
        From start to end, both included.
        """
    def __repr__(self) -> str: ...
    @property
    def end(self) -> datetime.date:
        """
        Its last day, which is included.
        """
    @property
    def start(self) -> datetime.date:
        """
        Its first day.
        """

class MakeAverageBasket:
    """
    Builds an option, a swap, or a strip of either, on any number of legs. Each with...() changes this builder; copy.copy() copies it.
    """
    class QuantityPer:
        """
        What the quantity is for.

        Members:
          WholePeriod : The quantity is the period's total.
          CalendarDay : It is multiplied by the period's days.
          PricingDay : It is multiplied by the first leg's pricing days.
        """

        CalendarDay: typing.ClassVar[MakeAverageBasket.QuantityPer]
        PricingDay: typing.ClassVar[MakeAverageBasket.QuantityPer]
        WholePeriod: typing.ClassVar[MakeAverageBasket.QuantityPer]
        __members__: typing.ClassVar[dict[str, MakeAverageBasket.QuantityPer]]
        @typing.overload
        def __eq__(self, other: MakeAverageBasket.QuantityPer) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.Any) -> bool: ...
        def __getstate__(self) -> int: ...
        def __hash__(self) -> int: ...
        def __index__(self) -> int: ...
        def __init__(self, value: typing.SupportsIndex) -> None: ...
        def __int__(self) -> int: ...
        @typing.overload
        def __ne__(self, other: MakeAverageBasket.QuantityPer) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.Any) -> bool: ...
        def __repr__(self) -> str: ...
        def __setstate__(self, state: typing.SupportsIndex) -> None: ...
        def __str__(self) -> str: ...
        @property
        def name(self) -> str:
            """
            The member as text.
            """
        @property
        def value(self) -> int:
            """
            The member as a whole number.
            """

    CalendarDay: typing.ClassVar[MakeAverageBasket.QuantityPer]
    PricingDay: typing.ClassVar[MakeAverageBasket.QuantityPer]
    WholePeriod: typing.ClassVar[MakeAverageBasket.QuantityPer]
    def __copy__(self) -> MakeAverageBasket:
        """
        A builder with the same terms, to change apart.
        """
    def __deepcopy__(self, memo: typing.Any) -> MakeAverageBasket:
        """
        A builder with the same terms, to change apart.
        """
    @typing.overload
    def __init__(
        self,
        month: typing.SupportsIndex,
        year: typing.SupportsIndex,
        strike: ql_ext.typing.NumberLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
    ) -> None:
        """
        Over a calendar month, from 1 to 12. `quantity` is in units, not lots.
        """
    @typing.overload
    def __init__(
        self,
        start: ql_ext.typing.DateLike,
        end: ql_ext.typing.DateLike,
        strike: ql_ext.typing.NumberLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
    ) -> None:
        """
        From start to end, both included. `quantity` is in units, not lots.
        """
    def __repr__(self) -> str: ...
    def build(self) -> AverageBasketOption:
        """
        The same as option().
        """
    def option(self) -> AverageBasketOption:
        """
        A new option, over the whole period.
        """
    def optionStrip(self, periods: collections.abc.Iterable[AveragingPeriod] = ()) -> list[AverageBasketOption]:
        """
        An option for each period; by default, for each calendar month.
        """
    def swap(self) -> AverageSwap:
        """
        A new swap, with the strike as its fixed price.
        """
    def swapStrip(self, periods: collections.abc.Iterable[AveragingPeriod] = ()) -> list[AverageSwap]:
        """
        A swap for each period; by default, for each calendar month.
        """
    def withLeg(self, leg: MakeAverageLeg) -> MakeAverageBasket:
        """
        Adds an average to the sum on which the trade is struck.
        """
    def withPaymentDate(self, date: ql_ext.typing.DateLike) -> MakeAverageBasket:
        """
        Pays on this day, in place of a lag; so do all trades of a strip.
        """
    def withPaymentLag(
        self, days: typing.SupportsIndex, calendar: ql_ext.typing.CalendarLike | None = None
    ) -> MakeAverageBasket:
        """
        Pays so many business days after the last fixing, by default on the pricing calendar.
        """
    def withPricingEngine(self, engine: AverageOptionEngine) -> MakeAverageBasket:
        """
        Is set on each trade that is built.
        """
    def withQuantityPer(self, per: MakeAverageBasket.QuantityPer) -> MakeAverageBasket:
        """
        Whether the quantity is for the whole period, the default, or for each day.
        """
    def withType(self, type: ql_ext.typing.OptionTypeLike) -> MakeAverageBasket:
        """
        'call', which is the default, or 'put'.
        """

class FuturesPosition(AverageOption):
    """
    Is worth the future's price less the price traded, with no discount.
    """
    def __init__(
        self,
        contractExpiry: ql_ext.typing.DateLike,
        price: ql_ext.typing.NumberLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
        commodity: str = "",
        index: SettlementPriceIndex | None = None,
    ) -> None:
        """
        `quantity` is in units, not lots, and negative if sold. `index` may have the last day's price.
        """

class FuturesOption(AverageOption):
    """
    An option on one futures contract.
    """
    def __init__(
        self,
        payoff: StrikedTypePayoff,
        optionExpiry: ql_ext.typing.DateLike,
        contractExpiry: ql_ext.typing.DateLike,
        style: OptionStyle,
        quantity: ql_ext.typing.NumberLike = 1.0,
        commodity: str = "",
        index: SettlementPriceIndex | None = None,
    ) -> None:
        """
        `quantity` is in units, not lots. An American one needs a plain vanilla payoff.
        """

class AverageSwaption(AverageOption):
    """
    The right to buy (a call) or to sell all the swaps at their fixed prices.
    """
    def __init__(
        self,
        type: ql_ext.typing.OptionTypeLike,
        swaps: collections.abc.Iterable[AverageSwap],
        exerciseDate: ql_ext.typing.DateLike,
        quantity: ql_ext.typing.NumberLike = 1.0,
    ) -> None:
        """
        No swap may fix or be paid before the exercise date, or convert a currency.
        """

class RiskLevel:
    """
    What an engine computes beside the price. NoRisk is C++'s None.

    Members:
      NoRisk : The price and its error estimate.
      Greeks : Also delta, gamma, vega, theta, rho and the strike sensitivity.
      Buckets : Also the sensitivity to each quote and parameter, in risk().entries.
    """

    Buckets: typing.ClassVar[RiskLevel]
    Greeks: typing.ClassVar[RiskLevel]
    NoRisk: typing.ClassVar[RiskLevel]
    __members__: typing.ClassVar[dict[str, RiskLevel]]
    @typing.overload
    def __eq__(self, other: RiskLevel) -> bool: ...
    @typing.overload
    def __eq__(self, other: typing.Any) -> bool: ...
    def __getstate__(self) -> int: ...
    def __hash__(self) -> int: ...
    def __index__(self) -> int: ...
    def __init__(self, value: typing.SupportsIndex) -> None: ...
    def __int__(self) -> int: ...
    @typing.overload
    def __ne__(self, other: RiskLevel) -> bool: ...
    @typing.overload
    def __ne__(self, other: typing.Any) -> bool: ...
    def __repr__(self) -> str: ...
    def __setstate__(self, state: typing.SupportsIndex) -> None: ...
    def __str__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        The member as text.
        """
    @property
    def value(self) -> int:
        """
        The member as a whole number.
        """

class Moments:
    """
    Of a payoff's variable.
    """
    def __repr__(self) -> str: ...
    @property
    def excessKurtosis(self) -> float:
        """
        The fourth standardised moment less 3; zero for a constant.
        """
    @property
    def mean(self) -> float:
        """
        The expected value, in units of price.
        """
    @property
    def skewness(self) -> float:
        """
        The third standardised moment; zero for a constant.
        """
    @property
    def variance(self) -> float:
        """
        In units of price squared.
        """

class AverageDistribution:
    """
    The law of a trade's average or spread, from an engine's distribution(). It takes numbers or arrays.
    """
    def __repr__(self) -> str: ...
    @typing.overload
    def cumulative(self, x: ql_ext.typing.NumberLike) -> float:
        """
        The probability of ending below x.
        """
    @typing.overload
    def cumulative(self, x: ql_ext.typing.NumbersLike) -> ql_ext.typing.Array:
        """
        The same for each x, as an array.
        """
    @typing.overload
    def density(self, x: ql_ext.typing.NumberLike) -> float:
        """
        The probability per unit of price, at x.
        """
    @typing.overload
    def density(self, x: ql_ext.typing.NumbersLike) -> ql_ext.typing.Array:
        """
        The same for each x, as an array.
        """
    def expectation(self, payoff: StrikedTypePayoff) -> float:
        """
        The payoff's mean for one unit, undiscounted.
        """
    def expectations(
        self, type: ql_ext.typing.OptionTypeLike, strikes: ql_ext.typing.NumbersLike
    ) -> ql_ext.typing.Array:
        """
        The mean payoff of a call or a put at each strike, undiscounted.
        """
    def moments(self) -> Moments:
        """
        The mean, variance, skewness and excess kurtosis.
        """
    @typing.overload
    def quantile(self, x: ql_ext.typing.NumberLike) -> float:
        """
        The level below which it ends with probability x.
        """
    @typing.overload
    def quantile(self, x: ql_ext.typing.NumbersLike) -> ql_ext.typing.Array:
        """
        The same for each x, as an array.
        """

class TransformAverageOptionEngine(AverageOptionEngine):
    """
    Exact prices in the square-root and factor models. The tolerance is a fraction of the price.
    """
    @typing.overload
    def __init__(
        self, process: SquareRootJumpProcess, tolerance: ql_ext.typing.NumberLike = 1e-09, risk: RiskLevel = ...
    ) -> None:
        """
        The tolerance is a fraction of the spot, or of a digital's cash.
        """
    @typing.overload
    def __init__(
        self, model: FactorFuturesModel, tolerance: ql_ext.typing.NumberLike = 1e-09, risk: RiskLevel = ...
    ) -> None:
        """
        The tolerance is a fraction of the open fixings' expected values.
        """
    def distribution(self, option: AverageOption) -> AverageDistribution:
        """
        The law of the average or spread on which the option is struck.
        """
    def strikeLadder(self, option: AverageOption, strikes: ql_ext.typing.NumbersLike) -> ql_ext.typing.Array:
        """
        The option's NPV at each strike.
        """

class QuadratureAverageOptionEngine(AverageOptionEngine):
    """
    Prices on Black vols. The tolerance is a fraction of the open fixings' forwards, and a price that misses it is refused.
    """
    @typing.overload
    def __init__(
        self, model: LognormalFuturesModel, tolerance: ql_ext.typing.NumberLike = 1e-05, risk: RiskLevel = ...
    ) -> None:
        """
        For one commodity.
        """
    @typing.overload
    def __init__(
        self, model: LognormalBasketModel, tolerance: ql_ext.typing.NumberLike = 1e-05, risk: RiskLevel = ...
    ) -> None:
        """
        For several commodities, or other currencies.
        """

class MomentMatchingAverageOptionEngine(AverageOptionEngine):
    """
    Approximations on Black vols: two moments give Turnbull and Wakeman's, and four Posner and Milevsky's.
    """
    @typing.overload
    def __init__(self, model: LognormalFuturesModel, moments: typing.SupportsIndex = 2, risk: RiskLevel = ...) -> None:
        """
        For one commodity.
        """
    @typing.overload
    def __init__(self, model: LognormalBasketModel, moments: typing.SupportsIndex = 2, risk: RiskLevel = ...) -> None:
        """
        For several commodities, or other currencies.
        """

class QuasiMonteCarloAverageOptionEngine(AverageOptionEngine):
    """
    Simulation on Black vols, with so many Sobol points. Only a barrier on prices has risk.
    """
    @typing.overload
    def __init__(
        self,
        model: LognormalFuturesModel,
        samples: typing.SupportsIndex = 65536,
        seed: typing.SupportsIndex = 42,
        barrierRisk: RiskLevel = ...,
    ) -> None:
        """
        For one commodity.
        """
    @typing.overload
    def __init__(
        self,
        model: LognormalBasketModel,
        samples: typing.SupportsIndex = 65536,
        seed: typing.SupportsIndex = 42,
        barrierRisk: RiskLevel = ...,
    ) -> None:
        """
        For several commodities, or other currencies.
        """

class AverageSwapEngine(AverageOptionEngine):
    """
    Swaps, from one curve or from a list of names and curves.
    """
    @typing.overload
    def __init__(
        self, forwardCurve: ql_ext.typing.ForwardLike, riskFreeCurve: ql_ext.typing.RateLike, risk: RiskLevel = ...
    ) -> None:
        """
        For swaps on one commodity.
        """
    @typing.overload
    def __init__(
        self,
        forwardCurves: collections.abc.Iterable[tuple[str, ql_ext.typing.ForwardLike]],
        riskFreeCurve: ql_ext.typing.RateLike,
        risk: RiskLevel = ...,
    ) -> None:
        """
        With a curve for each commodity and exchange rate, by name.
        """

class MakeMCSquareRootEngine:
    """
    Builds a simulation of the square-root or the factor model. Each with...() changes this builder; copy.copy() copies it.
    """
    def __copy__(self) -> MakeMCSquareRootEngine:
        """
        A builder with the same terms, to change apart.
        """
    def __deepcopy__(self, memo: typing.Any) -> MakeMCSquareRootEngine:
        """
        A builder with the same terms, to change apart.
        """
    @typing.overload
    def __init__(self, process: SquareRootJumpProcess) -> None:
        """
        Simulates one spot with jumps.
        """
    @typing.overload
    def __init__(self, model: FactorFuturesModel) -> None:
        """
        Simulates the factors of one or more curves.
        """
    def __repr__(self) -> str: ...
    def build(self) -> AverageOptionEngine:
        """
        The engine. Its error estimate is one standard error.
        """
    def withAbsoluteTolerance(self, tolerance: ql_ext.typing.NumberLike) -> MakeMCSquareRootEngine:
        """
        Adds paths until the NPV's standard error is within this.
        """
    def withMaxSamples(self, samples: typing.SupportsIndex) -> MakeMCSquareRootEngine:
        """
        If the tolerance needs more paths than this, the price is refused.
        """
    def withSamples(self, samples: typing.SupportsIndex) -> MakeMCSquareRootEngine:
        """
        The number of paths, 100,000 by default.
        """
    def withSeed(self, seed: typing.SupportsIndex) -> MakeMCSquareRootEngine:
        """
        Of the random numbers, 42 by default.
        """
    def withStepsPerYear(self, steps: typing.SupportsIndex) -> MakeMCSquareRootEngine:
        """
        The fewest time steps in a year, 52 by default.
        """

class BookResults:
    """
    What priceBook() finds.
    """
    def __repr__(self) -> str: ...
    def risk(self, trade: typing.SupportsIndex) -> Risk:
        """
        The Risk of the trade at this place, counted from zero.
        """
    @property
    def buckets(self) -> dict[str, ql_ext.typing.Array]:
        """
        With RiskLevel.Buckets, the book's total of each sensitivity to quotes and parameters.
        """
    @property
    def columns(self) -> dict[str, ql_ext.typing.Array]:
        """
        An array for each result, for pandas.DataFrame; NaN where there is none.
        """
    @property
    def errors(self) -> dict[int, Error]:
        """
        The faults as exceptions, such as a ToleranceError with its `achievable`.
        """
    @property
    def faults(self) -> dict[int, str]:
        """
        Why the trades at these places were not priced.
        """
    @property
    def priced(self) -> Risk:
        """
        The Risk of the trades without a fault.
        """
    @property
    def total(self) -> Risk:
        """
        The Risk of the whole book. All of it is unavailable if a trade has a fault.
        """

class FitReport:
    """
    How well a fit went. Errors are the model's vols less the quotes. str() gives a summary.
    """
    def __repr__(self) -> str: ...
    def __str__(self) -> str:
        """
        A summary in a few lines.
        """
    @property
    def converged(self) -> bool:
        """
        Whether a further step would gain next to nothing, and a factor fit is not plainly bad.
        """
    @property
    def errors(self) -> ql_ext.typing.Array:
        """
        For each quote in order, the model's vol less the quoted one; 0.01 is a vol point.
        """
    @property
    def notes(self) -> list[str]:
        """
        What the fit assumed.
        """
    @property
    def onBound(self) -> list[str]:
        """
        The names of the free parameters that ended on a limit.
        """
    @property
    def outliers(self) -> list[int]:
        """
        The places of the quotes that stand out, as stale or crossed ones do.
        """
    @property
    def rootMeanSquare(self) -> float:
        """
        Of the errors of the quotes that have a weight.
        """
    @property
    def spreadError(self) -> float | None:
        """
        By what share a factor fit misses its covariance's calendar spread options.
        """
    @property
    def timingError(self) -> float | None:
        """
        By what share a factor fit misses its covariance's options that expire early.
        """
    @property
    def undetermined(self) -> list[str]:
        """
        The parameters that the quotes leave open by more than a factor of e.
        """
    @property
    def warnings(self) -> list[str]:
        """
        What the fit could not meet.
        """
    @property
    def worst(self) -> float:
        """
        The largest of those errors, without its sign.
        """

class FactorFit:
    """
    A fitted model, with its report.
    """
    def __repr__(self) -> str: ...
    def engine(self, tolerance: ql_ext.typing.NumberLike = 1e-09) -> AverageOptionEngine:
        """
        An engine whose risk is through the fit, to each future and each quoted vol.
        """
    def volatilities(
        self,
        optionExpiry: ql_ext.typing.DateLike,
        contractExpiry: ql_ext.typing.DateLike,
        strikes: ql_ext.typing.NumbersLike,
        commodity: str = "",
    ) -> ql_ext.typing.Array:
        """
        The model's vols of options on one contract.
        """
    @property
    def correlation(self) -> ql_ext.typing.Array:
        """
        The matrix of the commodities that the model's spread options imply.
        """
    @property
    def covariances(self) -> list[CurveCovariance]:
        """
        For each commodity, the one that was given or assumed.
        """
    @property
    def model(self) -> FactorFuturesModel:
        """
        For any engine. Its risk then holds the parameters fixed; see engine().
        """
    @property
    def neighbourCorrelations(self) -> list[ql_ext.typing.Array]:
        """
        For each commodity, of each quoted contract with the next.
        """
    @property
    def parameters(self) -> dict[str, float]:
        """
        Those that all contracts share, by names such as putSpeed and callSkew.
        """
    @property
    def report(self) -> FitReport:
        """
        How well the fit went.
        """

class CommodityQuotes:
    """
    One commodity's part of a fit.
    """
    def __init__(
        self,
        name: str,
        forwardCurve: ql_ext.typing.ForwardLike,
        quotes: collections.abc.Iterable[FuturesOptionQuote],
        covariance: CurveCovariance | None = None,
    ) -> None:
        """
        Its futures and option quotes. A `covariance` replaces that of the fit.
        """
    def __repr__(self) -> str: ...
    @property
    def name(self) -> str:
        """
        What the model and the trades' legs call the commodity.
        """

class SquareRootJumpModel:
    """
    The vols, speed, intensity and jump size of a square-root process, to be fitted.
    """
    def __init__(
        self,
        forwardCurve: ql_ext.typing.ForwardLike,
        riskFreeCurve: ql_ext.typing.RateLike,
        volatilityDates: ql_ext.typing.DatesLike = (),
        meanReversion: MeanReversion = ...,
    ) -> None:
        """
        Each vol holds up to its date; with no dates there is one. `meanReversion` gives the kind of drift and the first speed, by default proportional(1).
        """
    def __repr__(self) -> str: ...
    def calibrate(
        self,
        helpers: collections.abc.Iterable[AverageOptionHelper],
        weights: ql_ext.typing.NumbersLike = (),
        fixParameters: ql_ext.typing.NumbersLike = (),
    ) -> None:
        """
        Fits to the quotes. Weights multiply the squared errors; `fixParameters` is True for those of setParams() that stay.
        """
    def intensity(self) -> float:
        """
        The expected number of jumps a year.
        """
    def jumpSize(self) -> float:
        """
        The mean of the exponential jumps, in units of price.
        """
    def process(self) -> SquareRootJumpProcess:
        """
        With the present parameters. It follows the market, but not later fits.
        """
    def report(self) -> FitReport:
        """
        How well the fit went.
        """
    def setParams(self, parameters: ql_ext.typing.NumbersLike) -> None:
        """
        The vols, then the speed, the intensity and the mean jump size.
        """
    def speed(self) -> float:
        """
        The rate of mean reversion, per year.
        """
    def volatilities(self) -> ql_ext.typing.Array:
        """
        One for each date, each about the Black vol times the root of the price.
        """

class AverageOptionHelper:
    """
    A quote on an average price option or a futures option.
    """
    class QuoteType:
        """
        What the quote is.

        Members:
          BlackVolatility : The vol of impliedBlackVolatility().
          Price : The option's NPV.
        """

        BlackVolatility: typing.ClassVar[AverageOptionHelper.QuoteType]
        Price: typing.ClassVar[AverageOptionHelper.QuoteType]
        __members__: typing.ClassVar[dict[str, AverageOptionHelper.QuoteType]]
        @typing.overload
        def __eq__(self, other: AverageOptionHelper.QuoteType) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __eq__(self, other: typing.Any) -> bool: ...
        def __getstate__(self) -> int: ...
        def __hash__(self) -> int: ...
        def __index__(self) -> int: ...
        def __init__(self, value: typing.SupportsIndex) -> None: ...
        def __int__(self) -> int: ...
        @typing.overload
        def __ne__(self, other: AverageOptionHelper.QuoteType) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.SupportsIndex) -> bool: ...
        @typing.overload
        def __ne__(self, other: typing.Any) -> bool: ...
        def __repr__(self) -> str: ...
        def __setstate__(self, state: typing.SupportsIndex) -> None: ...
        def __str__(self) -> str: ...
        @property
        def name(self) -> str:
            """
            The member as text.
            """
        @property
        def value(self) -> int:
            """
            The member as a whole number.
            """

    BlackVolatility: typing.ClassVar[AverageOptionHelper.QuoteType]
    Price: typing.ClassVar[AverageOptionHelper.QuoteType]
    @typing.overload
    def __init__(
        self,
        model: SquareRootJumpModel,
        option: AveragePriceOption,
        quote: ql_ext.typing.QuoteLike,
        type: AverageOptionHelper.QuoteType = ...,
    ) -> None:
        """
        An average price option, quoted by its Black vol unless `type` says its NPV.
        """
    @typing.overload
    def __init__(
        self,
        model: SquareRootJumpModel,
        optionExpiry: ql_ext.typing.DateLike,
        contractExpiry: ql_ext.typing.DateLike,
        strike: ql_ext.typing.NumberLike,
        volatility: ql_ext.typing.QuoteLike,
    ) -> None:
        """
        The out-of-the-money option on a future, paid at its expiry, by its Black vol.
        """
    def __repr__(self) -> str: ...
    def modelValue(self) -> float:
        """
        The option's NPV with the model's present parameters.
        """
    def modelVolatility(self) -> float:
        """
        The Black vol of modelValue().
        """
    def option(self) -> AveragePriceOption:
        """
        The trade that is quoted.
        """

class SamuelsonFit:
    """
    A shape, and the scale that goes with it.
    """
    def __repr__(self) -> str: ...
    @property
    def report(self) -> FitReport:
        """
        How well the fit went.
        """
    @property
    def scale(self) -> float:
        """
        A contract's vol is this times the Samuelson shape.
        """
    @property
    def shape(self) -> SamuelsonShape:
        """
        For a LognormalFuturesModel, which then meets each quote exactly.
        """

class ForwardPriceQuote:
    """
    The price of a future, or the fixed price of a swap on an average.
    """
    @typing.overload
    def __init__(self, contractExpiry: ql_ext.typing.DateLike, price: ql_ext.typing.QuoteLike) -> None:
        """
        On the future with this last trading day.
        """
    @typing.overload
    def __init__(self, average: AverageLeg, price: ql_ext.typing.QuoteLike) -> None:
        """
        On a leg, whose index gives the past fixings. Its commodity and quantity do not count.
        """
    def __repr__(self) -> str: ...

class BootstrappedForwardPriceCurve(ForwardPriceCurve):
    """
    The smoothest curve that reprices quotes on futures and on averages.
    """
    @typing.overload
    def __init__(
        self,
        quotes: collections.abc.Iterable[ForwardPriceQuote],
        dayCounter: ql_ext.typing.DayCounterLike = None,
        tolerance: ql_ext.typing.NumberLike = 1e-08,
    ) -> None:
        """
        A quote that others determine must agree with them to within the tolerance.
        """
    @typing.overload
    def __init__(
        self,
        quotes: collections.abc.Iterable[ForwardPriceQuote],
        dayCounter: ql_ext.typing.DayCounterLike = None,
        tolerance: ql_ext.typing.NumberLike = 1e-08,
        *,
        shape: ql_ext.typing.NumbersLike,
    ) -> None:
        """
        With twelve seasonal ratios, from January, by the month of expiry.
        """
    @typing.overload
    def __init__(
        self,
        quotes: collections.abc.Iterable[ForwardPriceQuote],
        dayCounter: ql_ext.typing.DayCounterLike = None,
        tolerance: ql_ext.typing.NumberLike = 1e-08,
        *,
        shape: ql_ext.typing.ForwardLike,
    ) -> None:
        """
        With the seasonal shape of another curve, such as yesterday's.
        """
    def dates(self) -> list[datetime.date]:
        """
        The dates at which it has a price of its own.
        """
    def quoteErrors(self) -> ql_ext.typing.Array:
        """
        For each quote, the curve's price less the quote.
        """

class CovarianceFit(CurveCovariance):
    """
    An estimate with its report. str() gives a summary.
    """
    def __repr__(self) -> str: ...
    def __str__(self) -> str:
        """
        The estimate and its errors.
        """
    @property
    def days(self) -> int:
        """
        How many days' moves were used.
        """
    @property
    def leftOut(self) -> list[datetime.date]:
        """
        The days whose moves were too wild to use.
        """
    @property
    def outrightError(self) -> float:
        """
        The root mean square of log(fitted / realised vol), for contracts.
        """
    @property
    def scale(self) -> float:
        """
        A contract's vol is this times the Samuelson shape.
        """
    @property
    def spreadError(self) -> float:
        """
        The same as outrightError, for calendar spreads.
        """
    @property
    def vols(self) -> dict[str, numpy.ndarray]:
        """
        Realised and fitted vols, as the columns of a DataFrame.
        """

class _Flag:
    @property
    def isForReading(self) -> bool: ...
    @property
    def isSwitch(self) -> bool: ...
    @property
    def name(self) -> str: ...
    @property
    def takesTable(self) -> bool: ...

class _Table:
    def __init__(
        self,
        arg0: str,
        arg1: collections.abc.Iterable[
            tuple[
                str,
                collections.abc.Iterable[str],
                collections.abc.Iterable[bool],
                typing.Annotated[numpy.typing.ArrayLike, numpy.uint64],
            ]
        ],
        arg2: typing.SupportsIndex,
    ) -> None: ...

class _Results:
    @property
    def columns(self) -> list[typing.Any]: ...
    @property
    def trades(self) -> numpy.typing.NDArray[numpy.uint64]: ...

class _Market:
    """ """
    @staticmethod
    def fromJson(arg0: str) -> _Market: ...
    @staticmethod
    def load(arg0: bytes) -> _Market: ...
    def __init__(self, arg0: collections.abc.Iterable[tuple[str, str, str | _Table]]) -> None: ...
    def commodities(self) -> list[tuple[str, int]]: ...
    def contracts(self, commodity: str) -> FuturesExpiries: ...
    def date(self) -> datetime.date: ...
    def engine(self, arg0: str, arg1: str) -> AverageOptionEngine: ...
    def fit(self) -> _Results: ...
    def forwardCurve(self, commodity: str) -> ForwardPriceCurve: ...
    def json(self) -> str: ...
    def model(self, arg0: str, arg1: str) -> LognormalBasketModel | FactorFuturesModel | SquareRootJumpProcess: ...
    def modelName(self) -> str: ...
    def riskFreeCurve(self) -> YieldTermStructure: ...
    def save(self, arg0: bytes) -> None: ...
    def volatility(self, arg0: str) -> BlackVolTermStructure: ...
    def warnings(self) -> list[str]: ...

class _Scenario:
    def __getstate__(
        self,
    ) -> tuple[str, list[tuple[float, float, float, str, str, float, float, datetime.date | None]]]: ...
    def __setstate__(
        self,
        arg0: tuple[
            str,
            collections.abc.Iterable[
                tuple[
                    ql_ext.typing.NumberLike,
                    ql_ext.typing.NumberLike,
                    ql_ext.typing.NumberLike,
                    str,
                    str,
                    ql_ext.typing.NumberLike,
                    ql_ext.typing.NumberLike,
                    ql_ext.typing.DateLike | None,
                ]
            ],
        ],
    ) -> None: ...
    @property
    def name(self) -> str: ...

class _Valuation:
    @property
    def faults(self) -> _Results: ...
    @property
    def hedge(self) -> _Results: ...
    @property
    def periods(self) -> _Results: ...
    @property
    def risk(self) -> _Results: ...
    @property
    def totals(self) -> _Results: ...
    @property
    def trades(self) -> _Results: ...
    @property
    def warnings(self) -> list[str]: ...

class _Explanation:
    @property
    def contracts(self) -> _Results: ...
    @property
    def faults(self) -> _Results: ...
    @property
    def totals(self) -> _Results: ...
    @property
    def trades(self) -> _Results: ...
    @property
    def warnings(self) -> list[str]: ...

class _ValueAtRisk:
    @property
    def days(self) -> _Results: ...
    @property
    def totals(self) -> _Results: ...
    @property
    def trades(self) -> _Results: ...
    @property
    def warnings(self) -> list[str]: ...

class _Book:
    """ """
    def __init__(self, arg0: _Table, arg1: collections.abc.Iterable[tuple[str, str, str | _Table]]) -> None: ...
    def cash(self, arg0: _Market, arg1: typing.SupportsIndex) -> _Results: ...
    def explain(self, arg0: _Market, arg1: _Market, arg2: typing.SupportsIndex) -> _Explanation: ...
    def linesAndIds(self) -> tuple[list[int], list[str]]: ...
    def report(self, arg0: _Market, arg1: _Market | None, arg2: typing.SupportsIndex) -> str: ...
    def scenarios(
        self, arg0: _Market, arg1: collections.abc.Iterable[_Scenario], arg2: typing.SupportsIndex
    ) -> _Results: ...
    def value(self, arg0: _Market, arg1: collections.abc.Iterable[str], arg2: typing.SupportsIndex) -> _Valuation: ...
    def valueAtRisk(
        self, arg0: _Market, arg1: ql_ext.typing.NumberLike, arg2: typing.SupportsIndex
    ) -> _ValueAtRisk: ...

def DiscountCurve(
    dates: ql_ext.typing.DatesLike,
    discounts: ql_ext.typing.NumbersLike,
    dayCounter: ql_ext.typing.DayCounterLike = None,
) -> YieldTermStructure:
    """
    Log-linear discount factors. The first is 1, on the reference date.
    """

def IceCalendar(market: IceMarket = ...) -> Calendar:
    """
    The days on which ICE's European energy contracts settle.
    """

def LmeCalendar() -> Calendar:
    """
    The days on which the London Metal Exchange settles.
    """

def NullCalendar() -> Calendar:
    """
    Every day.
    """

def NymexCalendar() -> Calendar:
    """
    The days on which NYMEX, COMEX and CBOT settle.
    """

def WeekendsOnly() -> Calendar:
    """
    Every weekday.
    """

def _deskFlags() -> list[_Flag]: ...
def _evaluationDate() -> datetime.date: ...
def _priceBook(
    arg0: AverageOptionEngine,
    arg1: collections.abc.Iterable[AverageOption],
    arg2: ql_ext.typing.NumbersLike,
    arg3: ql_ext.typing.NumbersLike | None,
    arg4: ql_ext.typing.NumbersLike | None,
    arg5: ql_ext.typing.NumbersLike | None,
    arg6: typing.SupportsIndex,
    arg7: collections.abc.Callable[[int, int], typing.Any] | None,
) -> BookResults: ...
def _readScenarios(
    arg0: _Table, arg1: _Market, arg2: collections.abc.Iterable[tuple[str, str, str | _Table]]
) -> list[_Scenario]: ...
def _setEvaluationDate(arg0: ql_ext.typing.DateLike | None) -> None: ...
def bootstrapVolatility(
    forwardCurve: ql_ext.typing.ForwardLike,
    quotes: collections.abc.Iterable[FuturesOptionQuote],
    meanReversion: MeanReversion = ...,
    jumps: Jumps = ...,
) -> PiecewiseParameterCurve:
    """
    The piecewise square-root vol that reprices each quote.
    """

@typing.overload
def fitCurveCovariance(
    dates: ql_ext.typing.DatesLike, expiries: ql_ext.typing.DatesLike, prices: typing.Any
) -> CovarianceFit:
    """
    From three columns of one length, or from prices with a row a day and a column a contract, NaN where there is none.
    """

@typing.overload
def fitCurveCovariance(history: typing.Any) -> CovarianceFit:
    """
    From a table of date, expiry and price, or with a row a day and a column an expiry.
    """

@typing.overload
def fitFactorModel(
    name: str,
    forwardCurve: ql_ext.typing.ForwardLike,
    riskFreeCurve: ql_ext.typing.RateLike,
    quotes: collections.abc.Iterable[FuturesOptionQuote],
    *,
    fixed: collections.abc.Mapping[str, ql_ext.typing.NumberLike] | None = None,
    neighbourCorrelation: ql_ext.typing.NumberLike | None = None,
    averageOptions: collections.abc.Iterable[tuple[AverageOption, ql_ext.typing.NumberLike]] = (),
    progress: collections.abc.Callable[[float], typing.Any] | None = None,
    covariance: CurveCovariance | None = None,
    normalVols: bool = False,
) -> FactorFit:
    """
    Fits four factors to a commodity's smiles, and to any pairs of an average option and its NPV.

    `fixed` holds parameters by name. `progress` gets the root mean square error before each iteration. Without a `covariance`, the report says what was assumed.
    """

@typing.overload
def fitFactorModel(
    commodities: collections.abc.Iterable[CommodityQuotes],
    riskFreeCurve: ql_ext.typing.RateLike,
    correlation: numpy.typing.ArrayLike,
    *,
    fixed: collections.abc.Mapping[str, ql_ext.typing.NumberLike] | None = None,
    neighbourCorrelation: ql_ext.typing.NumberLike | None = None,
    averageOptions: collections.abc.Iterable[tuple[AverageOption, ql_ext.typing.NumberLike]] = (),
    progress: collections.abc.Callable[[float], typing.Any] | None = None,
    covariance: CurveCovariance | None = None,
    normalVols: bool = False,
) -> FactorFit:
    """
    Fits several commodities, and joins them by their correlation.
    """

def fitSamuelsonShape(
    quotes: collections.abc.Iterable[FuturesOptionQuote],
    dayCounter: ql_ext.typing.DayCounterLike = None,
    weights: ql_ext.typing.NumbersLike = (),
) -> SamuelsonFit:
    """
    The shape that best fits a term structure of Black vols.
    """

def fitSmile(
    types: collections.abc.Iterable[ql_ext.typing.OptionTypeLike],
    strikes: ql_ext.typing.NumbersLike,
    premiums: ql_ext.typing.NumbersLike,
    forward: ql_ext.typing.NumberLike,
    expiry: ql_ext.typing.NumberLike,
    discount: ql_ext.typing.NumberLike,
    style: OptionStyle,
    tick: ql_ext.typing.NumberLike,
) -> SmileFit:
    """
    The smoothest smile that meets one expiry's premiums within their ticks, and has no butterfly arbitrage. The expiry is in years.
    """

def impliedBlackVolatility(
    option: AveragePriceOption,
    npv: ql_ext.typing.NumberLike,
    forwardCurve: ql_ext.typing.ForwardLike,
    riskFreeCurve: ql_ext.typing.RateLike,
) -> float:
    """
    An average price option's Black vol.
    """

__version__: str = "1.1.0"
