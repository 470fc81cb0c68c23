# What the cases share. Expectations read the instrument and prices from the quote that really went out.
derived:
  bid: $main.reference - 2 * main.tick
  offer: $main.reference + 2 * main.tick
  inside: $quote.BidPx + main.tick

templates:
  bulk_quote:
    message: BulkQuote
    QuoteID: $new_id()
    NoQuoteEntries: [{Symbol: $main.id, BidPx: $bid, BidSize: $size, OfferPx: $offer, OfferSize: $size}]
  cancel_quote: {label: Cancel a quote, template: bulk_quote, NoQuoteEntries: [{Symbol: $it.Symbol}]}
  change_quote:
    label: Replace a quote
    template: bulk_quote
    NoQuoteEntries:
      - {Symbol: $it.Symbol, BidPx: $it.BidPx, BidSize: $it.BidSize, OfferPx: $it.OfferPx, OfferSize: $it.OfferSize}
  one_side: {label: Start a one-side period, message: OneSideOnlyPeriod, ClOrdID: $new_id(), Symbol: $main.id, OneSide: Bid}
  order:
    label: Single order
    message: NewOrderSingle
    ClOrdID: $new_id()
    HandlInst: Automated
    Symbol: $main.id
    Side: Buy
    OrderQty: $size
    OrdType: Limit
    Price: $bid
    TimeInForce: Day
    Rule80A: House
    TransactTime: $now()
  cancel_order:
    label: Cancel an order
    message: OrderCancelRequest
    ClOrdID: $new_id()
    OrigClOrdID: $it.ClOrdID
    OrderID: $it.OrderID
    Symbol: $it.Symbol
    Side: $it.Side
    TransactTime: $now()

