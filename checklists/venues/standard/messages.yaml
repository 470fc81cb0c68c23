# The messages, replies and short runs of steps that the standard cases are made of.
# A reply's echoes and quantities are checked for every message, so the patterns name only what kind of reply is due.
templates:
  order:
    message: NewOrderSingle
    label: Limit order
    ClOrdID: $new_id()
    HandlInst: $if_defined('NewOrderSingle', 'HandlInst', 1)
    Symbol: $main.id
    Side: Buy
    OrderQty: $size
    OrdType: Limit
    Price: $passive_buy
    TimeInForce: $if_defined('NewOrderSingle', 'TimeInForce', usual_time_in_force())
    TransactTime: $if_defined('NewOrderSingle', 'TransactTime', now())
  day_order:
    template: order
    label: Day limit order
    must: {OrdType: Limit, TimeInForce: {optional: $usual_time_in_force()}}
  market_order: {template: order, label: Market order, must: {OrdType: Market}, Price: ""}
  cancel:
    message: OrderCancelRequest
    label: Cancel an order
    ClOrdID: $new_id()
    OrigClOrdID: $it.ClOrdID
    OrderID: $if_defined('OrderCancelRequest', 'OrderID', it.get('OrderID'))
    Symbol: $if_defined('OrderCancelRequest', 'Symbol', it.Symbol)
    Side: $if_defined('OrderCancelRequest', 'Side', it.Side)
    OrderQty: $if_defined('OrderCancelRequest', 'OrderQty', it.OrderQty)
    TransactTime: $if_defined('OrderCancelRequest', 'TransactTime', now())
  amend:
    message: OrderCancelReplaceRequest
    label: Amend an order
    ClOrdID: $new_id()
    OrigClOrdID: $it.ClOrdID
    OrderID: $if_defined('OrderCancelReplaceRequest', 'OrderID', it.get('OrderID'))
    HandlInst: $if_defined('OrderCancelReplaceRequest', 'HandlInst', 1)
    Symbol: $if_defined('OrderCancelReplaceRequest', 'Symbol', it.Symbol)
    Side: $if_defined('OrderCancelReplaceRequest', 'Side', it.Side)
    OrderQty: $it.OrderQty
    OrdType: $if_defined('OrderCancelReplaceRequest', 'OrdType', it.OrdType)
    Price: $it.get('Price') if 'Price' in entered(it) else ''
    StopPx: $it.get('StopPx')
    TimeInForce: $if_defined('OrderCancelReplaceRequest', 'TimeInForce', it.get('TimeInForce'))
    ExpireTime: $entered(it).get('ExpireTime')
    ExpireDate: $entered(it).get('ExpireDate')
    TransactTime: $if_defined('OrderCancelReplaceRequest', 'TransactTime', now())
  no_such_order: {ClOrdID: $new_id(), OrigClOrdID: NEVERSENT, Symbol: $main.id}
  status_request:
    message: OrderStatusRequest
    label: Ask for an order's status
    ClOrdID: $it.ClOrdID
    OrderID: $if_defined('OrderStatusRequest', 'OrderID', it.get('OrderID'))
    Symbol: $if_defined('OrderStatusRequest', 'Symbol', it.Symbol)
    Side: $if_defined('OrderStatusRequest', 'Side', it.Side)
  test_request: {message: TestRequest, TestReqID: $new_id()}
  quote:
    message: Quote
    label: Two-sided quote
    QuoteID: $new_id()
    QuoteResponseLevel: $if_defined('Quote', 'QuoteResponseLevel', 2)
    Symbol: $main.id
    BidPx: $passive_buy
    BidSize: $lot
    OfferPx: $passive_sell
    OfferSize: $lot
  amend_quote:
    template: quote
    label: Replace a quote
    Symbol: $it.Symbol
    BidPx: $it.get('BidPx')
    BidSize: $it.get('BidSize')
    OfferPx: $it.get('OfferPx')
    OfferSize: $it.get('OfferSize')
  cancel_quote:
    message: QuoteCancel
    label: Cancel a quote
    QuoteID: $new_id()
    QuoteCancelType: 1
    QuoteResponseLevel: $if_defined('QuoteCancel', 'QuoteResponseLevel', 2)
    NoQuoteEntries: [{Symbol: $it.Symbol}]
  snapshot_request:
    message: MarketDataRequest
    label: Ask for a snapshot of the book
    MDReqID: $new_id()
    MarketDepth: 0
    NoMDEntryTypes: [{MDEntryType: Bid}, {MDEntryType: Offer}]
    NoRelatedSym: [{Symbol: $main.id}]
    must: {SubscriptionRequestType: 0}
  subscription: {MDUpdateType: 1, must: {SubscriptionRequestType: 1}}

