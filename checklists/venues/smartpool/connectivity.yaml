cases:
  - id: C01.1
    title: Logon with too high a number
    forbids: [retry after a rejected logon]
    section: C01
    proves: A logon that claims a message never sent is refused, and the software stops trying.
    pitfalls: Yesterday's sequence number is the usual cause, and an automatic reconnect repeats it for ever.
    note: The guide gives the logon reject the letter j. A third-party source has l; an override file changes it.
    needs: {trading: logged_off}
    steps:
      - routine: refused_logon
        with:
          do: Log on with a LastMsgSeqNum far beyond the last message received.
          logon: {action: logon, LastMsgSeqNum: $sequence().next_in + 1000000, must: {LastMsgSeqNum: {above: 0}}}
          code: BadSequenceNumber
  - id: C01.2
    title: Logon with an unknown SLE id
    forbids: [retry after a rejected logon]
    section: C01
    proves: A logon under an id that the venue never issued is refused, and the software stops trying.
    pitfalls: The SLE id names the connection. It is not the member code.
    note: No source says which RejCode this brings, so any refusal passes.
    needs: {trading: logged_off}
    steps:
      - routine: refused_logon
        with:
          do: Log on as NOSUCHSLE.
          logon: {action: logon, UserName: NOSUCHSLE, must: {UserName: {not: $gateways.trading.user}}}
          code: {not: Success}
  - id: C01.3
    title: Logon on another SLE's port
    forbids: [retry after a rejected logon]
    section: C01
    scope: several_sles
    proves: Each SLE is tied to its own port, and the software stops trying on the wrong one.
    pitfalls: A copied configuration with the id changed and the port left as it was.
    note: No source says which RejCode this brings, so any refusal passes.
    needs: {trading: logged_off, second: logged_off}
    steps:
      - routine: refused_logon
        with:
          do: Log on as {gateways.trading.user} at the port of {gateways.second.user}.
          gateway: second
          logon: {action: logon, gateway: second, LastMsgSeqNum: 0, must: {UserName: $gateways.trading.user}}
          code: {not: [Success, BadSequenceNumber]}
  - id: C01.4
    title: Logon while already logged on
    forbids: [retry after a rejected logon]
    section: C01
    proves: A second logon under one id is refused, and the first session lives on.
    pitfalls: A standby process that starts while the main one still holds the line.
    note: The guide's table calls the id invalid. It is the same, valid id both times.
    steps:
      - routine: refused_logon
        with:
          do: Log on as {gateways.trading.user} again, over a second line.
          gateway: twin
          logon:
            {action: logon, gateway: twin, LastMsgSeqNum: $sequence().next_in - 1,
             must: {UserName: $gateways.trading.user}}
          code: SessionExists
      - {do: Check that the first session still answers., send: {message: TestRequest}, expect: {message: Heartbeat}}

  - id: C02.1
    title: Start of day
    assisted: true
    section: C02
    proves: A logon with LastMsgSeqNum 0 gets the day's messages from the first, and orders then flow.
    pitfalls: Sending 1 in place of 0 skips the day's first message.
    note: The unsolicited message is the kill of your order, so it comes after the order and not before.
    needs: {trading: logged_off}
    steps:
      - {do: Log on with LastMsgSeqNum 0., session: {action: logon, must: {LastMsgSeqNum: 0}}}
      - {routine: enter}
      - {routine: staff_cancel}
      - {routine: in_sequence}
  - id: C02.2
    title: Log off (1)
    section: C02
    proves: The software ends a session cleanly with an order still in the book.
    pitfalls: Orders outlive the session. Logging off cancels nothing.
    note: &no_logout The guide speaks of a logout message, but no source has one. The session ends when the line closes.
    steps: {routine: log_off}
  - id: C02.3
    title: Restart after logging off
    assisted: true
    section: C02
    continues: C02.2
    proves: Both counts carry over a restart, and the next unsolicited message has the next number.
    pitfalls: LastMsgSeqNum is the last number received, not the next one expected.
    needs: {trading: logged_off}
    steps: [{routine: restart}, {routine: staff_cancel}, {routine: in_sequence}]
  - id: C02.4
    title: Log off (2)
    section: C02
    proves: A restarted session can be ended cleanly again.
    pitfalls: The last number received must be stored before the process stops.
    note: *no_logout
    steps: {routine: log_off}
  - id: C02.5
    title: Restart with a message pending
    assisted: true
    section: C02
    continues: C02.4
    proves: What happened while you were away arrives straight after the logon, and orders then flow.
    pitfalls: The pending message can share a TCP segment with the logon's answer.
    needs: {trading: logged_off}
    steps: {routine: restart_with_pending}
  - id: C02.6
    title: Logged off by the exchange (1)
    assisted: true
    section: C02
    proves: The software notices when the exchange ends the session.
    pitfalls: The closed line is the only notice, so a reader that ignores the end of the stream hangs.
    note: *no_logout
    steps: {routine: logged_off_by_staff}
  - id: C02.7
    title: Restart after the exchange's logoff
    assisted: true
    section: C02
    continues: C02.6
    proves: After a forced logoff, messages flow both ways with the numbers that were due.
    pitfalls: A forced logoff does not reset either count.
    needs: {trading: logged_off}
    steps: [{routine: restart}, {routine: staff_cancel}, {routine: order_flows}]
  - id: C02.8
    title: Logged off by the exchange (2)
    assisted: true
    section: C02
    proves: A second forced logoff is noticed like the first.
    pitfalls: Reconnecting at once spoils the next case, in which the staff act while you are away.
    note: *no_logout
    steps: {routine: logged_off_by_staff}
  - id: C02.9
    title: Forced restart with a message pending
    assisted: true
    section: C02
    continues: C02.8
    proves: Nothing that happens during a forced logoff is lost.
    pitfalls: Clearing the order book on a disconnect leaves the pending kill with no order to match.
    needs: {trading: logged_off}
    steps: {routine: restart_with_pending}

  - id: C03.1
    title: Replay the whole day
    section: C03
    proves: LastMsgSeqNum 0 brings every message of the day again, and none of them counts twice.
    pitfalls: A replayed message has no flag to mark it. A replayed acknowledgement must not revive its order.
    steps:
      - routine: replay
        with: {do: Log on with LastMsgSeqNum 0., logon: {action: logon, must: {LastMsgSeqNum: 0}}}
  - id: C03.2
    title: Replay from a given number
    section: C03
    proves: A replay starts with the message after the one that the logon names.
    pitfalls: To get message n again, log on with n - 1.
    steps:
      - routine: replay
        with:
          do: Log on with LastMsgSeqNum {ack.MsgSeqNum}, that of the order's acknowledgement.
          logon:
            {action: logon, LastMsgSeqNum: $ack.MsgSeqNum, must: {LastMsgSeqNum: {above: 0, below: $order.MsgSeqNum}}}

  - id: C04.1
    title: Receive heartbeats
    section: C04
    proves: An idle session stays up and hears from the gateway at intervals.
    pitfalls: The interval is agreed beforehand and is not in the logon. Heartbeats take no sequence number.
    needs: {trading: logged_off}
    steps:
      - {routine: start}
      - do: Send no orders, and wait for two heartbeats.
        expect: {message: Heartbeat, count: 2}
        timeout: $gateways.trading.heartbeat * pace * 2 + 3
  - id: C04.2
    title: Send a test request
    section: C04
    proves: The gateway answers a test request with a heartbeat at once.
    pitfalls: The answer carries no id, so only its promptness tells it from a periodic heartbeat.
    needs: {trading: logged_off}
    steps:
      - {routine: start}
      - {do: Send a test request., send: {message: TestRequest}, expect: {message: Heartbeat}, timeout: 3}
  - id: C04.3
    title: Answer a test request
    forbids: [TestRequest unanswered]
    assisted: true
    section: C04
    proves: The software answers the gateway's test request with a heartbeat.
    pitfalls: Waiting for the next scheduled heartbeat is too slow, and the gateway hangs up.
    needs: {trading: logged_off}
    steps:
      - {routine: start}
      - do: Have the staff send a test request.
        say: Please send a test request to our SLE {gateways.trading.user}.
        exchange: {action: test_request, gateway: trading}
        expect:
          - {message: TestRequest}
          - message: Heartbeat
            direction: out
            check: $messages('Heartbeat', direction='out')[-1].time - messages('TestRequest')[-1].time <= 3
            means: our Heartbeat within 3 s
