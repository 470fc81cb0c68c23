# The messages, replies and short runs of steps that the binary cases are made of.
templates:
  # The MiFID II fields that the staff compare with the member's profile.
  record:
    Account: $account
    Persistence: Persist
    must:
      ClientID: $client
      DecisorID: $decision_maker
      ExecutorID: $executor
      LastCapacity: $capacity
      DEAFlag: $'Yes' if is_dea else 'No'
      LiquidityProvisionActivity: $'Yes' if provides_liquidity else 'No'
      AlgorithmicTradeIndicator: $'Yes' if is_algorithmic else 'No'
      SelfMatchPreventionID: $self_match_id
  client_data: {label: Register client data, template: record, message: ClientDataParameters, RequestID: $new_number(), ClientDataID: $client_data_id}
  delta_protection:
    message: DeltaProtectionParameters
    RequestID: $new_number()
    SecurityGroup: $main.underlying or '??'
    ProductType: Future
    DeltaProtectionTime: 60
    DeltaProtectionVolume: $100 * quantity
  terms:
    RequestID: $new_number()
    SecurityCode: $main.code
    OrderID: $new_number()
    Side: Buy
    Price: $bid
    OrderQty: $quantity
    TimeInForce: Day
  order_with_client_data: {template: [terms, record], message: NewOrderWithClientData}
  order: {template: terms, message: NewOrder, ClientDataID: $client_data_id}
  cancel: {label: Cancel an order, message: CancelOrder, RequestID: $new_number(), SecurityCode: $it.SecurityCode, OrderID: $it.OrderID}
  modify:
    label: Modify an order
    template: cancel
    message: ModifyOrder
    Side: $it.Side
    Price: $it.Price
    OrderQty: $it.OrderQty
    ClientDataID: $it.ClientDataID
  mass_cancel: {message: MassCancel, RequestID: $new_number(), SecurityGroup: "??", SecurityCode: $main.code, ProductType: Any, Side: Any}
  quote:
    message: NewQuote
    RequestID: $new_number()
    SecurityCode: $main.code
    ClientDataID: $client_data_id
    BidSize: $quantity
    BidPx: $bid
    AskSize: $quantity
    AskPx: $offer
  cancel_quote: {label: Cancel a quote, message: CancelQuote, RequestID: $new_number(), SecurityCode: $it.SecurityCode, ClientDataID: $it.ClientDataID}
  modify_quote: {label: Modify a quote, template: cancel_quote, message: ModifyQuote, BidPx: $it.BidPx, AskPx: $it.AskPx}

patterns:
  client_data_accepted: {message: ClientDataAck, Status: Accepted, ClientDataID: $sent.ClientDataID}
  delta_accepted: {message: DeltaProtectionAck, Status: Accepted, DeltaProtectionTime: $sent.DeltaProtectionTime}
  accepted: {message: OrderStatus, OrdStatus: New, SecondaryOrderID: {above: 0}}
  modified: {message: OrderStatus, ExecType: Replaced}
  cancelled: {message: OrderStatus, OrdStatus: [Canceled, CanceledAfterFill]}
  gone: {one_of: [cancelled, {message: OrderCancellation}]}
  fill: {message: [BuyExecution, CombinedBuyExecution, TwoSidedExecution], LastPx: {above: 0}}
  part_fill: {pattern: fill, OrdStatus: PartiallyFilled, total: {LastQty: $part}}
  last_fill: {pattern: fill, total: {LastQty: $rest}, last: {OrdStatus: Filled}}
  whole_fill: {pattern: fill, total: {LastQty: $quantity}, last: {OrdStatus: Filled}}
  quote_cancelled: {message: QuoteStatus, OrdStatus: [Canceled, CanceledAfterFill], OrdStatus2: [Canceled, CanceledAfterFill]}
  quote_gone: {one_of: [quote_cancelled, {message: QuoteCancellation}]}

routines:
  order:
    with: {name: order, side: Buy, price: $bid, what: a buy order that rests on the book}
    steps:
      - each:
          - {template: order, when: not carries_client_data, how: under the registered client data}
          - {template: order_with_client_data, when: carries_client_data, how: with client data of its own}
        do: Enter <what>, <how>.
        when: <when>
        send: {template: <template>, as: <name>, Price: <price>, must: {Side: <side>}}
        resting: main
        expect: accepted
        record: [SecondaryOrderID]
  quote:
    with: {what: a two-sided quote}
    steps:
      - do: Enter <what>.
        send: {template: quote, as: quote, must: {BidSize: {above: 0}, AskSize: {above: 0}}}
        resting: main
        expect: {message: QuoteStatus, OrdStatus: New, OrdStatus2: New}
        record: [SecondaryOrderID, SecondaryOrderID2]
  delta_protection:
    with: {volume: $100 * quantity}
    steps:
      - do: <do>
        send: {template: delta_protection, DeltaProtectionVolume: <volume>, must: {DeltaProtectionTime: {above: 0}}}
        sets: {delta_protection: "on"}
        expect: delta_accepted
  delta_protection_off:
    - do: Turn delta protection off again.
      setup: true
      send: {template: delta_protection, DeltaProtectionTime: 0}
      sets: {delta_protection: "off"}
      expect: delta_accepted
