"""Where passwords come from, and that a changed one is never lost."""

import asyncio
import threading

import keyring
import pytest

from checklists.runner.sessions import password_store
from protocols.errors import LineError, StorageError
from tests.support.venue import log_on, notices, real_venue
from tests.support.virtual import until, virtual

NEW = "Fresh-pass-9"


@pytest.fixture(autouse=True)
def quick_seals(monkeypatch):
    monkeypatch.setattr(password_store, "_ROUNDS", 10)


@pytest.fixture
def ring(monkeypatch):
    kept = {}
    monkeypatch.setattr(keyring, "get_password", lambda service, user: kept.get(user))
    monkeypatch.setattr(keyring, "set_password", lambda service, user, secret: kept.update({user: secret}))
    return kept


def from_environment(venue, monkeypatch):
    old = venue.trading.pop("password")
    venue.data["gateways"].get("recovery", {}).pop("password", None)
    venue.trading.update(password_env="OLD", new_password_env="NEW")
    monkeypatch.setenv("OLD", old)
    monkeypatch.setenv("NEW", NEW)
    return old


def lose_the_line_at(venue, field, *, taken):
    """The venue never answers the message that has this field, whether or not it acts on it."""
    gateway = venue.exchange.gateway("trading")

    def receive(connection, message):
        if message.get(field):
            del gateway.receive
            connection.write = lambda data: None
            if taken:
                gateway.receive(connection, message)
            connection.abort()
        else:
            type(gateway).receive(gateway, connection, message)

    gateway.receive = receive


CHANGES = [
    ("lse-fix", "MIT-500", "NewPassword"),
    ("lse-native", "MIT-500", "NewPassword"),
    ("burgundy", "SES-4", "newPassword"),
]


@pytest.mark.parametrize(("checklist", "case", "field"), CHANGES)
@pytest.mark.parametrize("taken", [True, False])
@virtual
async def test_a_change_with_no_answer_survives_a_restart_and_a_stale_variable(
    checklist, case, field, taken, monkeypatch, home
):
    async with real_venue(checklist) as venue:
        old = from_environment(venue, monkeypatch)
        lose_the_line_at(venue, field, taken=taken)
        async with venue.desk(attended=False) as desk:
            assert (await desk.run_case(case)).verdict == "failed"
        assert venue.exchange.gateway("trading").user.password == (NEW if taken else old)
        if not taken:
            async with venue.desk() as desk:
                assert not await log_on(desk)
                await until(lambda: "the other password is tried next" in notices(desk))
        for _ in range(2):
            async with venue.desk() as desk:
                assert await log_on(desk)
    stored = b"".join(path.read_bytes() for path in home.rglob("*") if path.is_file())
    assert NEW.encode() not in stored
    assert old.encode() not in stored


@virtual
async def test_after_a_change_either_password_will_do_and_a_reset_is_explained(monkeypatch):
    async with real_venue("lse-fix") as venue:
        old = from_environment(venue, monkeypatch)
        async with venue.desk(attended=False) as desk:
            assert (await desk.run_case("MIT-500")).verdict == "passed"
        for given in (NEW, old):
            monkeypatch.setenv("OLD", given)
            async with venue.desk() as desk:
                assert await log_on(desk)
        await venue.staff("set_password", gateway="trading", password=old)
        async with venue.desk() as desk:
            assert not await log_on(desk)
            assert "not the one in OLD" in desk.gateways.advice["trading"]
            await desk.gateways.passwords.replace("trading", old)
        async with venue.desk() as desk:
            assert await log_on(desk)


@pytest.mark.parametrize(("checklist", "case"), [change[:2] for change in CHANGES[:2]])
@virtual
async def test_a_new_password_that_is_refused_leaves_the_old_one_in_use(checklist, case, monkeypatch):
    async with real_venue(checklist) as venue:
        from_environment(venue, monkeypatch)
        monkeypatch.setenv("NEW", "x")
        async with venue.desk(attended=False) as desk:
            assert (await desk.run_case(case)).verdict == "failed"
        async with venue.desk() as desk:
            assert await log_on(desk)


@virtual
async def test_a_change_refused_in_the_middle_of_a_session_leaves_the_old_one_in_use():
    async with real_venue("burgundy") as venue:
        async with venue.desk() as desk:
            await log_on(desk)
            desk.gateways.send("trading", "ChangePasswordReq", {"oldPassword": "wrong", "newPassword": NEW})
            await asyncio.sleep(1)
        async with venue.desk() as desk:
            assert await log_on(desk)


@virtual
async def test_a_change_that_cannot_be_kept_is_not_sent(monkeypatch, home):
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        (home / "passwords").write_text("in the way")
        with pytest.raises(StorageError, match="not changed"):
            await log_on(desk, NewPassword=NEW)
        assert await log_on(desk)
        assert venue.exchange.gateway("trading").user.password == venue.trading["password"]


@virtual
async def test_the_keyring_gives_the_password_and_gets_the_changed_one(ring):
    async with real_venue("lse-fix") as venue:
        password = venue.trading.pop("password")
        async with venue.desk() as desk:
            assert (await desk.gateways.passwords.replace("trading", password))[0]
        async with venue.desk() as desk:
            assert await log_on(desk, NewPassword=NEW)
    assert list(ring.values()) == [NEW]


@virtual
async def test_with_no_keyring_a_person_is_asked_and_asked_again_after_a_slip():
    async with real_venue("lse-fix") as venue:
        answers = [venue.trading.pop("password"), "a slip"]

        async def prompt(question):
            return answers.pop()

        async with venue.desk() as desk:
            with pytest.raises(LineError, match="password_env"):
                await log_on(desk)
            desk.gateways.passwords.prompt = prompt
            assert [await log_on(desk), await log_on(desk)] == [False, True]
            assert not (await desk.gateways.passwords.replace("trading", "x"))[0]


@virtual
async def test_a_new_password_is_typed_twice():
    answers = [NEW, NEW, NEW, "A-slip-1"]

    async def prompt(question):
        return answers.pop()

    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        desk.gateways.passwords.prompt = prompt
        assert (await desk.run_case("MIT-500")).verdict == "passed"
        assert venue.exchange.gateway("trading").user.password == NEW


async def test_a_keyring_that_hangs_holds_up_nothing_else(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(keyring, "get_password", lambda *_: released.wait())
    monkeypatch.setattr(password_store, "KEYRING_SECONDS", 0.05)
    looking = asyncio.create_task(password_store.from_keyring("someone"))
    await asyncio.sleep(0)
    assert not looking.done()
    assert await looking == ""
    released.set()
