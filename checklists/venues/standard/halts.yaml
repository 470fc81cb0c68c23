section: RTS 7 Article 9, suspended instruments and resumption of trading
assisted: true
cases:
  - id: HLT-01
    title: Order in a suspended instrument
    mandatory: true
    proves: Orders are rejected while an instrument is suspended, and taken again afterwards.
    pitfalls: Software that sends a rejected order again at once floods the counterparty until the suspension ends.
    steps:
      - do: Have {main.id} suspended.
        say: Please suspend {main.id}, so that it takes no orders.
        exchange: {action: suspend_instrument, instrument: $main.id}
        sets: {instrument: stopped}
      - do: Enter an order.
        send: day_order
        expect: refused
        record: [ClOrdID, OrdRejReason, Text]
      - routine: resume
      - {routine: order, with: {what: another order}}

  - id: HLT-02
    title: Cancel during a halt
    proves: The firm can pull an order while its instrument is halted.
    pitfalls: An order that is left on the book trades at the reopening, whatever the news was.
    steps: [{routine: order}, {routine: halt}, {routine: cancel}, {routine: resume, setup: true}]

  - id: HLT-03
    title: Order that waits through a halt
    proves: An order stays live through a halt, and trades once trading resumes.
    pitfalls: A halt sends no report on the order. Treating it as cancelled leaves the later fill with no order.
    steps: [{routine: order}, {routine: halt}, {routine: resume}, {routine: fill}]

  - id: HLT-04
    title: Halt and resumption announced
    scope: market_data
    proves: A subscriber to an instrument's status learns of its halt and of its resumption.
    pitfalls: Nothing comes without a subscription, and a subscription ends with its connection.
    steps:
      - do: Subscribe to the status of {main.id}.
        send: {message: SecurityStatusRequest, as: subscription, SecurityStatusReqID: $new_id(), Symbol: $main.id, must: {SubscriptionRequestType: 1}}
        expect: {message: SecurityStatus, Symbol: $main.id}
        record: [SecurityTradingStatus]
      - routine: halt
        expect: {message: SecurityStatus, Symbol: $main.id, SecurityStatusReqID: &ours {optional: $subscription.SecurityStatusReqID}, SecurityTradingStatus: TradingHalt}
      - routine: resume
        expect: {message: SecurityStatus, Symbol: $main.id, SecurityStatusReqID: *ours, SecurityTradingStatus: [Resume, ReadyToTrade]}
      - do: End the subscription.
        setup: true
        send: {message: SecurityStatusRequest, SecurityStatusReqID: $subscription.SecurityStatusReqID, Symbol: $main.id, SubscriptionRequestType: 2}
