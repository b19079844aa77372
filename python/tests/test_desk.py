import copy
import io
import math
import pickle
import signal
import subprocess
import sys
import time
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal, assert_index_equal

import ql_ext as qe

ROOT = Path(__file__).parents[2]
DESK = ROOT / "examples/AsianBook/desk"
COMMAND = Path(sys.executable).with_name("ql-asian-book")

MONTHS = pd.period_range("2027-01", periods=8, freq="M")
CURVE = pd.DataFrame({"month": MONTHS.strftime("%b %y"), "price": 70.125 - np.arange(8) / 3})
FIXINGS = pd.DataFrame({"date": pd.bdate_range("2026-12-01", "2026-12-17"), "price": 69.5})
TRADES = pd.DataFrame(
    {
        "id": [11, 12, 13],
        "type": ["call", "put", "swap"],
        "period": ["Dec26", "Q1 27", "Feb27"],
        "strike": [69.0, 65.5, 68.0],
        "quantity": [1000, -2000, 3000],
        "desk": ["a", "b", "a"],
    }
)


def market(**more):
    given = {"curve": CURVE, "fixings": FIXINGS, "rate": 0.04, "vol": 0.35, "contract": "wti"}
    return qe.Market("2026-12-18", **given | more)


def values(trades=TRADES, **more):
    return qe.Book(trades).value(market(**more)).trades.npv.tolist()


def sample(name):
    return pd.read_csv(DESK / f"{name}.csv", comment="#")


def desk(**more):
    tables = {name: sample(name) for name in ("rates", "smiles", "fixings")}
    curves = {name: sample(name) for name in ("wti", "brent")}
    return qe.Market("2026-12-18", curve=curves, **tables, **{"commodityCorrelation": 0.96} | more)


def test_python_equals_the_command(tmp_path):
    flags = ["--date", "2026-12-18", "--commodity-correlation", "0.96", "--correlation", "0.995", "--details"]
    flags += [f"--{name}={DESK / name}.csv" for name in ("rates", "smiles", "fixings", "trades")]
    flags += [f"--curve={name}={DESK / name}.csv" for name in ("wti", "brent")]
    flags += [f"--{name}={name}.csv" for name in ("hedge", "risk", "periods", "fit")]
    done = subprocess.run([COMMAND, *flags], cwd=tmp_path, capture_output=True, text=True, check=True)
    (tmp_path / "trades.csv").write_text(done.stdout)
    today = desk(correlation=0.995)
    tables = vars(qe.Book(sample("trades")).value(today)) | {"fit": today.fit}
    for name in ("trades", "hedge", "risk", "periods", "fit"):
        theirs, ours = (
            pd.read_csv(f) for f in (tmp_path / f"{name}.csv", io.StringIO(tables[name].to_csv(index=False)))
        )
        assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-8, atol=1e-6, obj=name)


def test_a_swap_has_every_digit_of_its_curve_and_strike():
    swap = {"type": ["swap"], "period": ["Feb27"], "strike": [1 / 7], "quantity": [1e5]}
    npv = values(swap, curve=CURVE.assign(price=200 / 3), rate=0)
    assert npv == pytest.approx([1e5 * (200 / 3 - 1 / 7)], rel=1e-14)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([7, 3, 5]),
        pd.Index(["x", "x", None]),
        pd.Index([1.0, 2.0, 3.5], name="uid"),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 1), ("b", 2)], names=["team", None]),
        pd.date_range("2026-01-01", periods=3, tz="UTC"),
    ],
)
@pytest.mark.parametrize("has_ids", [True, False])
def test_results_are_on_the_trades_index(index, has_ids):
    plain = qe.Book(TRADES).value(market())
    trades = (TRADES if has_ids else TRADES.drop(columns="id")).set_axis(index)
    result = qe.Book(trades, strict=True).value(market())
    ids = pd.Index(TRADES.id) if has_ids else index.to_flat_index()
    for name in ("trades", "risk", "periods", "faults"):
        ours, theirs = getattr(result, name), getattr(plain, name)
        assert_index_equal(ours.index, index.take(theirs.index))
        assert ours.id.tolist() == ids.take(theirs.index).tolist()
        assert_frame_equal(ours.drop(columns="id").set_axis(theirs.index), theirs.drop(columns="id"))
    assert len(result.periods) == 5 and result.risk.expiry.dtype.kind == result.periods.start.dtype.kind == "M"


