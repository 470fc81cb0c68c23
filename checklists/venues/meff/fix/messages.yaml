# The messages, replies and short runs of steps that the FIX cases are made of.
derived:
  short_codes:
    - {PartyID: $client, PartyIDSource: ShortCode, PartyRole: Client}
    - {PartyID: $decision_maker, PartyIDSource: ShortCode, PartyRole: InvestmentDecisionMaker}
    - {PartyID: $executor, PartyIDSource: ShortCode, PartyRole: ExecutingTrader}
  own_party: {PartyID: $member, PartyIDSource: Proprietary, PartyRole: OriginatingFirm}
  other_party: {PartyID: $other_member, PartyIDSource: Proprietary, PartyRole: OriginatingFirm}
  quoting_trader:
    {PartyID: $trader, PartyIDSource: Proprietary, PartyRole: OriginatingTrader, NoPartySubIDs: [{PartySubID: QuoteParameters}]}
  absent: {absent: true}
  # The guide does not promise tag 880.
  trade_id: $fill.get('TradeMatchID') or fill.ExecID
  liquidity_flag: [{OrderAttributeType: LiquidityProvision, OrderAttributeValue: Yes}]
  retail_flag: [{StipulationType: Retail, StipulationValue: Y}]

templates:
  # The MiFID II fields that the staff compare with the member's profile.
  record:
    Account: $account
    NoPartyIDs: $short_codes
    LastCapacity: $capacity
    OrderOrigination: $'DEA' if is_dea else ''
    NoOrderAttributes: $liquidity_flag if provides_liquidity else ''
    SelfMatchPreventionID: $self_match_id
    AlgorithmicTradeIndicator: $'Yes' if is_algorithmic else 'No'
  checked_record:
    template: record
    NoPartyIDs: $short_codes
    OrderOrigination: $'DEA' if is_dea else ''
    NoOrderAttributes: $liquidity_flag if provides_liquidity else ''
    AlgorithmicTradeIndicator: $'Yes' if is_algorithmic else 'No'
    must:
      NoPartyIDs: "$[{'PartyRole': each.PartyRole, 'PartyID': each.PartyID} for each in short_codes if each.PartyID]"
      LastCapacity: $capacity
      OrderOrigination: "$'DEA' if is_dea else [absent, 1, 2, 3, 4]"
      NoOrderAttributes: "$liquidity_flag if provides_liquidity else {'not': liquidity_flag}"
      SelfMatchPreventionID: $self_match_id
      AlgorithmicTradeIndicator: "$'Yes' if is_algorithmic else [absent, 'No']"
  order:
    template: record
    message: NewOrderSingle
    ClOrdID: $new_id()
    Symbol: $main.id
    Side: Buy
    OrderQty: $quantity
    OrdType: Limit
    Price: $bid
    TimeInForce: Day
    ExecInst: Persist
    NoStipulations: $retail_flag if is_retail else ''
    TransactTime: $now()
  checked_order:
    label: Order with the MiFID II fields
    template: [order, checked_record]
    NoStipulations: $retail_flag if is_retail else ''
    must: {NoStipulations: "$retail_flag if is_retail else [absent, [{'StipulationValue': 'N'}]]"}
  cancel:
    label: Cancel an order
    message: OrderCancelRequest
    ClOrdID: $new_id()
    OrigClOrdID: $it.ClOrdID
    OrderID: $it.OrderID
    Symbol: $it.Symbol
    Side: $it.Side
    TransactTime: $now()
  modify:
    label: Modify an order
    template: cancel
    message: OrderCancelReplaceRequest
    OrderQty: $it.OrderQty
    OrdType: $it.OrdType
    Price: $it.Price
  quote:
    message: Quote
    QuoteID: $new_id()
    Symbol: $main.id
    BidPx: $bid
    BidSize: $quantity
    OfferPx: $offer
    OfferSize: $quantity
    TransactTime: $now()
  change_quote:
    label: Replace a quote
    template: quote
    Symbol: $it.Symbol
    BidPx: $it.get('BidPx')
    BidSize: $it.get('BidSize')
    OfferPx: $it.get('OfferPx')
    OfferSize: $it.get('OfferSize')
  zero_quote: {label: Cancel a quote, template: quote, Symbol: $it.Symbol, BidPx: 0, BidSize: 0, OfferPx: 0, OfferSize: 0}
  registration: {message: RegistrationInstructions, RegistID: $new_id(), RegistTransType: New}
  filter: {label: Register a filter, template: registration, SecurityID: $main.underlying, SecurityType: Future}
  quote_parameters:
    template: [filter, record]
    NoPartyIDs: $short_codes + [quoting_trader]
    NoStipulations:
      - {StipulationType: DeltaSeconds, StipulationValue: 60}
      - {StipulationType: DeltaVolume, StipulationValue: $100 * quantity}
  deregistration: {label: Remove a registration, template: registration, RegistTransType: Cancel}
  block:
    label: Block trade
    message: TradeCaptureReport
    TradeReportID: $new_id()
    TrdType: Block
    Symbol: $main.id
    LastQty: $block_quantity
    LastPx: $main.reference
    TransactTime: $now()
    NoSides: [{Side: Buy, NoPartyIDs: [$own_party], Account: $account}, {Side: Sell, NoPartyIDs: [$other_party]}]
  block_answer:
    label: Accept or decline a block trade
    template: block
    TradeID: $it.TradeID
    Symbol: $it.Symbol
    LastQty: $it.LastQty
    LastPx: $it.LastPx
    NoSides: [{Side: Buy, NoPartyIDs: [$own_party], Account: $account}]
  response:
    label: Answer a request for quote
    message: QuoteResponse
    QuoteRespID: $new_id()
    RFQID: $it.RFQID
    Symbol: $it.Symbol
    TransactTime: $now()
  provider_report:
    label: xRolling provider's report
    message: ExecutionReport
    RFQID: $it.RFQID
    OrderID: $'X' + str(it.RFQID)
    ExecID: $new_id()
    Symbol: $it.Symbol
    Side: $it.Side
    OrderQty: $it.OrderQty
    LeavesQty: $it.OrderQty
    CumQty: 0
    TransactTime: $now()
  call_spread:
    label: List a call spread
    message: SecurityDefinitionRequest
    SecurityReqID: $new_id()
    SecurityRequestType: Create
    NoLegs:
      - {LegSymbol: $call.id, LegRatioQty: 1, LegSide: Buy}
      - {LegSymbol: $higher_call.id, LegRatioQty: 1, LegSide: Sell}

