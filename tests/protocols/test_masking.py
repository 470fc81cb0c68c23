from urllib.parse import quote, quote_plus

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.dialect import load_dialect
from protocols.fix.codec import wrap
from protocols.masking import Secrets

PASSWORD = "Zq7/w x=Vk!9"
LOGONS = {
    "lse.fix": ("Logon", "Password"),
    "lse.native": ("Logon", "Password"),
    "meff.binary": ("Logon", "Password"),
    "burgundy.emapi": (None, "password"),
}


def codec_of(protocol):
    return load_dialect(protocol).codec


def fix(body):
    return wrap("FIXT.1.1", body.replace(b"|", b"\x01"))


def logon(protocol, password):
    codec = codec_of(protocol)
    name, field = LOGONS[protocol]
    return codec.encode(name or codec.dictionary.with_role("logon", "firm").name, {field: password})


def stored(protocol, *chunks, secrets=None):
    codec, secrets = codec_of(protocol), secrets or Secrets()
    framer = codec.framer()
    messages = [message for chunk in chunks for message in framer.feed(chunk)] + framer.finish()
    return [secrets.masked(codec, message, "out") for message in messages]


def joined(messages):
    return b"".join(message.raw for message in messages)


@pytest.mark.parametrize("spelt", [PASSWORD, quote(PASSWORD), quote_plus(PASSWORD), quote(PASSWORD, safe="")])
def test_a_logout_that_quotes_the_password_is_masked_and_still_sound(spelt):
    _, logout = stored("lse.fix", logon("lse.fix", PASSWORD), fix(b"35=5|58=Bad one: %b.|" % spelt.encode()))
    assert logout.fields["Text"] == f"Bad one: {'*' * len(spelt)}."
    assert codec_of("lse.fix").framer().feed(logout.raw)[0].problem is None


@pytest.mark.parametrize(
    "body", [b"35=A|95=9|96=%b|", b"35=A|90=9|91=%b|", b"35=A|1401=9|1402=%b|", b"35=BE|1403=9|1404=%b|"]
)
@pytest.mark.parametrize("damage", [lambda raw: raw, lambda raw: raw[:-4] + b"999\x01", lambda raw: raw[3:]])
def test_data_fields_that_carry_a_password(body, damage):
    messages = stored("lse.fix", damage(fix(body % b"Zq7w|Vk!9")))
    assert b"Zq7w" not in joined(messages) and b"Vk!9" not in joined(messages)
    assert "Vk!9" not in str(messages)


def test_raw_data_outside_a_logon_is_kept():
    [news] = stored("lse.fix", fix(b"35=B|95=5|96=hello|"))
    assert b"96=hello" in news.raw


@pytest.mark.parametrize("password", ["100", "FIRM1"])
def test_a_password_that_is_also_a_quantity_or_an_id_is_masked_only_in_prose(password):
    word = password.encode()
    first = fix(b"35=A|49=FIRM1|554=%b|" % word)
    _, report = stored("lse.fix", first, fix(b"35=8|56=FIRM1|38=100|58=Not %b again|" % word))
    assert (report.text("OrderQty"), report.text("TargetCompID")) == ("100", "FIRM1")
    assert report.text("Text") == f"Not {'*' * len(word)} again"


@pytest.mark.parametrize("port", [*LOGONS, "smartpool.direct"])
@pytest.mark.parametrize("protocol", LOGONS)
@settings(max_examples=10, deadline=None, derandomize=True)
@given(size=st.integers(1, 200))
def test_a_logon_in_pieces_on_any_protocols_port(protocol, port, size):
    raw = logon(protocol, "Zq7wVk9#x")
    messages = stored(port, *(raw[at : at + size] for at in range(0, len(raw), size)))
    assert len(joined(messages)) == len(raw)
    assert not any(b"Zq7wVk9#x"[at : at + 3] in joined(messages) for at in range(7))


def test_a_wrong_body_length_that_cuts_the_password_in_two():
    raw = b"8=FIXT.1.1\x019=5\x0135=A\x01554=Zq7wVk9#x\x0110=000\x01"
    for cut in range(1, len(raw)):
        assert not {b"Zq7", b"9#x"} & {
            joined(stored("lse.fix", raw[:cut], raw[cut:]))[n : n + 3] for n in range(60)
        }


def test_a_protocols_own_escapes_do_not_hide_it():
    codec, secrets = codec_of("burgundy.emapi"), Secrets()
    secrets.add("a=b|c[1]")
    raw = codec.encode("TaxHeartbeatRsp", {"userData": "a=b|c[1]"})
    [message] = stored("burgundy.emapi", raw, secrets=secrets)
    assert set(message.fields["userData"]) == {"*"}
