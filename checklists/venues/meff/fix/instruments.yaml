title: Instrument definition
section: 3.5.2
mandatory: true
cases:
  - id: ZIDF01
    title: Receive the current contracts
    needs: {trading: logged_off}
    note: >-
      The guide calls message y a request; it is the list. The logon tag that subscribes is provisional.
      With subscriptions empty in the profile, the tester confirms the firm's other source.
    proves: The application gets the definition and the status of the contracts when it logs on.
    pitfalls: The list can come in several parts, and each contract's status is a message of its own.
    steps:
      - do: Log on, subscribing to all contracts and their updates.
        when: subscribed
        session: {action: logon, must: {AutoSubscriptionsID: {present: true}}}
        expect:
          - message: Logon
          - all:
              - {message: SecurityList, Symbol: $main.id}
              - {message: SecurityStatus, Symbol: $main.id, SecurityTradingStatus: {present: true}}
        timeout: 60
      - do: Load the contracts from the firm's other source.
        when: not subscribed
        confirm: Does the application show the current contracts and their status?

  - id: ZIDF02
    title: Identify a change in contract status
    assisted: true
    entry: ZIDF01 has passed, with implied subscriptions in the logon.
    note: With subscriptions empty in the profile, the tester confirms the firm's other source.
    proves: The application learns that a contract has stopped trading, and why.
    pitfalls: A halt leaves orders on the book. Tag 326 gives the state and tag 327 the reason.
    steps:
      - do: Have the contract halted, and see it announced.
        when: subscribed
        exchange: &halt {action: halt, instrument: $main.id}
        say: &say Please halt {main.id}.
        sets: {contract: halted}
        expect: {message: SecurityStatus, Symbol: $main.id, SecurityTradingStatus: {present: true, not: Tradable}, HaltReason: {present: true}}
        record: [SecurityTradingStatus, HaltReason]
      - {do: Have the contract halted., when: not subscribed, exchange: *halt, say: *say, sets: {contract: halted}}
      - do: Find the change in the firm's other source.
        when: not subscribed
        confirm: Did the firm's other source show that {main.id} is halted?