def test_ids_keep_their_type_under_any_header():
    for header, flags in (("Deal No", {}), ("x", {"column": {"id": "x"}})):
        risk = qe.Book(TRADES.rename(columns={"id": header}), **flags).value(market()).risk
        assert risk.id.dtype == np.int64 and set(risk.id) == {11, 12, 13}
    result = qe.Book(TRADES.set_index(["desk", "id"])).value(market(), by="desk")
    assert list(result.risk.groupby("id").delta.sum().index) == [11, 12, 13]
    assert result.totals.npv.tolist() == pytest.approx(result.trades.groupby("desk").npv.sum().tolist())


@pytest.mark.parametrize(
    "given",
    [
        {"curve": pl.DataFrame(CURVE.to_dict("list")), "fixings": pl.DataFrame(FIXINGS.to_dict("list"))},
        {"curve": CURVE.to_dict("list"), "fixings": FIXINGS.to_dict()},
        {"curve": CURVE.to_dict("series"), "fixings": {"date": FIXINGS.date.dt.date, "price": 69.5}},
        {"curve": CURVE.set_index("month"), "fixings": FIXINGS.set_index("date").price.rename_axis(None)},
        {"curve": pd.Series(CURVE.price.array, MONTHS, name="CL"), "fixings": FIXINGS.set_axis(range(5, 18))},
        {"curve": {"wti": pd.Series(CURVE.price.array, MONTHS)}, "fixings": {"wti": FIXINGS.to_dict("list")}},
        {"curve": {"price": pd.Series(CURVE.price.array, MONTHS), "vol": pd.Series(0.35, MONTHS)}, "vol": None},
        {"fixings": pd.Series(69.5, pd.DatetimeIndex(FIXINGS.date + pd.Timedelta("23h"), tz="Asia/Tokyo", name="ts"))},
        {"fixings": FIXINGS.assign(nearby=1.0, date=FIXINGS.date.dt.to_period("D")), "vol": {"wti": "35%"}},
    ],
)
def test_each_kind_of_table_gives_the_same_market(given):
    assert values(**given) == values()


def test_each_kind_of_cell_gives_the_same_trades():
    periods = [pd.Period("2026-12", "M"), pd.Period("2027Q4", "Q-MAR"), None]
    ends = {"start": [pd.NaT, None, date(2027, 2, 1)], "end": pd.to_datetime([None, None, "2027-02-28"])}
    gaps = {"nearby": [1, np.nan, 1], "strike2": pd.array([pd.NA] * 3, "Float64"), "note": [[1], {}, None]}
    assert values(TRADES.assign(period=periods, **ends, **gaps)) == values()
    assert values(TRADES.convert_dtypes().astype({"type": "category"})) == values()
    assert values(pl.DataFrame(TRADES.to_dict("list") | {"nearby": [1, None, 1]})) == values()
    result = qe.Book(TRADES.assign(id=[1e5, 1e5, 2.0])).value(market())
    assert 'trades.iloc[1]: warning: the id "100000" is on trades.iloc[0] too' in result.warnings


def test_correlations_between_commodities():
    book = qe.Book(sample("trades"))
    forms = (0.5, {("wti", "brent"): 0.5}, {"brent:wti": 0.5}, 0.9)
    totals = [book.value(desk(commodityCorrelation=form)).trades.npv.sum() for form in forms]
    assert totals[0] == totals[1] == totals[2] != totals[3]


def test_a_trade_that_is_not_priced_is_nan_and_warns_once():
    trades = pd.concat([TRADES, TRADES.assign(id=["bad", "# 2", "late"])]).set_axis(list("abcdef"))
    trades.loc["d", "type"], trades.loc["f", "period"] = "cal", "Cal35"
    trades = trades.reindex(["blank", *trades.index])
    with pytest.warns(UserWarning, match=r"leave out 3 of 7 trades; the first is trades.iloc\[4\]: type") as caught:
        result = qe.Book(trades).value(market())
    assert len(caught) == 1 and caught[0].filename == __file__
    assert result.faults.id.to_dict() == {"d": "bad", "e": "# 2", "f": "late"}
    assert result.trades.npv.dropna().to_dict() == dict(zip("abc", values(), strict=True))
    with pytest.raises(qe.Error, match=r"trades.iloc\[4\]"):
        qe.Book(trades).scenarios(market(), {"scenario": ["up"], "price_shift": [1]})


def test_an_empty_book():
    result = qe.Book(TRADES[:0]).value(market())
    assert result.trades.empty and result.risk.empty and result.faults.empty and result.hedge.delta.abs().sum() == 0


