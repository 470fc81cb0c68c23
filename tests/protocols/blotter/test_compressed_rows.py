import pickle
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocols.blotter import compressed_rows
from protocols.blotter.compressed_rows import NumberIndex, PackedRows
from protocols.blotter.model import OrderRow, Status

KEYS = st.tuples(
    st.sampled_from(["order", "client"]),
    st.text("12'", max_size=2) | st.integers(0, 12) | st.just(Decimal("0.5")),
)


@pytest.fixture(autouse=True, scope="module")
def soon_full():
    with pytest.MonkeyPatch.context() as patch:
        for name, size in {
            "PLAIN_KEYS": 3,
            "PLAIN_ROWS": 2,
            "BATCH_ROWS": 2,
            "_BUCKETS": 4,
            "RECENT_KEYS": 2,
        }.items():
            patch.setattr(compressed_rows, name, size)
        yield


@given(st.lists(st.tuples(KEYS, st.integers(-1, 2) | st.integers(2**64 - 1, 2**64))), st.lists(KEYS))
def test_an_index_answers_as_a_dict_does(pairs, others):
    index, plain = NumberIndex(), {}
    for key, number in pairs:
        assert index.put(key, number) == (key in plain)
        plain[key] = number
        index = pickle.loads(pickle.dumps(index, protocol=5))
    assert [index.get(key) for key in [*plain, *others]] == [plain.get(key) for key in [*plain, *others]]


def orders(count):
    rows = PackedRows(OrderRow)
    for number in range(count):
        rows.append(OrderRow("trading", status=Status.FILLED if number % 10 else Status.NEW, quantity=number))
    return rows


def test_rows_are_packed_and_come_back_with_their_changes():
    rows = orders(50)
    assert sum(isinstance(row, bytes) for row in rows._rows) > 40
    for row in rows:
        row.events.append(row.quantity)
    assert [row.events for row in rows] == [[number] for number in range(50)]
    assert [row.quantity for row in rows.live()] == [0, 10, 20, 30, 40]
    assert (rows[-50].quantity, [row.quantity for row in rows[48:60]]) == (0, [48, 49])


def test_a_row_that_is_held_elsewhere_stays_the_same_row():
    rows = orders(50)
    held = rows[1]
    assert sum(row.quantity for row in rows) == 1225
    held.status = Status.NEW
    assert rows[1] is held and held in list(rows.live())


def test_a_live_row_is_packed_with_few_others(monkeypatch):
    monkeypatch.setattr(compressed_rows, "BATCH_ROWS", 40)
    monkeypatch.setattr(compressed_rows, "LIVE_BATCH_ROWS", 2)
    batches = orders(50)._rows
    assert (batches.count(batches[0]), batches.count(batches[1])) == (2, 36)
