import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.errors import BadInputError
from protocols.venues.smartpool.client_ids import breach, compose, starts_with


def test_the_parts_stand_in_the_guides_order():
    assert compose(42, "", "01") == 10_000_000_000_000_042
    assert compose(42, "123", "02") == -123_020_000_000_000_042


def test_instances_that_differ_only_in_length_stay_apart():
    two, three = compose(7, "", "01"), compose(7, "", "001")
    assert starts_with(two, "01") and not starts_with(two, "001")
    assert starts_with(three, "001") and not starts_with(three, "01")


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.integers(1, 10**9 - 1), st.sampled_from(["", "002", "999"]), st.text("0123456789", max_size=6))
def test_every_composed_id_fits_eight_bytes_and_keeps_the_policy(serial, prefix, instance):
    client_id = compose(serial, prefix, instance)
    assert abs(client_id) < 2**63
    assert starts_with(client_id, prefix + instance)
    assert breach(client_id, prefix) is None


@pytest.mark.parametrize(
    ("client_id", "prefix", "words"),
    [
        (-5, "", "positive"),
        (0, "", "positive"),
        (12301, "123", "negative"),
        (-45601, "123", "start with 123"),
    ],
)
def test_a_breach_is_named(client_id, prefix, words):
    assert words in breach(client_id, prefix)


def test_a_firms_own_shorter_id_keeps_the_policy():
    assert breach(-123010007, "123") is None


@pytest.mark.parametrize("instance", ["AB", "1234567"])
def test_an_instance_must_be_a_few_digits(instance):
    with pytest.raises(BadInputError, match="digits"):
        compose(1, "123", instance)