patterns:
  accepted: {message: ExecutionReport, ExecType: New}
  trades: {message: ExecutionReport, ExecType: Trade}
  filled: {pattern: trades, last: {OrdStatus: Filled}}
  cancelled: {message: ExecutionReport, ExecType: Canceled}
  lapsed: {message: ExecutionReport, ExecType: [Canceled, Expired]}
  replaced: {message: ExecutionReport, ExecType: Replaced}
  restated: {message: ExecutionReport, ExecType: [Restated, Replaced]}
  busted: {message: ExecutionReport, ExecType: TradeCancel}
  corrected: {message: ExecutionReport, ExecType: TradeCorrect}
  status: {message: ExecutionReport, ExecType: OrderStatus}
  # A counterparty may refuse at the order, business or session level.
  refused: {refused: true, means: "a reject of any kind"}
  cancel_rejected: {message: OrderCancelReject, CxlRejResponseTo: 1, means: an OrderCancelReject for the cancel}
  amend_rejected: {message: OrderCancelReject, CxlRejResponseTo: 2, means: an OrderCancelReject for the amendment}
  quote_answer: {message: [QuoteStatusReport, MassQuoteAcknowledgement]}
  quote_accepted: {pattern: quote_answer, refused: false, means: an answer that accepts it}
  snapshot: {message: MarketDataSnapshotFullRefresh, Symbol: $main.id}
  book_update: {message: [MarketDataIncrementalRefresh, MarketDataSnapshotFullRefresh], for: any}