patterns:
  accepted: {message: BulkQuoteAck, refused: false, QuoteAckStatus: Accepted, means: UJ with no error code}
  quote_request: {message: QuoteRequest, Symbol: $symbol()}
  execution_request: {message: RequestForExecution, Symbol: $symbol()}
  report: {message: ExecutionReport, Symbol: $symbol(), ExecTransType: New}
  killed: {pattern: report, for: quote, ExecType: Canceled, OrdStatus: Canceled}
  offer_trades: {pattern: report, ExecType: [PartialFill, Fill], Side: Sell, LastPx: $quote.OfferPx}
  offer_filled:
    pattern: offer_trades
    total: {LastQty: $quote.OfferSize}
    last: {ExecType: Fill, OrdStatus: Filled}
    means: fills of the whole offer, {quote.OfferSize}@{quote.OfferPx}, the last with 150=2
  offer_half_filled:
    pattern: offer_trades
    ExecType: PartialFill
    OrdStatus: PartiallyFilled
    total: {LastQty: $quote.OfferSize // 2}
    means: partial fills (150=1) of the offer, {quote.OfferSize // 2}@{quote.OfferPx}
  matched: {pattern: quote_request, ActionCode: FullyMatched}
  cancelled_by_staff: {pattern: quote_request, ActionCode: CancelledByMarketControl}
  both_killed: {all: [{pattern: killed, Side: Buy}, {pattern: killed, Side: Sell}, cancelled_by_staff]}
  no_fill: {message: ExecutionReport, for: any, Symbol: $symbol(), silence: 2, means: no report on the quote}

  best_level: {gateway: feed, message: Quotes, SymbolIndex: $feed_index(symbol()), QuoteNumber: 1}
  offer_gone: {pattern: best_level, AskSize: 0, means: "140 with nothing on offer in {symbol()}"}
  public_state: {gateway: feed, message: InstrumentStateChange, SymbolIndex: $feed_index(symbol())}
  halted: {pattern: public_state, HaltReason: NoProvider, means: "505 for {symbol()} with HaltReason R (no provider)"}
  opened: {pattern: public_state, ActionAffectingState: Opened, means: "505 for {symbol()} with action O (opened)"}

routines:
  enter_quote:
    with: {on: main}
    steps:
      - do: Quote both sides of {<on>.id}.
        send:
          template: bulk_quote
          as: quote
          NoQuoteEntries:
            - Symbol: $<on>.id
              BidPx: $<on>.reference - 2 * <on>.tick
              BidSize: $size
              OfferPx: $<on>.reference + 2 * <on>.tick
              OfferSize: $size
          must: {NoQuoteEntries: [{BidPx: {above: 0}, BidSize: {above: 0}, OfferPx: {above: 0}, OfferSize: {above: 0}}]}
        expect: accepted
        record: [Symbol, QuoteID]
      - {routine: see_quote, with: {q: quote}}

  # <q> is an expression for a quote's entry.
  see_quote:
    - do: Find the quote at the top of the public book.
      expect:
        pattern: best_level
        SymbolIndex: $feed_index(<q>.Symbol)
        QuoteCondition: Both
        BidPrice: $<q>.BidPx
        BidSize: $<q>.BidSize
        AskPrice: $<q>.OfferPx
        AskSize: $<q>.OfferSize
        means: 140 for {<q>.Symbol} with the provider at level 1, {<q>.BidSize}@{<q>.BidPx} / {<q>.OfferSize}@{<q>.OfferPx}
      record: [QuoteNumber]
      or_confirm: >-
        Does the public feed (140) show the provider at the best limit of {<q>.Symbol}, bidding {<q>.BidSize} at
        {<q>.BidPx} and offering {<q>.OfferSize} at {<q>.OfferPx}?

  see_quote_gone:
    - do: See the quote leave the public book, and the instrument halt.
      expect:
        all:
          - pattern: best_level
            SymbolIndex: $feed_index(<q>.Symbol)
            BidSize: 0
            AskSize: 0
            QuoteCondition: [Neither, {absent: true}]
            means: 140 for {<q>.Symbol} with level 1 empty
          - pattern: halted
            SymbolIndex: $feed_index(<q>.Symbol)
            means: 505 with HaltReason R (no provider)
      or_confirm: Does the public feed show {<q>.Symbol} with no quote (140) and halted for want of a provider (505)?

  see_halt:
    - do: See the instrument halt on the public feed.
      expect: halted
      or_confirm: Does the public feed (505) show {symbol()} halted for want of a provider?

  see_offer_gone:
    - do: See the offer leave the public book, and the instrument halt.
      expect: {all: [offer_gone, halted]}
      or_confirm: Does the public feed show {symbol()} with no offer (140) and halted for want of a provider (505)?
      sets: {brokers: none}

  see_offer_halved:
    - do: See what is left of the offer in the public book.
      expect:
        pattern: best_level
        AskPrice: $quote.OfferPx
        AskSize: $quote.OfferSize - quote.OfferSize // 2
        QuoteCondition: [Ask, Both]
        means: 140 for {symbol()} with the provider offering {quote.OfferSize - quote.OfferSize // 2}@{quote.OfferPx}
      or_confirm: Does the public feed (140) show {quote.OfferSize - quote.OfferSize // 2} of {symbol()} still on offer?
      sets: {brokers: none}

  quote_two:
    - do: Quote {main.id} and {second.id} in one message.
      send:
        template: bulk_quote
        as: quote
        NoQuoteEntries:
          - {Symbol: $main.id, BidPx: $bid, BidSize: $size, OfferPx: $offer, OfferSize: $size}
          - Symbol: $second.id
            BidPx: $second.reference - 2 * second.tick
            BidSize: $size
            OfferPx: $second.reference + 2 * second.tick
            OfferSize: $size
        check: $all(["BidPx" in each and "OfferPx" in each for each in message.NoQuoteEntries])
        means: every instrument is quoted on both sides
        must: {NoQuoteEntries: {entries: {at_least: 2}}}
      expect: accepted
      record: [QuoteID]
    - {routine: see_quote, with: {q: "entry(quote, 1)"}}
    - {routine: see_quote, with: {q: "entry(quote, 2)"}, do: Find the second instrument's quote there too.}

  lift_offer:
    with: {quantity: quote.OfferSize, then: execution_request}
    steps:
      - do: Have a broker buy from the offer.
        exchange: {action: broker_order, instrument: $symbol(), side: Buy, quantity: $<quantity>, price: $quote.OfferPx}
        say: Please buy {<quantity>} of {symbol()} at {quote.OfferPx}.
        expect: <then>
        record: [LastQty, LastPx, UTPExID]
        sets: {brokers: present}

  cross_orders:
    with: {buy: size}
    steps:
      - do: Have two brokers enter orders that cross.
        exchange:
          action: broker_pair
          instrument: $symbol()
          sell: $size
          sell_price: $<sell_at>
          buy: $<buy>
          buy_price: $<buy_at>
        say: In {symbol()}, please enter an order to sell {size} at {<sell_at>} and one to buy {<buy>} at {<buy_at>}.
        sets: {brokers: present}

  confirm_quote:
    with:
      entry:
        {Symbol: $symbol(), BidPx: $quote.BidPx, BidSize: $quote.BidSize, OfferPx: $quote.OfferPx, OfferSize: $quote.OfferSize}
    steps:
      - do: Answer in time with the same quote.
        deadline: $answer_seconds
        send: {template: bulk_quote, as: answer, NoQuoteEntries: [<entry>], must: {NoQuoteEntries: [<entry>]}}
        expect: {all: [accepted, <then>]}
        record: [QuoteID, LastQty, LastPx, UTPExID]

  purge_quote:
    - do: Have market control cancel the whole quote.
      exchange: {action: cancel_quote, instrument: $symbol()}
      say: Please cancel both sides of our quote in {symbol()}.
      expect: both_killed
      record: [OrderID, ActionCode]

  near_opening:
    - do: Wait, with no quote, until 15 minutes before the opening.
      exchange: {action: near_opening, instrument: $symbol()}
      say: Please set the group of {symbol()} to open in a little over 15 minutes.
      expect: {pattern: quote_request, ActionCode: NoQuote15Minutes}
      record: [Symbol, ActionCode]

  open_group:
    - do: <do>
      exchange: {action: phase, instrument: $symbol(), phase: continuous}
      say: Please open the group of {symbol()}.
      expect: <then>
      record: [ActionCode, LastQty, LastPx, UTPExID]
      sets: {phase: continuous}

  open_unquoted:
    - routine: open_group
      with:
        do: Let the group open, still with no quote.
        then: {pattern: quote_request, ActionCode: NoQuote2Seconds}
    - routine: see_halt

  start_period:
    - do: Start a period of <word>s only.
      send: {template: one_side, as: period, must: {OneSide: [<side>, <side>AsInFeed]}}
      expect:
        all:
          - {message: OneSideOnlyPeriodAck, refused: false, Symbol: $period.Symbol}
          - {message: OneSideOnlyPeriodNotice, Symbol: $period.Symbol, PeriodStatus: Start, OneSide: [<side>, <side>AsInFeed]}
      record: [Symbol, ClOrdID]
      sets: {period: running}
    - do: See the period start on the public feed.
      expect:
        pattern: public_state
        ActionAffectingState: OneSideStarts
        PeriodSide: [<side>, <side>AsDigit]
        means: 505 for {symbol()} with action Y (period starts) on the <word> side
      or_confirm: Does the public feed (505) show a one-side period starting in {symbol()}, on the <word> side?

  offer_only:
    - {routine: start_period, with: {side: Offer, word: offer}}
    - do: Quote the offer alone.
      send:
        template: bulk_quote
        as: quote
        NoQuoteEntries: [{Symbol: $period.Symbol, OfferPx: $offer, OfferSize: $size}]
        must: {NoQuoteEntries: [{Symbol: $period.Symbol, BidPx: {absent: true}, OfferPx: {above: 0}, OfferSize: {above: 1}}]}
      expect: accepted
      record: [QuoteID]
    - do: Find the offer in the public book.
      expect:
        pattern: best_level
        QuoteCondition: Ask
        AskPrice: $quote.OfferPx
        AskSize: $quote.OfferSize
        means: 140 for {symbol()} with the provider offering {quote.OfferSize}@{quote.OfferPx} and not bidding
      or_confirm: Does the public feed (140) show the provider offering {quote.OfferSize} of {symbol()} at {quote.OfferPx}?

  end_period:
    - do: Quote both sides, which ends the period.
      send:
        template: bulk_quote
        as: quote
        must: {NoQuoteEntries: [{Symbol: $period.Symbol, BidPx: {above: 0}, OfferPx: {above: 0}}]}
      expect:
        all: [accepted, {message: OneSideOnlyPeriodNotice, Symbol: $symbol(), PeriodStatus: End, OneSide: {absent: true}}]
      record: [QuoteID]
    - do: See the period end on the public feed.
      expect:
        pattern: public_state
        ActionAffectingState: OneSideEnds
        PeriodSide: [{absent: true}, 0]
        means: 505 for {symbol()} with action Z (period ends) and no side
      or_confirm: Does the public feed (505) show the one-side period in {symbol()} ending, with no side given?
      sets: {period: none}
    - {routine: see_quote, with: {q: quote}}

  see_opening_price:
    - do: Read the indicative opening price.
      expect:
        gateway: feed
        SymbolIndex: $feed_index(symbol())
        all:
          - {message: Quotes, means: "140 for {symbol()} after the brokers' orders"}
          - {message: IndicativeMatchingPrice, IMPrice: $<price>, means: "530 for {symbol()} with a price of {<price>}"}
      record: [IMPrice, IMVolume]
      or_confirm: Does the public feed show the brokers' orders in {symbol()} (140), and an indicative price of {<price>}?

  open_inside:
    - {routine: cross_orders, with: {sell_at: inside, buy_at: inside}}
    - {routine: see_opening_price, with: {price: inside}}
    - routine: open_group
      with:
        do: Let the group open. The provider hears nothing.
        then: {message: [ExecutionReport, QuoteRequest], Symbol: $symbol(), silence: 2, means: no fill and no quote request}
    - do: See the instrument open on the public feed.
      expect: opened
      or_confirm: Does the public feed (505) show that {symbol()} has opened?
    - routine: see_quote
      with: {q: quote}
      do: See the brokers' orders gone, and the quote at the top of the book.
      sets: {brokers: none}
