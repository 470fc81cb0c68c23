id: burgundy
title: Burgundy EMAPI
summary: Subscriptions, a trading day, load and failover
order: 80
guide: Burgundy EMAPI Certification, version 1.0, December 2009
counterparty: Burgundy Market Operations
caveat: >-
  Burgundy's message specification is not public. Every order, quote and event field is provisional, as are
  the header and most message ids, so a real gateway will not understand them until an override file
  corrects them.
simulator: burgundy.emapi
plugin: burgundy.hooks

sign_off:
  source: The guide's Testing Arrangements and Session Management
  unbroken_connection: true
  prerequisites:
    agreement: Send Burgundy the signed Testing Agreement.
    connection_check: Confirm that the firm can reach the test environment.
    exemptions: Agree every case that is left out with Market Operations beforehand.
    notice: Book the test with Market Operations three working days ahead, for a weekday between 8:00 and 16:30.
    passwords: Get the user id and its password, and for SES-4 the new one.
    load_slot: Plan the load test for a Monday, Wednesday or Friday from 14:00 to 15:00 CET, in the Stage environment.

gateways:
  trading: {protocol: burgundy.emapi, label: EMAPI}

instruments:
  ob1: {help: "The guide's OB1. It must take prices from 0.95 to 51, and Market Operations must be able to empty it."}
  ob2: {help: "The guide's OB2. It must take prices from 0.01."}
  main: {help: "An order book in continuous trading, for the failover and for orders of your own."}
  load1: {help: "An order book for the load that the firm sends. Add load2 and so on to spread it.", optional: true}
