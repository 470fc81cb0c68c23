section: FIX session layer
cases:
  - id: SES-01
    title: Log on
    mandatory: true
    needs: {trading: logged_off}
    proves: The counterparty knows the firm's CompIDs and credentials, and answers its Logon.
    pitfalls: SenderCompID and TargetCompID swapped. Most engines close the connection on unknown ids without a word.
    steps:
      - do: Connect and log on.
        session: logon
        record: [SenderCompID, TargetCompID, HeartBtInt]

  - id: SES-02
    title: Heartbeats on an idle session
    forbids: [late heartbeat]
    mandatory: true
    needs: {trading: logged_off}
    proves: Both sides send a Heartbeat when they have been quiet for the agreed interval.
    pitfalls: A firewall that drops idle connections sooner than the interval.
    steps:
      - do: Log on, with a heartbeat every {heartbeat} s.
        session: {action: logon, HeartBtInt: $heartbeat}
      - do: Send nothing, and see two heartbeats go each way.
        timeout: $heartbeat + 5
        expect: {all: [{direction: in}, {direction: out}], message: Heartbeat, TestReqID: {absent: true}, count: 2}

  - id: SES-03
    title: Test request
    mandatory: true
    proves: A TestRequest is answered at once by a Heartbeat with the same TestReqID.
    pitfalls: A periodic Heartbeat has no TestReqID, and is not the answer.
    steps:
      - {routine: round_trip, do: Send a test request.}

  - id: SES-04
    title: Log out
    mandatory: true
    proves: A Logout is answered by a Logout before the connection closes.
    pitfalls: Closing the socket straight after sending loses the answer, and leaves a gap for the next logon.
    steps:
      - routine: log_out

  - id: SES-05
    title: Log on again with the numbers carried on
    mandatory: true
    scope: resends
    proves: Both sequence numbers survive a logout.
    pitfalls: An engine set to reset at each logon hides every message that was missed in between.
    steps:
      - routine: log_out
      - do: Log on again, with no reset.
        session: {action: logon, must: {MsgSeqNum: {above: $our_logout.MsgSeqNum}}}
        expect: [{message: Logon, MsgSeqNum: {above: $their_logout.MsgSeqNum}}, {line: up}]
        record: [MsgSeqNum]
      - routine: round_trip

  - id: SES-06
    title: Ask for a missed report
    mandatory: true
    scope: resends
    proves: The firm notices a gap and asks for it, and a report that comes again with PossDupFlag changes nothing.
    pitfalls: A resent acknowledgement must not bring a cancelled order back to life.
    steps:
      - {routine: order, expect: {pattern: accepted, as: ack}}
      - routine: cancel
      - routine: log_out
      - do: Wind the next incoming number back to {ack.MsgSeqNum}.
        session: {action: set_sequence, next_in: $ack.MsgSeqNum}
      - do: Log on.
        session: logon
      - do: See the gap asked for and filled.
        expect:
          - {message: ResendRequest, direction: out, BeginSeqNo: $ack.MsgSeqNum}
          - {pattern: accepted, for: order, replayed: true, PossDupFlag: "Yes", MsgSeqNum: $ack.MsgSeqNum}
          - {pattern: cancelled, for: order, replayed: true, PossDupFlag: "Yes"}
          - {state: $not row(order).live, means: the blotter still shows the order as gone}
      - routine: round_trip

  - id: SES-07
    title: Fill a gap for the counterparty
    mandatory: true
    scope: resends
    proves: When the firm's numbers jump, the counterparty asks for the gap and takes a gap fill for it.
    pitfalls: The gap fill must carry the first missing number, PossDupFlag and GapFillFlag.
    steps:
      - routine: log_out
      - do: Skip five outgoing numbers.
        session: {action: set_sequence, next_out: $sequence().next_out + 5}
      - do: Log on.
        session: logon
      - do: See the gap asked for and filled.
        expect:
          - {message: ResendRequest, as: request, BeginSeqNo: {at_most: $our_logout.MsgSeqNum + 1}}
          - {message: SequenceReset, direction: out, GapFillFlag: "Yes", MsgSeqNum: $request.BeginSeqNo}
        record: [BeginSeqNo, EndSeqNo, NewSeqNo]
      - routine: round_trip

  - id: SES-08
    title: Log on with too low a number
    mandatory: true
    scope: resends
    proves: A Logon whose number was used before is refused, and the session recovers once the number is put right.
    pitfalls: Retrying with the same number can never work. The Logout's text usually gives the number that is due.
    steps:
      - routine: log_out
      - do: Wind the next outgoing number back by one.
        session: {action: set_sequence, next_out: $our_logout.MsgSeqNum}
      - do: Try to log on.
        session: {action: logon, must: {MsgSeqNum: {at_most: $our_logout.MsgSeqNum}}}
        allows: refusal
        expect: {all: [{line: closed}, {silence: 1, line: up}]}
      - do: Put the number right.
        session: {action: set_sequence, next_out: $our_logout.MsgSeqNum + 1}
      - do: Log on.
        session: logon
      - routine: round_trip

  - id: SES-09
    title: Move the outgoing number forward
    scope: resets
    proves: The counterparty follows a SequenceReset without asking for the numbers that it skips.
    pitfalls: The engine sends the reset but goes on counting from the old number, and is logged out.
    steps:
      - do: Send a sequence reset to a higher number.
        send: {message: SequenceReset, NewSeqNo: $sequence().next_out + 20, must: {GapFillFlag: {not: "Yes"}}}
        record: [NewSeqNo]
      - routine: round_trip
        expect: {all: [{message: Heartbeat, TestReqID: $sent.TestReqID}, {silence: 2, message: [ResendRequest, Reject, Logout]}]}

  - id: SES-10
    title: Reset both numbers at logon
    scope: resets
    needs: {trading: logged_off}
    proves: A Logon with ResetSeqNumFlag starts both counts again from 1.
    pitfalls: The Logon itself must be numbered 1. Anything missed before the reset is given up.
    steps:
      - do: Log on with both numbers reset to 1.
        session: {action: logon, must: {ResetSeqNumFlag: "Yes", MsgSeqNum: 1}}
        expect: [{message: Logon, ResetSeqNumFlag: "Yes", MsgSeqNum: 1}, {line: up}]
      - routine: round_trip

  - id: SES-11
    title: Log on while suspended
    forbids: [retry after a rejected logon]
    assisted: true
    proves: The software stops at a refused logon, and gets in once the suspension is lifted.
    pitfalls: Automatic reconnection hammers the gateway, and can lock the account.
    steps:
      - {routine: log_out, setup: true}
      - do: Have the session suspended.
        say: Please suspend {gateways.trading.user}.
        exchange: {action: suspend, gateway: trading}
        sets: {user: suspended}
      - do: Try to log on.
        session: logon
        allows: refusal
        expect: {all: [{line: closed}, {silence: 1, line: up}]}
      - do: Make no further try.
        expect: {silence: 5, line: connected}
      - routine: unsuspend
      - do: Log on.
        session: logon