routines:
  order:
    with: {as: order, what: a buy order that rests on the book}
    steps:
      - do: Enter <what>.
        send: {template: day_order, as: <as>}
        resting: main
        expect: accepted
        record: [OrderID, ClOrdID]
  own_offer:
    with: {quantity: size}
    steps:
      - do: Rest a sell order to trade against.
        setup: true
        send: {template: order, Side: Sell, Price: $main.reference, OrderQty: $<quantity>}
        resting: main
        expect: accepted
  part_fill:
    - do: Have {lot} of it filled.
      say: Please fill {lot} of our order {order.OrderID} in {order.Symbol}.
      exchange: {action: trade_against, order_id: $order.OrderID, quantity: $lot}
      expect: {pattern: trades, for: order, as: fill, total: {LastQty: $lot}}
      record: [ExecID, LastQty, LastPx]
  fill:
    with: {what: it}
    steps:
      - do: Have <what> filled.
        say: Please fill all that is open of our order {order.OrderID} in {order.Symbol}.
        exchange: {action: trade_against, order_id: $order.OrderID}
        expect: {pattern: filled, for: order, as: fill}
        record: [ExecID, LastQty, LastPx]
  cancel:
    - do: Cancel it.
      send: {template: cancel, for: order}
      expect: {pattern: cancelled, for: order}
      record: [OrderID, ClOrdID]
  amend:
    with: {change: {OrderQty: $it.OrderQty + lot}, must: {OrderQty: {above: $order.OrderQty}}, do: Raise its quantity.}
    steps:
      - do: <do>
        send: {template: amend, for: order, fields: <change>, must: <must>}
        expect: {pattern: replaced, for: order}
        record: [OrderID, ClOrdID]
  ask_status:
    - do: Ask for its status.
      send: {template: status_request, for: order}
      expect: {pattern: status, for: order, OrdStatus: <status>}
      record: [OrdStatus, CumQty, LeavesQty]
  still_live:
    - do: Check that the order is still live.
      expect: {state: $row(order).live, means: the blotter shows the order as live}
  # The staff's part in a race: they let the order trade between a request's arrival and its answer.
  arm_race:
    - do: Have the staff stand by to fill <what> ahead of the next request.
      say: When our next request for order {order.OrderID} arrives, please fill <what> before you answer.
      exchange: {action: fill_before_cancel, gateway: trading, quantity: <quantity>}
      sets: {requests: intercepted}
  hold_requests:
    - do: Have the staff hold the next request.
      say: Please hold our next request, and do not answer it until we ask.
      exchange: {action: hold_requests, gateway: trading}
      sets: {requests: intercepted}
  reject_request:
    - do: Have the staff reject it.
      say: Please reject the request that you are holding.
      exchange: {action: reject_request, gateway: trading}
      expect: <reject>
      record: [Text]
    - routine: answer_as_usual
  answer_as_usual:
    - do: Have requests answered as usual again.
      setup: true
      say: Please answer our requests as usual from now on.
      exchange: {action: calm, gateway: trading}
      sets: {requests: answered}
  bust:
    - do: Have the trade cancelled.
      say: Please cancel execution {<fill>.ExecID} of our order {order.OrderID}.
      exchange: {action: bust_trade, trade_id: $<fill>.ExecID}
      expect: {pattern: busted, for: order, ExecRefID: $<fill>.ExecID}
      record: [ExecID, ExecRefID, CumQty]
  correct_price:
    - do: Have the trade's price corrected.
      say: Please correct execution {fill.ExecID} of our order {order.OrderID} to a price of {fill.LastPx - main.tick}.
      exchange: {action: correct_trade, trade_id: $fill.ExecID, price: $fill.LastPx - main.tick}
      expect: {pattern: corrected, for: order, as: correction, ExecRefID: $fill.ExecID, LastPx: $fill.LastPx - main.tick}
      record: [ExecID, ExecRefID, LastPx]
  halt:
    - do: Have {main.id} halted.
      say: Please halt trading in {main.id}.
      exchange: {action: halt, instrument: $main.id}
      sets: {instrument: stopped}
  resume:
    - do: Have trading resumed.
      say: Please let {main.id} trade again.
      exchange: {action: resume, instrument: $main.id}
      sets: {instrument: trading}
  quote:
    - do: Enter a two-sided quote.
      send: {template: quote, as: quote, must: {BidSize: {above: 0}, OfferSize: {above: 0}}}
      resting: main
      expect: quote_accepted
      record: [QuoteID]
  subscribe:
    - do: Subscribe to the book of {main.id}.
      send: {template: [snapshot_request, subscription], as: subscription}
      expect: {pattern: snapshot, MDReqID: $sent.MDReqID}
      record: [MDReqID]
  unsubscribe:
    - do: End the subscription.
      send: {template: [snapshot_request, subscription], MDReqID: $subscription.MDReqID, must: {SubscriptionRequestType: 2}}
  log_out:
    - do: Log out.
      session: {action: logout, as: our_logout}
      expect: [{message: Logout, as: their_logout}, {line: closed}]
  round_trip:
    - do: Send a test request, to see that the session is in step.
      send: test_request
      expect: {message: Heartbeat, TestReqID: $sent.TestReqID}
  unsuspend:
    - do: Have the suspension lifted.
      say: Please lift the suspension of {gateways.trading.user}.
      exchange: {action: unsuspend, gateway: trading}
      sets: {user: active}
  lift_throttle:
    - do: Have the limit lifted.
      setup: true
      say: Please put our message rate back to its usual limit.
      exchange: {action: throttle, gateway: trading, per_second: 0}
      sets: {rate: unlimited}
  set_cancel_on_disconnect:
    - do: Have cancel on disconnect switched <word>.
      say: Please switch cancel on disconnect <word> for {gateways.trading.user}.
      exchange: {action: cancel_on_disconnect, gateway: trading, enabled: <enabled>}
