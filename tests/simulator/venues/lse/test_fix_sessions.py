import pytest

from tests.support.lse_firm import column, order_fields

TRADING = {"gateway": "trading"}


@pytest.mark.parametrize(
    ("action", "arguments", "status"),
    [("suspend", {}, "AccountLocked"), ("set_password", {"password": "Another-1"}, "PasswordExpired")],
)
async def test_a_refused_logon_is_numbered_1_and_not_counted(lse, trader, action, arguments, status):
    await trader.logout()
    numbers = await lse.act("sequence", TRADING)
    await lse.act(action, TRADING | arguments)
    assert column(await trader.logon(), "SessionStatus", "MsgSeqNum") == [(status, "1")]
    assert await lse.act("sequence", TRADING) == numbers == trader.connection.session.snapshot()


async def test_suspension_ends_a_session_until_it_is_lifted(lse, trader):
    await lse.act("suspend", TRADING)
    assert column(await trader.news(), "SessionStatus") == ["AccountLocked"]
    await lse.act("unsuspend", TRADING)
    assert "Active" in column(await trader.logon(), "SessionStatus")


@pytest.mark.parametrize("ids", [{"sender_comp_id": "NOBODY"}, {"target_comp_id": "PTGW"}, {}])
async def test_a_stranger_or_a_second_session_is_closed_on_in_silence(trader, lse_firm, ids):
    other = lse_firm(**ids)
    assert await other.logon() == []
    assert not other.connection.up
    assert column(await trader.order(), "ExecType") == ["New"]


@pytest.mark.parametrize(("new", "status"), [("Changed-22", "Active"), ("nodigits!", "NewPasswordRefused")])
async def test_a_new_password_must_meet_the_policy(lse, lse_firm, new, status):
    firm = lse_firm()
    assert column(await firm.logon(NewPassword=new), "SessionStatus") == [status]
    assert column(await firm.logout(), "SessionStatus") == ["LogoutComplete"]
    assert column(await firm.logon(Password=new), "name") == ["Logon" if status == "Active" else "Logout"]


async def test_orders_expire_with_the_session_and_are_told_after_the_next_logon(lse, trader):
    [new] = await trader.order()
    await lse.act("cut_line", TRADING)
    await trader.until(lambda: not trader.connection.up)
    _, report = await trader.logon()
    assert (report["OrderID"], report["ExecType"]) == (new["OrderID"], "Expired")


async def test_a_number_that_is_too_low_is_refused_and_a_reset_mends_it(lse, lse_firm):
    await lse.act("set_sequence", TRADING | {"next_in": 40})
    firm = lse_firm()
    [logout] = await firm.logon()
    assert logout["SessionStatus"] == "SessionFailure"
    assert "expecting 40" in logout["Text"]
    assert column(await firm.logon(ResetSeqNumFlag="Y"), "MsgSeqNum", "ResetSeqNumFlag") == [("1", "Yes")]


async def test_a_fresh_client_joins_a_used_simulator(lse, trader, lse_firm):
    await trader.order(price="101")
    await trader.logout()
    fresh = lse_firm()
    fresh.connection.session.restore(await lse.act("sequence", TRADING))
    assert column(await fresh.logon(), "name") == ["Logon"]


async def test_one_message_is_resent_and_the_session_messages_after_it_are_skipped(trader):
    [fill] = await trader.order(price="101")
    await trader.logout()
    trader.connection.set_sequence(next_in=int(fill["MsgSeqNum"]))
    logon, again, skip = await trader.logon() + await trader.news()
    assert (again["ExecID"], again["PossDupFlag"]) == (fill["ExecID"], "Yes")
    assert skip["GapFillFlag"] == "Yes"
    assert int(skip["NewSeqNo"]) > int(logon["MsgSeqNum"])
    assert column(await trader.order(), "ExecType") == ["New"]


async def test_a_lost_message_is_recovered_and_a_repeated_one_is_marked(lse, trader):
    await lse.act("lose_messages", TRADING | {"count": 1})
    resent, *_ = await trader.order() + await trader.news()
    assert (resent["ExecType"], resent["PossDupFlag"]) == ("New", "Yes")
    await lse.act("repeat_messages", TRADING | {"count": 1})
    assert column(await trader.news(), "ExecID", "PossResend") == [(resent["ExecID"], "Yes")]


async def test_a_failover_moves_the_session_to_the_other_address_and_back(lse, trader):
    primary, secondary = trader.connection.settings.addresses
    for address in (secondary, primary):
        before = (await lse.act("sequence", TRADING))["next_in"]
        await lse.act("fail_over", TRADING)
        await trader.until(lambda: not trader.connection.up)
        logon, *_ = await trader.logon() + await trader.news()
        assert (trader.connection.address, int(logon["MsgSeqNum"])) == (address, before + 5000)
        assert column(await trader.order(price="101"), "ExecType") == ["Trade"]


async def test_the_throttle_refuses_what_is_over_the_limit(lse, trader):
    await lse.act("throttle", TRADING | {"per_second": 2})
    for _ in range(3):
        trader.connection.send("NewOrderSingle", order_fields())
    assert column(await trader.news(), "Text") == [None, None, "Message rate exceeded"]


async def test_garbage_in_a_session_is_passed_over(trader):
    trader.connection.send_raw(b"\x00\xff GET / 8=FIXT.1.1\x019=5\x0135=D\x0110=000\x01")
    assert column(await trader.order(), "ExecType") == ["New"]


async def test_a_second_logon_is_rejected_and_the_session_stays(trader):
    answers = await trader.ask("Logon", trader.connection.session.logon_fields())
    assert column(answers, "name", "RefMsgType") == [("Reject", "A")]
    assert trader.connection.up


async def test_an_issued_password_must_be_changed_at_the_first_logon(lse, lse_firm):
    await lse.act("issue_password", {"gateway": "trading"})
    firm = lse_firm()
    for fields in ({}, {"NewPassword": "weak"}):
        assert column(await firm.logon(**fields), "name", "SessionStatus") == [("Logout", "PasswordExpired")]
    await lse.act("set_sequence", {"gateway": "trading", "next_in": 1})
    assert column(await lse_firm().logon(NewPassword="Changed-22"), "SessionStatus") == ["Active"]
    assert lse.gateway("trading").user.password == "Changed-22"