patterns:
  accepted: {message: ExecutionReport, ExecType: New, OrderID: {present: true}}
  entered: {message: ExecutionReport, ExecType: New, Symbol: $main.id, Side: Buy, Price: {optional: $bid}, LeavesQty: $quantity}
  modified: {message: ExecutionReport, ExecType: Replaced}
  gone: {message: ExecutionReport, ExecType: Canceled, OrdStatus: {not: [New, PartiallyFilled]}}
  fill: {message: ExecutionReport, ExecType: Trade, LastPx: {above: 0}}
  part_fill: {pattern: fill, total: {LastQty: $part}, last: {LeavesQty: $rest}}
  last_fill: {pattern: fill, total: {LastQty: $rest}, last: {LeavesQty: 0}}
  whole_fill: {pattern: fill, total: {LastQty: $quantity}, last: {LeavesQty: 0}}
  registered: {message: RegistrationInstructionsResponse, RegistStatus: Accepted, RegistTransType: {optional: $sent.RegistTransType}}
  quoted: {message: QuoteStatusReport, QuoteStatus: Accepted}
  quote_gone:
    one_of:
      - {message: QuoteStatusReport, QuoteStatus: Canceled}
      - {message: QuoteStatusReport, OrdStatus: Canceled, QuoteStatus: [Accepted, {absent: true}]}
  no_objection: {silence: 3, refused: true, means: no reject comes}

