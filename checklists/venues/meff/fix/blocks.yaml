title: Block trades
section: 3.5.5
mandatory: true
scope: blocks
entry: ZCNX01 has passed.
note: >-
  The values of tag 574 are in MEFF's code tables, which are not public. Ours are provisional; an override file corrects
  them. MEFF may ask for a flexible contract or a strategy too. Give it as main in the profile and run the case again.
cases:
  - id: ZBLK01
    title: Learn of a block trade that awaits acceptance
    assisted: true
    proves: The application notices a block trade that somebody else has entered in the member's name.
    pitfalls: It is not yet a trade. Tag 574 tells whose acceptance is awaited.
    steps: [{routine: block_arrives}]

  - id: ZBLK02
    title: Accept or decline a block trade
    assisted: true
    entry: ZBLK01 has passed.
    continues: ZBLK01
    proves: The application can answer a block trade, and sees the answer take effect.
    pitfalls: Name the trade by MEFF's id. Acceptance only passes it on to Market Supervision.
    steps:
      - do: Accept the block trade (856=2), or edit the message to decline it (856=3).
        send: {template: block_answer, for: block, must: {TradeReportType: [Accept, Decline]}}
        expect:
          message: TradeCaptureReport
          for: block
          MatchType: "$['AwaitingSupervision', 'Registered'] if sent.TradeReportType == 'Accept' else 'Declined'"
        record: [MatchType]

  - id: ZBLK03
    title: Learn of Market Supervision's decision
    assisted: true
    entry: ZBLK02 has passed.
    proves: The application books a block trade only once Market Supervision registers it.
    pitfalls: A trade that both parties have accepted can still be refused.
    steps:
      - routine: block_arrives
      - do: Accept it.
        send: {template: block_answer, for: block, must: {TradeReportType: Accept}}
        expect: {message: TradeCaptureReport, for: block, MatchType: AwaitingSupervision}
      - do: Have Market Supervision decide.
        exchange: {action: decide_block, trade_id: $block.TradeID}
        say: Please register or refuse block trade {block.TradeID}.
        expect: {message: TradeCaptureReport, for: block, MatchType: [Registered, Refused]}
        record: [MatchType]

  - id: ZBLK04
    title: Enter a block trade
    assisted: true
    proves: The application can enter a block trade and follow it to its outcome.
    pitfalls: Both sides go in one message. Several reports come for the one trade, and only the last says whether it stands.
    steps: [{routine: own_block, with: {what: in a listed contract}}]

  - id: ZBLK05
    title: Enter a block trade in a flexible contract or a strategy
    assisted: true
    mandatory: false
    note: >-
      Both kinds are entered unless flexible_blocks or strategy_blocks is N in the profile. The way to describe a
      flexible contract, and the values of tag 574, are provisional.
    proves: The application can enter block trades in contracts that are not listed in advance.
    pitfalls: A flexible contract has no code until MEFF answers, so the message describes it by its terms.
    steps:
      - routine: own_block
        when: str(flexible_blocks) in yes
        with:
          what: in a future with an expiry of its own
          must: {TradeReportType: Submit, FlexibleIndicator: Flexible}
          fields: {Symbol: "[N/A]", SecurityID: $main.underlying, SecurityType: Future, MaturityDate: "$now(days=45)"}
      - do: Have a call spread listed.
        when: str(strategy_blocks) in yes
        setup: true
        send: call_spread
        expect: {message: SecurityDefinition, as: strategy, SecurityResponseType: Accepted}
      - routine: own_block
        when: str(strategy_blocks) in yes
        with:
          what: in a strategy
          fields: {Symbol: $strategy.Symbol, LastPx: $call.reference - higher_call.reference}

  - id: ZBLK06
    title: Identify a new flexible contract
    evident: "$not [r for r in messages('TradeCaptureReport', 'trading', 'out') if r.get('FlexibleIndicator') == 'Flexible' and not [u for u in messages('SecurityListUpdateReport')[:-1] if u.time >= r.time]]"  # not listed for the member's own block
    assisted: true
    mandatory: false
    entry: ZIDF01 has passed.
    note: The guide's step speaks of a strategy, and its title of a flexible contract. This follows the title; ZHST03 has the strategy.
    proves: The application adds a flexible contract that is listed during the day.
    pitfalls: The list at logon is not final. Updates come only to sessions that subscribed.
    steps:
      - do: Have a flexible contract created.
        exchange: list_flexible
        say: Please create a new flexible contract.
        expect: {message: SecurityListUpdateReport, Symbol: {present: true}, FlexibleIndicator: {optional: Flexible}, LegSymbol: {absent: true}}
        record: [Symbol]
