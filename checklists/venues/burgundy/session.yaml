title: Session management
section: Session Management
cases:
  - id: SES-1
    title: Connect
    mandatory: true
    needs: {trading: logged_off}
    note: From here on the line must stay up, or the whole certification is failed. The report lists every disconnection.
    proves: The firm's network reaches the test environment.
    pitfalls: A firewall that drops packets silently shows as a time-out, and a wrong port as a refusal.
    steps:
      - do: Open a TCP connection to the gateway.
        session: connect

  - id: SES-2
    title: Log on
    mandatory: true
    continues: SES-1
    needs: {trading: any}
    note: Other EMAPI documents spell these messages TaxLogonReq and TaxLogonRsp. Only the id is on the wire.
    proves: The member, user and password are known to the venue, and the reply sets the heartbeat terms.
    pitfalls: A password with =, |, %, a quote or a bracket in it must be escaped.
    steps:
      - do: Log on over that connection.
        session: {action: logon, must: {member: {present: true}, user: {present: true}, password: {present: true}}}
        expect:
          - {message: TaxLoginRsp, logonAccepted: "True", clientHbtInterval: 15, maxLostHeartbeats: 4}
          - {line: up}
        record: [user, clientHbtInterval, maxLostHeartbeats]

  - id: SES-3
    title: Send heartbeats
    mandatory: true
    note: The guide's prose calls the reply a TaxHeartbeatReq, and its table a TaxHeartbeatRsp. The table is followed.
    proves: The software sends heartbeats unasked at the venue's interval, and each is answered.
    pitfalls: Sending them only when the line is idle. After four are missed the venue logs the user off.
    steps:
      - do: Send a heartbeat with the text Test.
        send: {message: TaxHeartbeatReq, must: {userData: Test}}
        expect: {message: TaxHeartbeatRsp, userData: Test}
      - do: Wait for the next one to go out by itself.
        timeout: $15 * pace + 5
        expect:
          - message: TaxHeartbeatReq
            direction: out
            as: heartbeat
            userData: Test
            check: messages('TaxHeartbeatReq', direction='out')[-1].time - messages('TaxHeartbeatReq', direction='out')[-2].time < 17
            means: our next TaxHeartbeatReq, on the 15 s interval (a rehearsal shortens it)
          - {message: TaxHeartbeatRsp, for: heartbeat, userData: Test}

  - id: SES-4
    title: Change the password
    scope: password
    note: The guide names no reply. A SimpleRsp is assumed. A rehearsal changes the password back afterwards.
    proves: The software can replace its password without leaving the session.
    pitfalls: Storing the new password before the venue has agreed, or not storing it at all.
    steps:
      - do: Change the password to the one that the venue gave you for this test.
        send:
          message: ChangePasswordReq
          newPassword: $new_password()
          must: {memberId: $member, userId: $gateways.trading.user_id, oldPassword: {present: true}, newPassword: {present: true}}
        expect: {message: SimpleRsp, code: Ok}
      - do: Change it back, giving the new password as the old one.
        when: rehearsal
        setup: true
        send: {message: ChangePasswordReq, newPassword: $old_password()}
        expect: {message: SimpleRsp, code: Ok}

  - id: SES-5
    title: Query the firm's own member
    scope: queries
    proves: The software can read the venue's record of its own member.
    pitfalls: Sending a member id. The venue knows the member from the logon.
    steps:
      - do: Ask for the firm's own member.
        send: {message: QueryOwnMemberReq}
        expect: {message: QueryOwnMemberRsp, code: Ok, memberId: $member}
        record: [memberId, fullName]

  - id: SES-6
    title: Query the member's users
    scope: queries
    proves: The software can read a list of users, among them the one that is logged on.
    pitfalls: Reading only the first entry of the array.
    steps:
      - do: Ask for the member's users.
        send: {message: QueryUsersReq}
        expect: {message: QueryUsersRsp, code: Ok, users: [{memberId: $member, userId: $gateways.trading.user_id}]}

  - id: SES-7
    title: Query all members
    scope: queries
    proves: The software can ask for every member, and read the list.
    pitfalls: Sending an empty string for null. In TagWire a null field is left out.
    steps:
      - do: Ask for members, leaving memberId out.
        send: {message: QueryMemberReq, must: {memberId: {absent: true}}}
        expect: {message: QueryMemberRsp, code: Ok, members: [{memberId: $member}, {memberId: $report_counterparty}]}

  - id: SES-8
    title: Log out
    mandatory: true
    proves: The software ends its session in order.
    pitfalls: Closing the socket before the reply has come, which counts as a lost connection.
    steps:
      - do: Log out, and wait for the reply.
        session: {action: logout, as: farewell}
        expect:
          - {message: SimpleRsp, for: farewell, code: Ok}
          - {line: closed, orderly: true}
