"""A password is planted wherever a venue could quote it, and must be found nowhere afterwards."""

import asyncio
import base64
import os
import re
import stat
from urllib.parse import quote, quote_plus
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.records import GatewayInfo, RunHeader
from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.events import MESSAGE, Event
from protocols.fix.codec import FixCodec, wrap
from tests.support.runs import rehearsal
from tests.support.venue import log_on, real_venue
from tests.support.virtual import virtual
from tui.cli.dispatch import main

PASSWORD = "Zq7/Vk=9+x"
PASSWORDS = st.text("abXY019 /=+%&|[]#é", min_size=3, max_size=5).map(lambda text: f"Zq{text}Vk")


def spellings(password):
    return {password, quote(password, safe=""), quote_plus(password)}


def leaks(password, *contents):
    """JSON reports hold raw messages in base64, and captures and runs hold them as they are."""
    data = b"\n".join(each if isinstance(each, bytes) else each.encode() for each in contents)
    data += b"\n".join(map(base64.b64decode, re.findall(rb'"raw": "([^"]*)"', data)))
    forms = {
        form for text in spellings(password) for form in (text.encode(), text.encode().hex(" ").encode())
    }
    return [form for form in forms if form in data]


def files_in(folder):
    return [path.read_bytes() for path in folder.rglob("*") if path.is_file()]


def everything_shown(run, folder, capsys):
    for format in ("md", "junit", "csv"):
        main(["report", run, "--format", format])
    main(["report", run, "-o", str(folder / "all.zip")])
    with ZipFile(folder / "all.zip") as bundle, ZipFile(bundle.open("report.xlsx")) as book:
        return [*capsys.readouterr(), *map(bundle.read, bundle.namelist()), *map(book.read, book.namelist())]


def replies_quoting(dialect, text):
    """Every message of the venue's, with the text in each of its fields in turn."""
    codec = dialect.codec
    for spec in dialect.dictionary.messages.values():
        for member in spec.fields if spec.sender != "firm" else ():
            if isinstance(codec, FixCodec):
                yield wrap(
                    codec.begin_string, f"35={spec.type}\x01{codec.tags[member.name]}={text}\x01".encode()
                )
            elif not member.members:
                try:
                    yield codec.encode(spec.name, {member.name: text})
                except BadInputError:
                    continue  # a number, or too short a field


@pytest.mark.parametrize("protocol", ["lse.fix", "meff.fix", "lse.native", "meff.binary", "burgundy.emapi"])
@settings(max_examples=4)
@given(password=PASSWORDS, data=st.data())
def test_a_password_in_every_field_of_every_reply(protocol, password, data, tmp_path_factory):
    dialect, folder = load_dialect(protocol), tmp_path_factory.mktemp("run")
    password = password if dialect.codec.textual and "fix" in protocol else password.replace("é", "e")
    logon = dialect.dictionary.with_role("logon", "firm")
    field = next(member.name for member in logon.fields if member.name in dialect.codec.secrets)
    replies = list(replies_quoting(dialect, data.draw(st.sampled_from(sorted(spellings(password))))))
    gateways = {"trading": GatewayInfo(protocol=protocol)}
    header = RunHeader(checklist="own", title="", started=1, rehearsal=True, gateways=gateways, cases=[])
    with Journal.create(header, folder) as journal:
        recorder, shown = Recorder(journal, lambda: 1.0), []
        recorder.listeners.append(shown.extend)
        for direction, raws in (
            ("out", [dialect.codec.encode(logon.name, {field: password})]),
            ("in", replies),
        ):
            messages = (message for raw in raws for message in dialect.codec.framer().feed(raw))
            recorder.record([Event(MESSAGE, 1.0, "trading", direction, message) for message in messages])
        assert len(shown) > len(replies) > 0
        assert not leaks(password, *files_in(folder), str(shown), str(list(journal.events())))


async def quoting_venue(reader, writer):
    """It refuses every logon, and says which password it was given."""
    try:
        password = re.search(rb"\x01554=([^\x01]*)", await reader.readuntil(b"\x0110="))[1]
    except asyncio.IncompleteReadError:  # `check` first only connects
        writer.close()
        return
    head = b"35=5\x0149=FGW\x0156=FIRM1\x0134=1\x0152=20260101-00:00:00\x01"
    writer.write(
        wrap("FIXT.1.1", head + b"58=Bad password %b (%b)\x01" % (password, quote(password).encode()))
    )
    await writer.drain()
    writer.close()


async def test_a_logout_that_quotes_it_reaches_no_run_output_or_report(home, tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("VENUE_PASSWORD", PASSWORD)
    async with (
        real_venue("lse-fix") as venue,
        await asyncio.start_server(quoting_venue, "127.0.0.1", 0) as server,
    ):
        del venue.trading["password"]
        address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        venue.data["gateways"] = {
            "trading": venue.trading | {"addresses": [address], "password_env": "VENUE_PASSWORD"}
        }
        profile = str(venue.store("quoting"))
        await asyncio.to_thread(main, ["check", "--profile", profile])
        await asyncio.to_thread(
            main, ["run", "lse-fix", "MIT-117", "--profile", profile, "--test-environment"]
        )
    printed = "".join(capsys.readouterr())
    assert printed.count("Bad password ****") >= 2, printed
    assert not leaks(PASSWORD, printed, *everything_shown("last", tmp_path, capsys), *files_in(home))


@pytest.mark.parametrize("written", [PASSWORD, f"$'{PASSWORD}'"])
@virtual
async def test_a_password_in_a_step(home, tmp_path, capsys, written):
    path = tmp_path / "own.yaml"
    path.write_text(
        "id: own\ntitle: Own\nextends: lse-fix\ncases:\n"
        "- id: A\n  title: A\n  needs: {trading: logged_off}\n  steps:\n"
        f'  - {{do: "Use {PASSWORD} now.", session: {{action: logon, Password: "{written}"}}}}\n'
    )
    async with rehearsal(load_checklist(str(path))) as desk:
        assert (await desk.run_case("A")).verdict == "failed"
    assert not leaks(PASSWORD, *everything_shown("last", tmp_path, capsys), *files_in(home))
    assert main(["verify", "last"]) == 0


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such rights")
@pytest.mark.parametrize("made_by_an_older_release", [False, True])
@virtual
async def test_only_the_owner_may_read_what_is_stored(home, made_by_an_older_release):
    if made_by_an_older_release:
        (home / "runs").mkdir(0o755, parents=True)
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        await log_on(desk, NewPassword="Changed-77")
        kept = [path for path in (home, *home.rglob("*")) if path.is_dir() or path.stat().st_size]
        modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in kept}
    assert "sessions.sqlite" in modes
    assert {name: oct(mode) for name, mode in modes.items() if mode & 0o077} == {}
