import io
import pickle
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal, assert_index_equal
from test_desk import COMMAND, CURVE, FIXINGS, TRADES, market

import ql_ext as qe

DAYS = pd.bdate_range("2026-06-01", "2026-12-17", name="date")
LEVELS = 70 * np.exp(np.random.default_rng(1).normal(0, 0.02, len(DAYS)).cumsum())
HISTORY = pd.DataFrame({str(nearby): LEVELS for nearby in range(1, 10)}, DAYS)


@pytest.fixture(scope="module")
def before():
    curve = CURVE.assign(price=CURVE.price - 1.5)
    return qe.Market("2026-12-17", curve=curve, fixings=FIXINGS[:-1], rate=0.04, vol=0.33, contract="wti")


@pytest.fixture(scope="module")
def now():
    return market(history=HISTORY)


def test_python_equals_the_command(tmp_path, before, now):
    book = qe.Book(TRADES)
    risk = book.valueAtRisk(now, confidence=0.95)
    tables = {
        "cash": book.value(now).cash,
        "explain": book.explain(before, now),
        "explain-contracts": book.explain(before, now, by="contract"),
        "var": risk.totals,
        "var-days": risk.days,
        "var-trades": risk.trades,
    }
    before.save(tmp_path / "before.json")
    now.save(tmp_path / "now.json")
    TRADES.to_csv(tmp_path / "trades.csv", index=False)
    flags = ["--market=now.json", "--previous=before.json", "--trades=trades.csv", "--confidence=95%"]
    subprocess.run([COMMAND, *flags, *(f"--{name}={name}.csv" for name in tables)], cwd=tmp_path, check=True)
    for name, table in tables.items():
        ours, theirs = pd.read_csv(io.StringIO(table.to_csv(index=False))), pd.read_csv(tmp_path / f"{name}.csv")
        assert len(ours) > 0
        assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-9, atol=1e-7, obj=name)


def test_the_pnl_is_the_change_in_value_on_the_blotters_index(before, now):
    book = qe.Book(TRADES.set_axis(list("xyz")))
    change = book.value(now).trades.npv - book.value(before).trades.npv
    trades = book.explain(before, now)
    assert_index_equal(trades.index, change.index)
    assert trades.pnl.tolist() == pytest.approx(change.tolist())
    contracts = book.explain(before, now, by="contract")
    assert contracts.pnl.groupby(level=0).sum().tolist() == pytest.approx(trades.prices.tolist())
    assert book.explain(before, now, by="commodity").pnl.tolist() == pytest.approx([change.sum()])


def test_a_trade_that_is_not_priced_has_no_pnl_cash_or_share(before, now):
    book = qe.Book(TRADES.assign(type=["call", "pot", "swap"]).set_axis(list("xyz")))
    with pytest.warns(UserWarning, match=r"1 of 3 trades; the first is trades.iloc\[1\]") as caught:
        table = book.explain(before, now)
    assert table.pnl.isna().tolist() == [False, True, False] and table.id.tolist() == [11, 12, 13]
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning):
        assert book.value(now).cash.amount.dropna().index.tolist() == ["x", "z"]
    with pytest.warns(UserWarning, match=r"1 of 3 trades; the first is trades.iloc\[1\]"):
        assert book.valueAtRisk(now).trades["var"].isna().tolist() == [False, True, False]


def test_cash_is_worked_out_once_and_only_when_read(now):
    result = qe.Book(TRADES).value(now)
    copy = pickle.loads(pickle.dumps(result))
    assert "cash" not in vars(result)
    assert result.cash is result.cash and result.cash.index.tolist() == [0, 1, 1, 1, 2]
    assert_frame_equal(copy.cash, result.cash)


def test_the_trades_shares_add_up_to_the_value_at_risk(now):
    risk = qe.Book(TRADES.set_axis(list("xyz"))).valueAtRisk(now)
    assert risk.trades.index.tolist() == list("xyz") and risk.totals.confidence.tolist() == [0.99]
    assert risk.trades.shortfall.sum() == pytest.approx(risk.totals.shortfall[0])
    assert risk.days.change.is_monotonic_increasing and "shortfall" in repr(risk)
    assert repr(qe.ValueAtRisk(**vars(risk))) == repr(risk)


def test_the_report_has_what_its_markets_allow(before, now):
    plain, full = qe.Book(TRADES).report(market()).lower(), qe.Book(TRADES).report(now, before).lower()
    for word in ("unexplained", "shortfall"):
        assert word in full and word not in plain


def test_bad_arguments_are_named(before, now):
    book = qe.Book(TRADES)
    with pytest.raises(ValueError, match="by must be"):
        book.explain(before, now, by="desk")
    with pytest.raises(TypeError, match="previous must be a Market"):
        book.report(now, "yesterday.json")
    with pytest.raises(qe.Error, match="confidence"):
        book.valueAtRisk(now, 99)
    with pytest.raises(qe.Error, match="history"):
        book.valueAtRisk(before)


@pytest.mark.parametrize("method", ["explain", "valueAtRisk", "report"])
def test_ctrl_c_stops_a_long_run(today, before, now, method):
    book = qe.Book({"type": "call", "period": "H1 27", "strike": np.linspace(50, 90, 2000), "quantity": 1})
    markets = {"explain": (before, now), "valueAtRisk": (now,), "report": (now, before)}[method]
    handler, start = signal.signal(signal.SIGALRM, signal.default_int_handler), time.monotonic()
    signal.setitimer(signal.ITIMER_REAL, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            getattr(book, method)(*markets)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    assert time.monotonic() - start < 5 and qe.Settings.instance().evaluationDate == today
