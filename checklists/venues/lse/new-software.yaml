scope: new_software
mandatory: true
needs: {trading: logged_off}
cases:
  - id: MIT-400
    title: Log on while suspended
    forbids: [reconnecting too fast, too many logon attempts]
    section: 4.5.1
    assisted: true
    needs: {post_trade: logged_off, drop_copy: logged_off}
    note: The case is repeated on each gateway in the profile. The guide has no step 3; its step 4 is judged as no new connection after the refusal. The native gateway may close the line without giving a reason.
    proves: The software stops at a refused logon, shows why, and gets in once the suspension is lifted.
    pitfalls: Automatic reconnection hammers the gateway. On FIX the refusal is numbered 1, which is no sequence error.
    steps:
      - {routine: suspension, with: {gateway: trading, refusal: locked_out}}
      - {do: "Log out, since the recovery channel has the same user.", session: logout, setup: true, only: lse-native}
      - {routine: refused_while_suspended, with: {gateway: recovery, refusal: locked_out}, only: lse-native}
      - {do: "Log on to trading, which recovery depends on.", session: logon, only: lse-native}
      - {routine: recovery_logon, only: lse-native}
      - {routine: recovery_logout, only: lse-native, setup: true}
      - {routine: suspension, with: {gateway: post_trade, refusal: fix_locked_out}, when: $has('post_trade')}
      - {routine: suspension, with: {gateway: drop_copy, refusal: fix_locked_out}, when: $has('drop_copy'), only: lse-fix}

  - id: MIT-500
    title: Change the password
    section: 4.5.2
    needs: {post_trade: logged_off, drop_copy: logged_off}
    note: Beyond the guide's digit, a password needs a letter and a symbol, and holds 14 characters at most. To repeat the case on other gateways, name them in the profile's more_passwords. A rehearsal changes each password back.
    proves: A logon can set a new password, which the next logon must use.
    pitfalls: A new password that breaks the policy is refused, on FIX inside an accepted logon, and the old one stays.
    steps:
      - {routine: password_change, with: {gateway: trading, tested: "True", changed: password_changed}}
      - routine: password_change
        with: {gateway: post_trade, tested: "'post_trade' in more_passwords", changed: fix_password_changed}
      - routine: password_change
        only: lse-fix
        with: {gateway: drop_copy, tested: "'drop_copy' in more_passwords", changed: fix_password_changed}

  - id: MIT-501
    forbids: [late heartbeat, TestRequest unanswered]
    only: lse-fix
    title: Heartbeats
    section: 4.5.3
    assisted: true
    proves: An idle session stays up for minutes on heartbeats alone.
    pitfalls: A firewall that drops quiet connections, or a busy program that sends its heartbeats late.
    steps:
      - routine: quick_logon
      - do: Send nothing for {int(120 * pace)} s, and stay connected.
        wait: 120
        timeout: $heartbeat + 5
        expect:
          all:
            - {message: Heartbeat, count: 3}
            - {message: Heartbeat, count: 3, direction: out}
            - {silence: 120, direction: out}
        record: {Ended: $now()}

  - id: MIT-502
    only: lse-fix
    title: Sequence reset
    section: 4.5.4
    assisted: true
    note: NewSeqNo governs the firm's own numbers, so it is chosen above both counts.
    proves: The firm can move its outgoing number forward, and the gateway follows without asking for a resend.
    pitfalls: The engine sends the reset but goes on counting from the old number, and is logged out.
    steps:
      - routine: quick_logon
      - do: See heartbeats go both ways.
        timeout: $heartbeat + 5
        expect: {all: [{message: Heartbeat, as: beat}, {message: Heartbeat, direction: out}]}
      - do: Send a sequence reset to a higher number.
        send:
          message: SequenceReset
          must: {NewSeqNo: {above: $beat.MsgSeqNum}, GapFillFlag: {not: "Yes"}}
          NewSeqNo: $max(sequence().next_out, sequence().next_in) + 20
        timeout: $heartbeat + 5
        expect:
          - {message: Heartbeat, direction: out, MsgSeqNum: {at_least: $sent.NewSeqNo}}
          - all: [{message: Heartbeat}, {silence: 5, message: [ResendRequest, Reject, Logout]}]
        record: [NewSeqNo, {Ended: $now()}]

  - id: MIT-503
    only: lse-fix
    title: Sequence reset at logon
    section: 4.5.5
    assisted: true
    proves: Both sides can start again from 1 through a logon.
    pitfalls: The logon itself must be numbered 1. Anything missed before the reset is given up.
    steps:
      - routine: quick_logon
      - do: Bring both counts above 10 with test requests.
        setup: true
        send: {message: TestRequest, times: 10, TestReqID: $new_id()}
        expect: {message: Heartbeat, count: 10, TestReqID: {present: true}}
      - do: See heartbeats go both ways, numbered above 10.
        timeout: $heartbeat + 5
        expect: {pattern: heartbeats, MsgSeqNum: {above: 10}}
      - do: Disconnect.
        session: drop
      - do: Log on with both numbers reset to 1.
        session: {action: logon, must: {ResetSeqNumFlag: "Yes", MsgSeqNum: 1}, HeartBtInt: $heartbeat}
        expect: [{message: Logon, ResetSeqNumFlag: "Yes", MsgSeqNum: 1}, {line: up}]
      - do: See heartbeats go both ways on the new count.
        timeout: $heartbeat + 5
        expect: {pattern: heartbeats, MsgSeqNum: {below: 10}}
        record: {Ended: $now()}

  - id: MIT-504
    only: lse-fix
    title: Resend request
    section: 4.5.6
    assisted: true
    note: The first request is for the one report. The sequence reset answers a second, for the rest of the gap, which goes out when the venue next sends something. That can take a heartbeat interval.
    proves: The firm notices a gap, asks for the missing report, and does not count its repeat as a second fill.
    pitfalls: Most engines ask for everything from the gap on. This case wants the first and last numbers equal.
    steps:
      - routine: quick_logon
      - routine: liquidity
      - do: Enter an order that fills whole, and note the number of its report.
        send: {template: limit_order, as: order, Price: $middle}
        expect: {pattern: filled, as: fill}
        record: [OrderID, {MsgSeqNum: $fill.MsgSeqNum}]
      - do: Log out.
        session: logout
        expect: logged_out
      - do: Wind the next incoming number back to {fill.MsgSeqNum}.
        session: {action: set_sequence, next_in: $fill.MsgSeqNum}
      - do: Log on.
        session: {action: logon, HeartBtInt: $heartbeat}
      - do: See the gap asked for and filled.
        timeout: $2 * heartbeat + 5
        expect:
          - {message: ResendRequest, direction: out, BeginSeqNo: $fill.MsgSeqNum, EndSeqNo: $fill.MsgSeqNum}
          - {pattern: filled, for: order, replayed: true, PossDupFlag: "Yes", MsgSeqNum: $fill.MsgSeqNum}
          - {message: SequenceReset, NewSeqNo: {above: $fill.MsgSeqNum}}
          - {state: $row(order).filled == row(order).quantity, means: the blotter counts the fill once}
      - do: See heartbeats go both ways.
        timeout: $heartbeat + 5
        expect: heartbeats
        record: {Ended: $now()}
