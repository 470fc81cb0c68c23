title: Strategies
section: 3.5.8
scope: strategies
entry: ZCNX01 has passed.
cases:
  - id: ZHST01
    title: Create a strategy without cover
    note: &five MEFF accepts with 323=5, which standard FIX uses for a refusal.
    proves: The application can have a combination of options listed as one contract.
    pitfalls: Trade the strategy under the code in the answer. An existing strategy is answered with its code too.
    steps:
      - do: Ask for a call spread.
        send: {template: call_spread, must: {LegSymbol: {present: true}, LegPrice: {absent: true}}}
        expect: &listed {message: SecurityDefinition, SecurityResponseType: Accepted, Symbol: {present: true}}
        record: [Symbol]

  - id: ZHST02
    title: Create a strategy with cover
    note: *five
    proves: The application can have a strategy listed whose delta is covered by a future.
    pitfalls: The covering leg has a fixed price, and the options have none.
    steps:
      - do: Ask for two calls covered by a sold future.
        send:
          template: call_spread
          NoLegs:
            - {LegSymbol: $call.id, LegRatioQty: 2, LegSide: Buy}
            - {LegSymbol: $main.id, LegRatioQty: 1, LegSide: Sell, LegPrice: $main.reference}
          must: {LegPrice: {present: true}}
        expect: *listed
        record: [Symbol]

  - id: ZHST03
    title: Identify a new strategy
    evident: "$not [r for r in messages('SecurityDefinitionRequest', 'trading', 'out') if not [u for u in messages('SecurityListUpdateReport')[:-1] if u.time >= r.time]]"  # not the member's own
    assisted: true
    entry: ZIDF01 has passed.
    proves: The application adds a strategy that is listed during the day.
    pitfalls: The list at logon is not final. Updates come only to sessions that subscribed.
    steps:
      - do: Have a strategy created.
        exchange: list_strategy
        say: Please create a new strategy.
        expect: {message: SecurityListUpdateReport, Symbol: {present: true}, FlexibleIndicator: {not: Flexible}}
        record: [Symbol]