routines:
  order:
    with: {name: order, must: {}, what: a buy order that rests on the book}
    steps:
      - do: Enter <what>.
        send: {template: order, as: <name>, must: <must>}
        resting: main
        expect: accepted
        record: [OrderID]
  traded_order:
    - routine: order
    - do: Have the order traded.
      exchange: {action: trade_against, order_id: $order.OrderID}
      say: Please trade all of order {order.OrderID}.
      expect: {pattern: whole_fill, for: order, as: fill}
      record: [TradeMatchID, ExecID]
  quote_parameters:
    - do: Register the quote parameters.
      setup: true
      send: {template: quote_parameters, as: registration}
      expect: registered
  deregister:
    - do: Remove the registration again.
      setup: true
      send: {template: deregistration, RegistRefID: $registration.RegistID}
      expect: registered
  quote:
    with: {what: a two-sided quote}
    steps:
      - do: Enter <what>.
        send: {template: quote, as: quote, must: {BidSize: {above: 0}}}
        resting: main
        expect: quoted
        record: [QuoteID]
  filter:
    with: {fields: {}}
    steps:
      - do: <do>
        send:
          template: <template>
          as: registration
          NoPartyIDs:
            - $own_party
            - {PartyID: $colleague, PartyIDSource: Proprietary, PartyRole: OriginatingTrader, NoPartySubIDs: [{PartySubID: <kind>}]}
          fields: <fields>
          must: {NoPartyIDs: [{PartySubID: <kind>}]}
        expect: registered
        record: [RegistID]
      - routine: deregister
  block_arrives:
    - do: Have a block trade entered in which the member buys.
      exchange: {action: enter_block, instrument: $main.id, side: Buy, quantity: $block_quantity, price: $main.reference}
      say: Please enter a block trade in which {member} buys {block_quantity} {main.id} at {main.reference}.
      expect: {message: TradeCaptureReport, as: block, MatchType: AwaitingBuyer, Symbol: $main.id, LastQty: $block_quantity}
      record: [TradeID, MatchType]
  block_decided:
    - do: Have the block trade settled one way or the other.
      exchange: {action: decide_block, trade_id: $block.TradeID}
      say: Please have block trade {block.TradeID} accepted, and then register or refuse it.
      expect: {message: TradeCaptureReport, for: block, MatchType: [Registered, Refused, Declined]}
      record: [MatchType]
  own_block:
    with: {fields: {}, must: {TradeReportType: Submit}}
    steps:
      - do: Enter a block trade <what>, in which the member buys.
        send: {template: block, as: block, fields: <fields>, must: <must>}
        expect: {message: TradeCaptureReport, MatchType: AwaitingSeller, TradeID: {present: true}}
        record: [TradeID, Symbol, MatchType]
      - routine: block_decided
  request_arrives:
    - do: Have a request for quote sent to the member.
      exchange: {action: request_quote, instrument: $call.id, quantity: $block_quantity}
      say: Please enter a request for quote in {call.id} with {member} among its addressees.
      expect: {message: QuoteResponse, as: request, MatchType: Requested, Symbol: {optional: $call.id}}
      record: [RFQID]
  withdraw_request:
    - do: Withdraw the request.
      send: {template: response, for: request, must: {QuoteRespType: Cancel}}
      expect: {message: QuoteResponse, for: request, MatchType: Canceled}
  rolling_request:
    - do: Send an xRolling request to <whom>.
      send:
        message: QuoteRequest
        as: request
        QuoteReqID: $new_id()
        NoRelatedSym:
          - {Symbol: $rolling.id, QuoteType: <kind>, Side: Buy, OrderQty: $quantity, Account: $account, NoPartyIDs: <providers>}
        must: {NoRelatedSym: [{QuoteType: <kind>}]}
      expect: {message: QuoteResponse, QuoteType: <kind>, MatchType: RollingRequested, RFQID: {present: true}}
      record: [RFQID]
  rolling_request_to_one:
    - routine: rolling_request
      with:
        whom: one liquidity provider
        kind: RollingToOne
        providers: [{PartyID: $other_member, PartyIDSource: Proprietary, PartyRole: LiquidityProvider}]
  rolling_arrives:
    - do: Have an xRolling request sent to the member alone.
      exchange: {action: request_rolling, instrument: $rolling.id, side: Buy, quantity: $quantity}
      say: Please send an xRolling request to buy {quantity} {rolling.id}, with {member} as its only provider.
      expect: {message: QuoteResponse, as: request, MatchType: RollingRequested, Symbol: {optional: $rolling.id}}
      record: [RFQID]
  rolling_taken_on:
    with: {outcome: Selected}
    steps:
      - routine: rolling_arrives
      - do: Accept the request.
        send: {template: response, for: request, must: {QuoteRespType: Counter}}
        expect: {message: QuoteResponse, for: request, MatchType: <outcome>}
        record: [MatchType]
  rolling_cancelled:
    with: {filled: 0}
    steps:
      - do: Report that the order on the stock exchange is cancelled.
        send: {template: provider_report, for: request, OrdStatus: Canceled, LeavesQty: 0, CumQty: <filled>, must: {ExecType: Canceled}}
        expect: {message: ExecutionAcknowledgement, ExecAckStatus: Accepted}