def test_scenarios_equal_a_moved_market():
    found = qe.Book(TRADES).scenarios(market(), pd.DataFrame({"price_shift": [1.5]}, index=["up"]))
    moved = sum(values(curve=CURVE.assign(price=CURVE.price + 1.5)))
    assert found.to_dict("records") == [
        {"scenario": "up", "npv": pytest.approx(moved), "change": pytest.approx(moved - sum(values()))}
    ]


def test_the_report_is_a_page_in_the_words_of_python():
    page = qe.Book(TRADES.assign(id="<script>")).report(market())
    assert page.lower().startswith("<!doctype html") and "trades.iloc[1]" in page and "<script>" not in page
    assert page._repr_html_().startswith("<iframe")


@pytest.mark.parametrize("model", ["futures", "factor"])
def test_saving_pickling_and_copying_keep_the_values(model, tmp_path, today):
    first, book = market(model=model), qe.Book(TRADES.drop(columns="id").set_axis(list("xyz")), dateOrder="dmy")
    first.save(tmp_path / "market.json")
    markets = [qe.Market.load(str(tmp_path / "market.json")), pickle.loads(pickle.dumps(first)), copy.copy(first)]
    books = [copy.copy(book), pickle.loads(pickle.dumps(book)), copy.deepcopy(book)]
    for other, same in zip(markets, books, strict=True):
        assert_frame_equal(same.value(other).trades, book.value(first).trades, rtol=1e-12)
        assert (other.date, other.warnings, repr(other)) == (date(2026, 12, 18), first.warnings, repr(first))
    assert qe.Settings.instance().evaluationDate == today
    with pytest.raises(qe.Error, match="absent.json"):
        qe.Market.load(tmp_path / "absent.json")


def test_neither_a_book_nor_a_market_changes():
    trades, today = TRADES.copy(), market()
    book = qe.Book(trades)
    before = book.value(today).trades
    trades.loc[:, ["id", "strike"]] = 1
    trades.index.name = book.value(today).trades.index.name = "changed"
    assert_frame_equal(book.value(today).trades, before)
    assert before.id.tolist() == [11, 12, 13] and before.index.name is None
    today.forwardCurve().enableExtrapolation()
    today.volatility().enableExtrapolation()
    with pytest.warns(UserWarning, match="3 of 3"):
        qe.Book(TRADES.assign(period="Dec27")).value(today)


def test_a_market_gives_its_parts():
    today = market()
    rules = qe.FuturesExpiries.wti()
    assert today.contracts().nextExpiry("2027-01-01") == rules.expiry(2, 2027)
    assert today.forwardCurve().price(rules.expiry(2, 2027)) == CURVE.price[1]
    assert today.volatility("wti").blackVol(rules.optionExpiry(3, 2027), 70) == pytest.approx(0.35)
    assert today.riskFreeCurve().discount("2027-12-18") == pytest.approx(math.exp(-0.04))
    assert isinstance(today.model(), qe.LognormalBasketModel)
    assert isinstance(market(model="square-root").model(), qe.SquareRootJumpProcess)
    assert repr(today) == "Market(2026-12-18, 8 wti futures, futures model, 0 warnings)"
    qe.Settings.instance().evaluationDate = today.date
    option = qe.MakeAveragePriceOption(rules, 3, 2027, 70.0).withPricingEngine(market().engine()).build()
    call = {"type": ["call"], "period": ["Mar27"], "strike": [70], "quantity": [1]}
    assert [option.NPV()] == pytest.approx(values(call), rel=1e-5)


@pytest.mark.parametrize(
    ("given", "kind", "message"),
    [
        ({"date_order": "dmy"}, TypeError, "'date_order'; did you mean 'dateOrder'"),
        ({"curve": "curve.csv"}, TypeError, "curve must be a DataFrame or a mapping of columns, not str"),
        ({"curve": {"wti": CURVE, "brent": "b.csv"}}, TypeError, r"curve\['brent'\] must be a DataFrame"),
        ({"rate": CURVE}, TypeError, "rate must be a number"),
        ({"strict": "false"}, TypeError, "strict must be True or False"),
        ({"curve": {"month": [1, 2], "price": [1]}}, ValueError, "curve must have columns of one length"),
        ({"rate": None}, qe.Error, "^rate is required"),
        ({"rate": math.nan}, qe.Error, "^rate "),
        ({"curve": CURVE[["month"]]}, qe.Error, "^curve: .* column={'price': 'HEADER'} names one"),
        ({"curve": {"wti": CURVE.replace({70.125: math.inf})}}, qe.Error, r"^curve\['wti'\].iloc\[0\]: price"),
        ({"fixings": {"date": ["01/12/2026"], "price": [70]}}, qe.Error, r"^fixings.iloc\[0\]: .* dateOrder dmy"),
        ({"vol": 0.001, "strict": True}, qe.Error, "an error by strict"),
    ],
)
def test_bad_input_is_named(given, kind, message):
    with pytest.raises(kind, match=message):
        market(**given)


