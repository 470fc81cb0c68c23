import sqlite3
from contextlib import closing, contextmanager
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocols.blotter import store as store_module
from protocols.blotter.model import Blotter, OrderRow, Status, Table
from protocols.blotter.saving import Store
from protocols.blotter.store import Index
from protocols.dialect import load_dialect
from protocols.events import MESSAGE, Event
from tests.benchmarks import fills

TEXTS = st.text("ab'\0\x01\\é", max_size=2)
KEYS = TEXTS | st.tuples(st.sampled_from(["a", 1, b"a"]), st.text("ab", max_size=1))
NUMBERS = st.integers(-1, 2) | st.integers(2**63 - 1, 2**64)
REFUSED = ("INSERT INTO nowhere VALUES (1)", ())


def save(store, *also, succeeds=True):
    assert store.save(*also) == succeeds


SAVES = {
    "save": save,
    "ahead": Store.encode_ahead,
    "refused": lambda store: save(store, REFUSED, succeeds=False),
    "in the background": Store.save_in_background,
    "refused in the background": lambda store: store.save_in_background(REFUSED),
    "wait": Store.wait,
}


@contextmanager
def store_on_file():
    def connect():
        database = sqlite3.connect(Path(folder, "state"), check_same_thread=False)
        database.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = WAL")
        return database

    with TemporaryDirectory() as folder, closing(Store(connect)) as store:
        yield store


@given(st.lists(st.tuples(KEYS, NUMBERS) | st.sampled_from([*SAVES, "clear"])), st.lists(KEYS))
def test_an_index_answers_as_a_dict_does(steps, others):
    index, plain = Index(), {}
    with store_on_file() as store, patch.object(store_module, "_KEYS_KEPT", 1):
        store.attach(ids=index)
        for step in steps:
            if step in SAVES:
                SAVES[step](store)
            elif step == "clear":
                index.clear()
                plain.clear()
            else:
                index.put(*step)
                plain[step[0]] = step[1]
        keys = [*plain, *others]
        assert [*map(index.get, keys)] == [*map(plain.get, keys)]
        save(store)
        assert [*map(index.get, keys)] == [*map(plain.get, keys)]


@given(st.lists(st.integers(0, 30) | st.sampled_from([*["add"] * 4, *SAVES])), TEXTS)
def test_rows_answer_as_a_list_does(steps, note):
    rows, plain = Table(OrderRow), []
    with store_on_file() as store, patch.multiple(store_module, ROWS_KEPT=1, ROWS_IN_PLAY=1):
        store.attach(orders=rows)
        for step in steps:
            if step in SAVES:
                SAVES[step](store)
            elif step == "add":
                rows.append(OrderRow("trading", status=Status.NEW, note=note, latest=2**70 + 1))
                plain.append(0)
            elif plain:
                place = step % len(plain)
                plain[place] = rows[place].filled = plain[place] + 1
                rows[place].status = Status.FILLED if plain[place] % 2 else Status.NEW
        for _ in range(3):
            assert [(row.filled, row.note, row.latest) for row in rows] == [
                (filled, note, 2**70 + 1) for filled in plain
            ]
            save(store)
        assert [row.place for row in rows.live()] == [
            at for at, filled in enumerate(plain) if filled % 2 == 0
        ]


@pytest.fixture
def saved(monkeypatch, tmp_path):
    """Fifty orders, every tenth of them live, that are no longer in memory."""
    monkeypatch.setattr(store_module, "ROWS_KEPT", 0)
    store, rows = Store(lambda: sqlite3.connect(tmp_path / "state")), Table(OrderRow)
    store.attach(orders=rows)
    for number in range(50):
        status = Status.FILLED if number % 10 else Status.NEW
        rows.append(OrderRow("trading", status=status, quantity=number, price=Decimal("1.10")))
    assert store.save() and store.save()
    return store, rows


def test_rows_come_back_with_their_changes(saved):
    store, rows = saved
    rows[3].filled, rows[3].fields, rows[10].status = Decimal("0.3"), {"Price": Decimal(1)}, Status.CANCELLED
    store.save()
    store.save()
    assert (rows[3].filled, rows[3].fields, str(rows[3].price)) == (Decimal("0.3"), {"Price": 1}, "1.10")
    assert [row.quantity for row in rows.live()] == [0, 20, 30, 40]
    assert (rows[-50].quantity, [row.quantity for row in rows[48:60]]) == (0, [48, 49])
    assert sum(row.quantity for row in rows) == 1225


def test_a_row_that_is_held_elsewhere_stays_the_same_row(saved):
    store, rows = saved
    held = rows[1]
    store.save()
    store.save()
    rows[1].status = Status.NEW
    assert held.live and held in list(rows.live())


def test_nothing_is_lost_when_the_disk_is_full(saved):
    store, rows = saved
    store.database.execute("PRAGMA max_page_count = 1")
    rows[1].note = "x" * 100_000
    assert not store.save()
    store.database.execute("PRAGMA max_page_count = 1000")
    assert store.save()
    assert (len(rows[1].note), rows[2].quantity) == (100_000, 2)


@pytest.mark.parametrize(
    ("protocol", "reports"), [("lse.fix", fills.fix_reports), ("lse.native", fills.native_reports)]
)
def test_open_rows_that_keep_bytes_give_the_same_fields(protocol, reports, monkeypatch):
    monkeypatch.setattr(store_module, "ROWS_KEPT", 0)
    dialect, store, raws = load_dialect(protocol), Store(), list(reports(300))
    rules = {"trading": dialect.rules}
    plain, lean = Blotter(rules), Blotter(rules, store, {"trading": dialect.codec})
    for number, raw in enumerate([*raws, *raws[-1:] * 12], 1):  # one order gets many reports
        for blotter in (plain, lean):
            blotter.apply(Event(MESSAGE, 0, "trading", "in", dialect.codec.decode(raw), number=number))
        if number % 100 == 0:
            assert store.save()
    assert any(isinstance(kept, tuple) for row in lean.orders for kept in row._unmerged)
    assert all(row.fields for row in plain.orders)
    assert [row.fields for row in lean.orders] == [row.fields for row in plain.orders]
