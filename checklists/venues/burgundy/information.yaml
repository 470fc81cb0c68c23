title: Information
section: Information Certification
mandatory: true
scope: information
cases:
  - id: INF-1
    title: Fetch the reference data
    note: The guide names no reference data messages. OrderBook stands in for them.
    proves: The software can ask for reference data, and finds the test's order books in it.
    pitfalls: Waiting for live events. Request type 1 gives a snapshot and nothing after it.
    steps:
      - do: Ask for a snapshot of flow 11.
        send: {template: subscribe, must: {flow: ReferenceData, requestType: Snapshot}}
        expect:
          - {message: TaxSnapshotSubscribeRsp, code: Ok}
          - all:
              - {message: OrderBook, orderBook: $ob1.id, tickSize: {optional: $ob1.tick}}
              - {message: OrderBook, orderBook: $ob2.id, tickSize: {optional: $ob2.tick}}

  - id: INF-2
    title: Subscribe to the system status
    proves: The software subscribes to flow 20, which tells of state changes and trade halts.
    pitfalls: Forgetting that a subscription ends with the connection.
    steps:
      - {routine: subscribe, with: {flow: SystemStatus, what: flow 20}, sets: {system_status: subscribed}}

  - id: INF-3
    title: Subscribe to the system events
    proves: The software subscribes to flow 18, which carries messages from Market Operations.
    pitfalls: Mixing up flow 18 with flow 20.
    steps:
      - {routine: subscribe, with: {flow: SystemEvents, what: flow 18}, sets: {system_events: subscribed}}

  - id: INF-4
    title: Subscribe to the private events
    proves: The software subscribes to flow 19, which reports the member's own orders, quotes and trades.
    pitfalls: Entering orders first. They are accepted and can trade, but nothing tells you so.
    steps:
      - {routine: subscribe, with: {flow: PrivateEvents, what: flow 19}, sets: {private_events: subscribed}}

  - id: INF-5
    title: Receive a message to all members
    assisted: true
    needs: {system_events: subscribed}
    proves: A message to the whole market reaches the software.
    pitfalls: Showing the text without undoing TagWire's escapes.
    steps:
      - do: Market Operations send a message to everyone.
        say: Please send a market message to all members.
        exchange: {action: announce, text: "Test message to all members [100% of them]"}
        expect: {message: MarketMessage, newsText: {present: true}, memberId: {absent: true}}
        record: [newsText]

  - id: INF-6
    title: Receive a message to this member
    assisted: true
    needs: {system_events: subscribed}
    proves: A message for this member alone reaches the software.
    pitfalls: Passing it on as public news.
    steps:
      - do: Market Operations send a message to {member}.
        say: Please send a market message to the member {member} only.
        exchange: {action: announce, text: Test message to one member, member: $member}
        expect: {message: MarketMessage, newsText: {present: true}, memberId: $member}
        record: [newsText]

  - id: INF-7
    title: Subscribe to public orders in OB1
    needs: {system_status: subscribed, whole_market: unsubscribed}
    note: The rows from here to INF-28 are one day in OB1. Run alone, a row brings the earlier ones along.
    proves: The software subscribes to flow 4 for one order book.
    pitfalls: Discarding the handle in the reply. It is needed to end the subscription.
    steps:
      - do: Subscribe to flow 4 for {ob1.id}.
        send: {template: subscribe, as: orders, must: {flow: PublicOrders, requestType: Live, orderbookFilter: $ob1.id}}
        expect: subscribed
        record: [handle]

  - id: INF-8
    title: Subscribe to public trades in OB1
    continues: INF-7
    proves: The software subscribes to flow 5 for one order book.
    pitfalls: Expecting trades on flow 4, which only shows orders shrinking.
    steps:
      - do: Subscribe to flow 5 for {ob1.id}.
        send: {template: subscribe, as: trades, must: {flow: PublicTrades, requestType: Live, orderbookFilter: $ob1.id}}
        expect: subscribed
        record: [handle]

  - id: INF-9
    title: See pre-trading begin
    continues: INF-8
    assisted: true
    proves: The software learns that an order book has entered pre-trading.
    pitfalls: Keeping one state for the market. Each order book has its own.
    steps:
      - {routine: new_day}

  - id: INF-10
    title: Receive a trade made by Market Operations
    continues: INF-9
    assisted: true
    note: The guide gives no size or price. 100 at 50 is asked for.
    proves: A trade is taken in even though no order in the book led to it.
    pitfalls: Assuming that nothing trades before the open.
    steps:
      - do: Market Operations create a trade.
        say: Please create a trade of 100 at 50 in {ob1.id}.
        exchange: {action: create_trade, instrument: $ob1.id, quantity: 100, price: 50}
        expect: {message: TradeEvent, as: reported_trade, orderBook: $ob1.id, price: 50, total: {quantity: 100}}
        record: [tradeId]

  - id: INF-11
    title: See the opening call begin
    continues: INF-10
    assisted: true
    proves: The software learns that the opening call has begun.
    pitfalls: Treating a crossed book as an error. In a call it is normal.
    steps:
      - {routine: move, with: {phase: opening_call, state: OpeningCall, words: the opening call}}

  - id: INF-12
    title: Subscribe to market by level in OB1
    continues: INF-11
    proves: The software subscribes to flow 22, the best five price levels of one order book.
    pitfalls: Adding the levels to the orders of flow 4. They describe the same book.
    steps:
      - do: Subscribe to flow 22 for {ob1.id}.
        send: {template: subscribe, as: depth, must: {flow: MarketByLevel, requestType: Live, orderbookFilter: $ob1.id}}
        expect: subscribed
        record: [handle]

  - id: INF-13
    title: Receive an order in the call
    continues: INF-12
    assisted: true
    note: The guide gives no orders for the call. These are chosen to give its auction of 300 at 50.
    proves: A public order reaches the software's picture of the book.
    pitfalls: Reading prices and quantities without dividing them by the scale.
    steps:
      - do: Market Operations bid 51 for 300.
        say: Please enter a buy order for 300 at 51 in {ob1.id}.
        exchange: {action: enter_order, instrument: $ob1.id, side: Buy, quantity: 300, price: 51}
        expect: {message: OrderEvent, as: first_bid, orderBook: $ob1.id, change: Inserted, side: Buy, quantity: 300, price: 51}
        record: [publicOrderId]

  - id: INF-14
    title: Receive auction figures while nothing crosses
    continues: INF-13
    assisted: true
    note: The figures are published when they change, so this row asks for one more order to change them.
    proves: An auction update with an imbalance but no price and no matched quantity is taken in.
    pitfalls: Showing the price of 0 as a real one.
    steps:
      - do: Market Operations add a lower bid, and the auction's figures follow.
        say: Please enter a buy order for 100 at 49 in {ob1.id}.
        exchange: {action: enter_order, instrument: $ob1.id, side: Buy, quantity: 100, price: 49}
        expect: {message: AuctionEvent, orderBook: $ob1.id, imbalance: {present: true}, calculatedAuctionPrice: 0, matchedQuantity: 0}
        record: [imbalance]

  - id: INF-15
    title: Receive a crossing order
    continues: INF-14
    assisted: true
    proves: An offer below the best bid joins the book, and both stay in it.
    pitfalls: Matching the two locally. Nothing trades until the call ends.
    steps:
      - do: Market Operations offer 300 at 50.
        say: Please enter a sell order for 300 at 50 in {ob1.id}.
        exchange: {action: enter_order, instrument: $ob1.id, side: Sell, quantity: 300, price: 50}
        expect:
          - {message: OrderEvent, orderBook: $ob1.id, change: Inserted, side: Sell, quantity: 300, price: 50}
          - state: on_show(ob1) == [('Buy', 100, 49), ('Buy', 300, 51), ('Sell', 300, 50)]
            means: the book shows both bids and the offer
        record: [publicOrderId]

  - id: INF-16
    title: Receive auction figures and levels while the book crosses
    continues: INF-15
    assisted: true
    note: As in INF-14, one more order makes the venue publish again. The guide has no row 17.
    proves: The auction's price and volume are taken in, with levels that are summed at that price.
    pitfalls: Expecting a level at 51. In a call, better prices count at the auction price.
    steps:
      - do: Market Operations offer 200 more at 50, and the figures and levels follow.
        say: Please enter a sell order for 200 at 50 in {ob1.id}.
        exchange: {action: enter_order, instrument: $ob1.id, side: Sell, quantity: 200, price: 50}
        expect:
          orderBook: $ob1.id
          all:
            - {message: AuctionEvent, imbalance: [-200, 200], calculatedAuctionPrice: 50, matchedQuantity: 300}
            - message: MarketByLevelEvent
              levels: [{side: Buy, price: 50, quantity: 300}, {side: Sell, price: 50, quantity: 500}]
        record: [imbalance, calculatedAuctionPrice, matchedQuantity]

  - id: INF-18
    title: Receive the auction's trade
    continues: INF-16
    assisted: true
    proves: The uncrossing is seen as a trade of 300 at 50.
    pitfalls: Taking the trade's price from either order. The bid was at 51.
    steps:
      - do: The auction uncrosses.
        say: Please uncross the opening auction in {ob1.id}.
        exchange: {action: run_auction, instrument: $ob1.id}
        expect: {message: TradeEvent, as: auction_trade, orderBook: $ob1.id, tradeType: {optional: Auction}, price: 50, total: {quantity: 300}}
        record: [tradeId]

  - id: INF-19
    title: See continuous trading begin
    continues: INF-18
    assisted: true
    note: If the venue opened the book together with the uncrossing, only the resulting picture is judged.
    proves: The orders that the auction left are in the book when continuous trading begins.
    pitfalls: Emptying the book at a change of state, or counting a restated order twice.
    steps:
      - do: Market Operations move {ob1.id} into continuous trading.
        when: book_state(ob1) != 'ContinuousTrading'
        say: Please move {ob1.id} into continuous trading.
        exchange: {action: phase, instrument: $ob1.id, phase: continuous}
        expect:
          orderBook: $ob1.id
          all:
            - {pattern: new_state, fields: {state: ContinuousTrading}}
            - {message: OrderEvent, side: Buy, quantity: 100, price: 49}
            - {message: OrderEvent, side: Sell, quantity: 200, price: 50}
            - message: MarketByLevelEvent
              levels: [{side: Buy, price: 49, quantity: 100}, {side: Sell, price: 50, quantity: 200}]
      - do: Check the book that was carried over.
        expect:
          state: book_state(ob1) == 'ContinuousTrading' and on_show(ob1) == [('Buy', 100, 49), ('Sell', 200, 50)]
          means: "{ob1.id} is in continuous trading, with 100 bid at 49 and 200 offered at 50"

  - id: INF-20
    title: End all subscriptions for OB1
    continues: INF-19
    assisted: true
    note: The guide names no reply, so the proof is that a new order and a new trade go unreported.
    proves: After the three subscriptions are removed, nothing more comes for the order book.
    pitfalls: Removing only one. Each flow has a handle of its own.
    steps:
      - each: [{held: orders, flow: 4}, {held: trades, flow: 5}, {held: depth, flow: 22}]
        do: End the subscription to flow <flow>.
        send: {template: unsubscribe, for: <held>, must: {handle: $<held>.handle}}
      - do: Market Operations bid 50 for 250, which trades and leaves 50 in the book.
        say: Please enter a buy order for 250 at 50 in {ob1.id}.
        exchange: {action: enter_order, instrument: $ob1.id, side: Buy, quantity: 250, price: 50}
        expect: {message: [OrderEvent, TradeEvent, MarketByLevelEvent], orderBook: $ob1.id, silence: 1}

  - id: INF-21
    title: Subscribe again, with a snapshot
    continues: INF-20
    proves: A snapshot puts right a picture of the book that has gone stale.
    pitfalls: Merging the snapshot into the old picture, which keeps the offer that traded meanwhile.
    steps:
      - do: Subscribe to flow 4 for {ob1.id} with request type 3.
        send: {template: subscribe, must: {flow: PublicOrders, requestType: SnapshotAndLive, orderbookFilter: $ob1.id}}
        expect:
          - subscribed
          - {message: TaxStartSnapshot}
          - {message: OrderEvent, msgType: Snapshot, side: Buy, quantity: 50, price: 50}
          - {message: TaxEndSnapshot}
          - state: on_show(ob1) == [('Buy', 100, 49), ('Buy', 50, 50)]
            means: the book shows two bids and no offer
        record: [handle]

  - id: INF-22
    title: See a trade halt
    continues: INF-21
    assisted: true
    proves: The software learns of a halt from both the state change and the halt event.
    pitfalls: Clearing the book. Its orders stay during a halt.
    steps:
      - do: Market Operations halt {ob1.id}.
        say: Please halt trading in {ob1.id}.
        exchange: {action: halt, instrument: $ob1.id}
        expect:
          all:
            - {pattern: new_state, fields: {state: Halted}}
            - {message: OrderbookTradeHaltEvent, orderBook: $ob1.id, isHalted: "True"}

  - id: INF-23
    title: See the halt lifted
    continues: INF-22
    assisted: true
    proves: The software learns that the halt is over, and that trading starts again with an auction.
    pitfalls: Assuming that the book goes straight back to continuous trading.
    steps:
      - do: Market Operations lift the halt.
        say: Please lift the trade halt in {ob1.id}.
        exchange: {action: resume, instrument: $ob1.id}
        expect:
          orderBook: $ob1.id
          all:
            - {pattern: new_state, fields: {state: {not: Halted}}}
            - {message: OrderbookTradeHaltEvent, isHalted: "False"}
            - {message: AuctionEvent, matchedQuantity: 0}

  - id: INF-24
    title: Replay the order events
    continues: INF-23
    proves: The day's order events can be fetched again, and those seen before are known as repeats.
    pitfalls: Applying replayed events as live ones, which brings back orders that have traded.
    steps:
      - do: Ask for a replay of flow 4 for {ob1.id}.
        send: {template: replay, must: {flow: PublicOrders, orderbookFilter: $ob1.id}}
        expect:
          - {message: TaxReplayRsp, code: Ok}
          - {message: TaxReplayStartEvent}
          - message: OrderEvent
            replayed: true
            publicOrderId: $first_bid.publicOrderId
            check: duplicate
            means: the first bid of the call, known as a repeat
          - {message: TaxReplayEndEvent}
          - state: on_show(ob1) == [('Buy', 100, 49), ('Buy', 50, 50)]
            means: the book is as it was
        record: [eventCount]

  - id: INF-25
    title: Replay the trades
    continues: INF-24
    proves: The day's trades can be fetched again, including the one that was missed.
    pitfalls: Adding the replayed trades to the day's volume a second time.
    steps:
      - do: Ask for a replay of flow 5 for {ob1.id}.
        send: {template: replay, must: {flow: PublicTrades, orderbookFilter: $ob1.id}}
        expect:
          - {message: TaxReplayRsp, code: Ok}
          - {message: TaxReplayStartEvent}
          - {message: TradeEvent, replayed: true, tradeId: $reported_trade.tradeId}
          - {message: TradeEvent, replayed: true, tradeId: $auction_trade.tradeId}
          - {message: TradeEvent, price: 50, total: {quantity: 200}}
          - {message: TaxReplayEndEvent}
        record: [eventCount]

  - id: INF-26
    title: Subscribe to public orders in OB2
    continues: INF-25
    note: The guide lists snapshot markers for INF-21 but not here. They may come or not.
    proves: The software holds subscriptions to one flow for two order books.
    pitfalls: Letting the second book's snapshot wipe the first book.
    steps:
      - do: Subscribe to flow 4 for {ob2.id} with request type 3.
        send: {template: subscribe, must: {flow: PublicOrders, requestType: SnapshotAndLive, orderbookFilter: $ob2.id}}
        expect: subscribed
        record: [handle]

  - id: INF-27
    title: Receive quotes
    continues: INF-26
    assisted: true
    note: The guide gives no prices. Those of the market maker's cases are asked for.
    proves: A market maker's prices arrive on flow 4 as quotes.
    pitfalls: Building the book from order events alone, which leaves the quotes out.
    steps:
      - {routine: new_day, with: {book: ob2}}
      - do: Market Operations quote both sides.
        say: Please quote 0.01 to 0.02 for 500,000 in {ob2.id}.
        exchange: {action: enter_prices, instrument: $ob2.id, quantity: 500000, bid: 0.01, offer: 0.02}
        expect:
          message: QuoteEvent
          orderBook: $ob2.id
          levels: [{side: Buy, price: 0.01, quantity: 500000}, {side: Sell, price: 0.02, quantity: 500000}]
        record: [publicQuoteId]

  - id: INF-28
    title: See the order books close
    continues: INF-27
    assisted: true
    proves: The software learns that each order book has closed.
    pitfalls: Taking the first book's close for the end of the whole day.
    steps:
      - {routine: move, with: {book: ob1, phase: closed, state: Closed, words: the closed state}}
      - {routine: move, with: {book: ob2, phase: closed, state: Closed, words: the closed state}}