def test_a_books_bad_arguments_are_named():
    with pytest.raises(TypeError, match="Book.* 'rate'"):
        qe.Book(TRADES, rate=0.04)
    with pytest.raises(TypeError, match="market must be a Market"):
        qe.Book(TRADES).value(None)
    with pytest.raises(qe.Error, match='no column "trader"'):
        qe.Book(TRADES).value(market(), by=["desk", "trader"])


def test_ctrl_c_stops_a_long_valuation(today):
    book = qe.Book({"type": "call", "period": "H1 27", "strike": np.linspace(50, 90, 20_000), "quantity": 1})
    shifts, day = {"scenario": range(1000), "price_shift": np.linspace(1, 2, 1000)}, market()
    previous, start = signal.signal(signal.SIGALRM, signal.default_int_handler), time.monotonic()
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        with pytest.raises(KeyboardInterrupt):
            book.scenarios(day, shifts)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert time.monotonic() - start < 5 and qe.Settings.instance().evaluationDate == today


def test_pandas_is_imported_only_for_the_desk(run):
    code = "import sys, ql_ext; print('pandas' in sys.modules); ql_ext.Book; print('polars' in sys.modules)"
    assert run(code) == "False\nFalse\n"


def test_risk_names_the_commodity_of_its_delta():
    today = desk()
    qe.Settings.instance().evaluationDate = today.date
    fixings = [qe.AveragingFixing("2027-03-01", 1.0, today.contracts("brent").nextExpiry("2027-03-01"))]
    swap = qe.AverageSwap([qe.AverageLeg("brent", 1.0, fixings)], 70.0, "2027-03-01")
    swap.setPricingEngine(today.engine("wti", "brent"))
    assert swap.risk().commodity == "brent" and qe.Risk().commodity == ""


def test_a_number_keeps_its_point_under_a_decimal_comma():
    curve = CURVE.assign(price=70.125)
    assert values(decimal="comma", curve=curve) == values(curve=curve)


def test_doubtful_shifts_are_refused():
    book = qe.Book(TRADES)
    with pytest.raises(qe.Error, match="ambiguous"):
        book.scenarios(market(), pd.DataFrame({"scenario": ["up"], "vol_shift": [2]}))
    with pytest.raises(qe.Error, match="in cents"):
        book.scenarios(market(priceUnit="cents/bbl"), pd.DataFrame({"scenario": ["up"], "price_shift": ["$0.10"]}))


def test_a_valuation_is_its_tables():
    book = qe.Book(TRADES)
    assert len(book) == 3
    assert repr(qe.Valuation(**vars(book.value(market())) | {"warnings": ["own"]})).endswith("0 faults, 1 warnings)")


def test_the_fit_lists_the_quoted_vols():
    fit = market(vol=None, curve=CURVE.assign(vol=0.35), model="factor").fit
    # The options on January's contract have expired.
    assert len(fit) == len(CURVE) - 1 and fit.filter(like="vol").to_numpy() == pytest.approx(0.35, abs=1e-6)


def test_threads_may_be_none():
    assert qe.Book(TRADES).value(market(), threads=None).trades.npv.tolist() == values()


def test_premiums_give_smiles():
    # With no rate, a premium at the money is F erf(vol sqrt(T / 8)).
    expiry = qe.FuturesExpiries.wti().optionExpiry(6, 2027)
    premium = 70 * math.erf(0.35 * math.sqrt((expiry - date(2026, 12, 18)).days / 365 / 8))
    curve = pd.DataFrame({"month": MONTHS, "price": 70.0})
    options = pd.DataFrame({"contract": ["LOM27"], "type": "call", "strike": 70.0, "premium": premium})
    fit = qe.Market("2026-12-18", rate=0, contract="wti", curve=curve, options=options).fit
    assert list(fit.vol) == pytest.approx([0.35], abs=1e-4)