instrument_fields:
  id: {help: The order book's id on the wire.}
  reference: {type: number, help: A price between the best bid and the best offer.}
  tick: {type: number, default: 0.01, help: The step between prices.}

values:
  report_counterparty: {help: The member for which Market Operations enter the other side of a trade report.}
  load_sender: {default: venue, help: "Who sends the load: venue, firm or both."}
  load_tolerance: {type: number, default: 0.02, help: The share of a stage's orders and trades that may be lacking.}
  load_lag_seconds: {type: number, default: 1, help: "How late an order may be, and how far the orders may fall behind the rate."}
  load_rehearsal_seconds: {type: number, default: 1, help: "How long each stage lasts in a rehearsal, unless the pace is 1."}

derived:
  member: $gateways.trading.member
  # A rehearsal's stages and pauses are cut to these lengths. At a pace of 1 they run in full.
  load_seconds: $3600 if pace == 1 else load_rehearsal_seconds
  pause_seconds: $3600 if pace == 1 else 2

questions:
  password: Does the software change its own password?
  queries: Does the software query members and users?
  information: Does the software take reference data or market data?
  orders: Does the software enter orders and trade reports?
  quotes: Does the software enter quotes as a market maker?

needs: {trading: logged_on}

states:
  private_events:
    assumes: unsubscribed
    free_desk: subscribed
    lost_with: trading
    to: {subscribed: [{routine: subscribe, with: {flow: PrivateEvents, what: the private events}}]}
  system_status:
    assumes: unsubscribed
    lost_with: trading
    to: {subscribed: [{routine: subscribe, with: {flow: SystemStatus, what: the system status}}]}
  system_events:
    assumes: unsubscribed
    lost_with: trading
    to: {subscribed: [{routine: subscribe, with: {flow: SystemEvents, what: the system events}}]}
  whole_market:
    assumes: unsubscribed
    lost_with: trading
    to: {unsubscribed: [{routine: leave_whole_market}]}
  books:
    assumes: open
    to:
      open:
        - each: [ob1, ob2]
          do: Market Operations put {<each>.id} back into continuous trading.
          say: We have finished with {<each>.id}. Please empty it and open it for continuous trading.
          exchange: {action: new_day, instrument: $<each>.id, phase: continuous}

templates:
  order:
    message: OrderInsertReq
    privateOrderId: $new_id()
    orderBook: $main.id
    side: Buy
    quantity: 100
    price: $main.reference - 5 * main.tick
    validity: Session
  update: {label: Update an order, message: OrderUpdateReq, orderId: $it.orderId}
  amend: {label: Change an order's quantity or price, template: update, quantity: $it.quantity, price: $it.price}
  cancel: {label: Cancel an order, message: OrderCancelReq, orderId: $it.orderId}
  cancel_all: {label: Cancel all orders, message: MassUpdateReq}
  trade_report:
    message: TradeReportReq
    privateReportId: $new_id()
    orderBook: $ob1.id
    side: Buy
    quantity: 10000
    price: 10
    counterparty: $report_counterparty
  cancel_report: {label: Cancel a trade report, message: TradeCancelReq, tradeReportId: $it.tradeReportId}
  quote:
    message: QuoteInsertReq
    privateQuoteId: $new_id()
    quotes:
      - {orderBook: $main.id, side: Buy, price: $main.reference - 5 * main.tick, quantity: 100}
      - {orderBook: $main.id, side: Sell, price: $main.reference + 5 * main.tick, quantity: 100}
  cancel_quote: {label: Cancel a quote, message: QuoteInsertReq, privateQuoteId: $new_id(), quotes: [{orderBook: $it.orderBook}]}
  change_quote:
    label: Replace a quote
    template: cancel_quote
    quotes: "$[{'orderBook': it.orderBook, 'side': each.side, 'price': each.price, 'quantity': each.quantity} for each in it.levels]"
  subscribe: {label: Subscribe to a flow, message: TaxSnapshotSubscribeReq, flow: PrivateEvents, requestType: Live}
  unsubscribe: {label: End a subscription, message: TaxRemoveSubscriptionReq, handle: $it.handle}
  replay: {label: Replay a flow, message: TaxReplayReq, flow: PrivateEvents}

cancel: {order: cancel, trade_report: cancel_report, quote: cancel_quote}
amend: {order: amend, quote: change_quote}

patterns:
  subscribed: {message: TaxSnapshotSubscribeRsp, code: Ok, handle: {present: true}}
  order_accepted: {message: OrderInsertRsp, code: Ok, orderId: {present: true}}
  own_order: {message: OrderEventPrivate}
  rests: {all: [order_accepted, {pattern: own_order, orderStatus: Active}]}
  trades_at_once: {all: [order_accepted, own_order, own_trade]}
  own_trade: {message: TradeEventPrivate, tradeId: {present: true}}
  new_state: {message: OrderbookStateChangeEvent, orderBook: $ob1.id}

routines:
  subscribe:
    do: Subscribe to <what>.
    send: {template: subscribe, must: {flow: <flow>, requestType: Live, orderbookFilter: {absent: true}}}
    expect: subscribed
    record: [handle]
  leave_whole_market:
    each: [{flow: PublicOrders, what: orders}, {flow: PublicTrades, what: trades}]
    do: End the subscription to the <what> of every order book.
    send: {message: TaxRemoveSubscriptionReq, handle: "$handle('<flow>')"}
  new_day:
    with: {book: ob1}
    steps:
      do: Market Operations start the day in {<book>.id}, with an empty book in pre-trading.
      say: Please empty {<book>.id} and put it into pre-trading.
      exchange: {action: new_day, instrument: $<book>.id}
      sets: {books: in_use}
      expect: {pattern: new_state, orderBook: $<book>.id, fields: {state: PreTrading}}
  move:
    with: {book: ob1}
    steps:
      do: Market Operations move {<book>.id} into <words>.
      say: Please move {<book>.id} into <words>.
      exchange: {action: phase, instrument: $<book>.id, phase: <phase>}
      expect: {pattern: new_state, orderBook: $<book>.id, fields: {state: <state>}}
  venue_load:
    - do: Get ready to measure <rate> orders a second from the venue.
      when: sends_load('venue')
      setup: true
      perform: {action: announce_load, rate: <rate>, minutes: <minutes>}
    - do: The venue starts the load.
      when: sends_load('venue')
      setup: true
      say: Please start the load of <rate> orders a second for <minutes> minutes.
      exchange: {action: generate_load, rate: <rate>, seconds: "$min(<minutes> * 60, load_seconds)"}
    - do: Keep up with <rate> orders a second for {min(<minutes> * 60, load_seconds)} s.
      when: sends_load('venue')
      timeout: $min(<minutes> * 60, load_seconds) + load_lag_seconds + 30 * pace
      expect:
        state: load_held('venue', <rate>, <minutes>)
        means: every order and trade arrives in time, with no gap
      record: {<rate>/s from the venue: $load_figures()}
  firm_load:
    - do: Send <rate> orders a second for {min(<minutes> * 60, load_seconds)} s.
      when: sends_load('firm')
      perform: {action: send_load, rate: <rate>, minutes: <minutes>}
      timeout: $load_lag_seconds + 1
      expect:
        state: load_held('firm', <rate>, <minutes>)
        means: every order is accepted in time and one in ten trades, with no gap
      record: {<rate>/s from the firm: $load_figures()}
  pause:
    do: Pause for recovery. The guide gives this <minutes> minutes.
    when: sends_load('<sender>')
    wait: $min(<minutes> * 60, pause_seconds)
  schedule:
    - {routine: <sender>_load, with: {rate: 250, minutes: 15}}
    - {routine: pause, with: {sender: <sender>, minutes: 10}}
    - {routine: <sender>_load, with: {rate: 500, minutes: 5}}
    - {routine: pause, with: {sender: <sender>, minutes: 10}}
    - {routine: <sender>_load, with: {rate: 750, minutes: 2}}
    - {routine: pause, with: {sender: <sender>, minutes: 16}}
    - {routine: <sender>_load, with: {rate: 1000, minutes: 2}}

blocks:
  - file: session.yaml
  - file: information.yaml
  - file: trading.yaml
  - file: market_maker.yaml
  - file: technical.yaml
