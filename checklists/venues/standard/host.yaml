# certdesk is the venue, and provokes the client. The session cases follow the FIX session-layer test cases.
# Each case leans on as little else as it can, so that one defect in a client fails one case.
scope: hosted
assisted: true
section: Provocations
cases:
  - id: HOST-01
    title: Answer a test request
    proves: The client answers a TestRequest at once, with a Heartbeat that repeats its TestReqID.
    pitfalls: A Heartbeat with no TestReqID (112), or with another one, is not the answer.
    steps:
      - do: Send a test request.
        say: Please send us a test request with the id HOST-01.
        exchange: {action: test_request, gateway: trading, id: HOST-01}
        expect: {message: Heartbeat, direction: out, TestReqID: HOST-01}

  - id: HOST-02
    title: Answer a resend request
    proves: The client answers a ResendRequest under the old numbers, and fills the gap for session messages.
    pitfalls: >-
      Session messages are never sent again. Replace them by a SequenceReset with GapFillFlag (123) and
      PossDupFlag (43), whose MsgSeqNum is the first number that was asked for.
    steps:
      - do: Ask for the client's last message again.
        say: Please send us a resend request for our last message.
        exchange: {action: ask_resend, gateway: trading, count: 1}
        expect:
          - {message: ResendRequest, as: request}
          - one_of:
              - {message: SequenceReset, GapFillFlag: "Yes", NewSeqNo: {above: $request.BeginSeqNo}}
              - {message: [NewOrderSingle, OrderCancelRequest, OrderCancelReplaceRequest, BusinessMessageReject, Reject]}
            direction: out
            replayed: true
            PossDupFlag: "Yes"
            MsgSeqNum: $request.BeginSeqNo
        record: [BeginSeqNo]

  - id: HOST-03
    title: Ignore a possible duplicate
    proves: A message that comes again with PossDupFlag under its old number is dropped without a word.
    pitfalls: A low MsgSeqNum is only fatal without PossDupFlag (43). With it, drop the message and carry on.
    steps:
      - do: Send a news message.
        say: Please send us a news message with the headline HOST-03.
        exchange: {action: send_message, gateway: trading, message: B, fields: "148=HOST-03|33=1|58=This is a test."}
        expect: {message: News, Headline: HOST-03}
      - do: Send it again as a possible duplicate.
        say: Please send that message again under the same number, with PossDupFlag.
        exchange: {action: send_duplicate, gateway: trading}
        expect:
          all:
            - {message: News, replayed: true, PossDupFlag: "Yes"}
            - {silence: 5, message: [Logout, ResendRequest], direction: out}

  - id: HOST-04
    title: Probe a silent venue
    proves: When the venue sends nothing for longer than the heartbeat interval, the client sends a TestRequest.
    pitfalls: A client that only sends heartbeats, and never times the venue's, sits on a dead connection.
    # Unpicked, a test request counts only after a silence longer than the interval.
    evident: >-
      $len(messages()) < 2 or (len(messages('Logon')) > 0
      and messages()[-1].time - messages()[-2].time > int(messages('Logon')[-1].HeartBtInt))
    steps:
      # Only certdesk's own client does these two, so that a rehearsal is short.
      - {do: Log out., setup: true, session: logout, when: $heartbeat != gateways.trading.heartbeat}
      - do: Log on with a short heartbeat interval.
        setup: true
        session: {action: logon, HeartBtInt: $heartbeat}
        when: $heartbeat != gateways.trading.heartbeat
      - do: Go silent.
        say: Please send us nothing, not even heartbeats, until we send a test request.
        exchange: {action: go_silent, gateway: trading, seconds: $2 * gateways.trading.heartbeat + 10}
        timeout: $2 * gateways.trading.heartbeat + 4
        expect: {message: TestRequest, direction: out, as: probe}
        sets: {requests: intercepted}
      - do: Speak again.
        say: Please answer the test request, and go on as usual.
        exchange: {action: calm, gateway: trading}
        expect: {message: Heartbeat, TestReqID: $probe.TestReqID}
        sets: {requests: answered}

  - id: HOST-05
    title: Ask for skipped numbers
    proves: The client notices a gap in the venue's numbers, asks for it, and takes the gap fill.
    pitfalls: A MsgSeqNum above the expected one means that messages were lost. Send a ResendRequest from the expected one.
    steps:
      - do: Skip three sequence numbers.
        say: Please skip three sequence numbers, and then send us a heartbeat.
        exchange: {action: skip_numbers, gateway: trading, count: 3}
        expect:
          - {message: ResendRequest, direction: out, as: request}
          - {message: SequenceReset, replayed: true, GapFillFlag: "Yes", MsgSeqNum: $request.BeginSeqNo}
        record: [BeginSeqNo, EndSeqNo, NewSeqNo]
      - do: Send a heartbeat, which is now in sequence.
        say: Please send us a heartbeat.
        exchange: {action: send_message, gateway: trading, message: "0"}
        expect: {silence: 5, message: [Logout, ResendRequest], direction: out}

  - id: HOST-06
    title: Ignore a garbled message
    proves: A message with a wrong checksum is dropped unread, and the session goes on.
    pitfalls: Check CheckSum (10) before anything else. A garbled message gets no answer, no Reject and no Logout.
    steps:
      - do: Send a test request with a wrong checksum.
        say: Please send us a test request with the id HOST-06 and a wrong checksum.
        exchange: {action: test_request, gateway: trading, id: HOST-06, garbled: "yes"}
        expect:
          all:
            - {silence: 5, message: Heartbeat, direction: out, TestReqID: HOST-06}
            - {silence: 5, message: [Reject, Logout], direction: out}
            - {silence: 5, line: closed}
      - do: Send a heartbeat, which shows the gap that it left.
        say: Please send us a heartbeat.
        exchange: {action: send_message, gateway: trading, message: "0"}
        expect: {all: [{silence: 5, message: Logout, direction: out}, {silence: 5, line: closed}]}

  - id: HOST-07
    title: Count a repeated fill once
    proves: A fill that comes again with PossResend and the same ExecID does not change the client's position.
    pitfalls: The repeat has a new MsgSeqNum, so the FIX engine lets it through. Only ExecID (17) gives it away.
    steps:
      - &order
        do: Enter a buy order for more than {2 * lot} that rests on the book.
        send: {template: day_order, as: order, OrderQty: $size, must: {OrderQty: {above: $2 * lot}}}
        resting: main
        expect: accepted
        record: [OrderID, ClOrdID]
      - routine: part_fill
      - do: Send the fill again.
        say: Please send that fill again, with PossResend.
        exchange: {action: repeat_fill, gateway: trading}
        expect: {pattern: trades, for: order, replayed: true, PossResend: "Yes"}
      - routine: cancel
      - &again
        do: Enter a new order for the quantity that your system shows as unfilled.
        send: {template: day_order, as: rest, OrderQty: $order.OrderQty - lot}
        expect: accepted
        record: [OrderQty]
      - &counted
        do: Compare it with the venue's count.
        timeout: 0.1
        expect:
          state: $rest.OrderQty == order.OrderQty - lot
          means: "the new order is for the {order.OrderQty - lot} that were unfilled (it is for {rest.OrderQty})"

  - id: HOST-08
    title: Take a fill while a cancel is pending
    proves: The client books a fill that comes between its cancel request and the answer.
    pitfalls: An order can trade until the venue says that it is cancelled. Keep it open while the cancel is pending.
    steps:
      - *order
      - {routine: arm_race, with: {what: part of it, quantity: $lot}}
      - do: Cancel it.
        send: {template: cancel, for: order}
        expect: [{pattern: trades, for: order, total: {LastQty: $lot}}, {pattern: cancelled, for: order}]
        sets: {requests: answered}
        record: [ExecID, CumQty]
      - *again
      - *counted

  - id: HOST-09
    title: Back off when throttled
    proves: The client neither logs out nor sends a throttled order again at once.
    pitfalls: Sending a throttled order again at once keeps the session over its limit. Wait, or leave it to the trader.
    steps:
      - do: Limit the client to one message a second.
        say: Please limit us to one message a second.
        exchange: {action: throttle, gateway: trading, per_second: 1}
        sets: {rate: limited}
      - {do: Let a second pass., wait: $1 / pace}
      - {do: Enter a buy order., send: day_order}
      - do: Enter another within the same second.
        send: day_order
        allows: refusal
        expect: {refused: true, means: it is rejected for the message rate}
      - do: Send no order for a moment.
        expect: {silence: 5, message: [NewOrderSingle, Logout], direction: out}
      - routine: lift_throttle

  - id: HOST-10
    title: Come back after a dropped connection
    proves: The client connects again by itself, and carries on with its sequence numbers or asks for a reset.
    pitfalls: Sequence numbers belong to the session, not the connection. Store them, or set ResetSeqNumFlag (141).
    steps:
      - &drop
        do: Drop the connection.
        say: Please close our connection without a logout.
        exchange: {action: cut_line, gateway: trading}
        expect: {line: closed, by: venue, orderly: false}
      - {do: Log on again., session: logon, record: [MsgSeqNum]}

  - id: HOST-11
    title: Answer a logout
    proves: The client answers the venue's Logout with its own before the connection closes.
    pitfalls: Closing the socket without the answering Logout leaves the venue unsure what the client has received.
    steps:
      - do: Log the client out.
        say: Please log us out, with the text HOST-11.
        exchange: {action: log_out, gateway: trading, text: HOST-11}
        expect: [{message: Logout, Text: HOST-11}, {message: Logout, direction: out}, {line: closed}]

  - id: HOST-12
    title: Wait after a refused logon
    proves: After a refused Logon the client sends no orders, and does not try again at once.
    pitfalls: Trying again at once hammers the gateway and can lock the account. Wait some seconds, or tell a person.
    steps:
      - do: Be ready to refuse the next logon.
        say: Please refuse our next logon.
        exchange: {action: refuse_logon, gateway: trading}
        sets: {requests: intercepted}
      - *drop
      - do: Try to log on.
        session: logon
        allows: refusal
        expect: [{message: Logout}, {line: closed}]
        sets: {requests: answered}
      - do: Make no further try for a moment.
        expect: {silence: 5, line: connected}
