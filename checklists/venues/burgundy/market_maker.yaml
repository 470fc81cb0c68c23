title: Market maker
section: Market Maker Certification
mandatory: true
scope: quotes
needs: {system_status: subscribed, private_events: subscribed}
cases:
  - id: MM-1
    title: Enter a two-sided quote
    assisted: true
    note: The rows from here to MM-9 are one day in OB1 and OB2. Run alone, a row brings the earlier ones along.
    proves: A bid and an offer are accepted together in pre-trading.
    pitfalls: Sending the two sides as two requests. The second would replace the first.
    steps:
      - {routine: new_day}
      - do: Quote 1.00 to 1.10 for 500,000 in {ob1.id}.
        send:
          template: quote
          as: quote_1
          quotes: &first_prices
            - &bid_100 {orderBook: $ob1.id, side: Buy, price: 1.00, quantity: 500000}
            - &offer_110 {orderBook: $ob1.id, side: Sell, price: 1.10, quantity: 500000}
          must: {quotes: *first_prices}
        expect:
          - all:
              - &accepted {message: QuoteInsertRsp, code: Ok}
              - &ob1_at_100
                message: QuoteEventPrivate
                orderBook: $ob1.id
                levels: [{side: Buy, price: 1.00, quantity: 500000}, {side: Sell, price: 1.10, quantity: 500000}]
          - {state: "quoted(ob1) == [(1.00, 1.10)]", means: the blotter has that one level}
        record: &quote_id [privateQuoteId]

  - id: MM-2
    title: Replace the quote
    continues: MM-1
    proves: A new quote takes the place of the last one in its order book.
    pitfalls: Sending only the side that changed, which takes the other side out.
    steps:
      - do: Quote 1.05 to 1.10 instead.
        send:
          template: quote
          quotes: &higher_bid [{orderBook: $ob1.id, side: Buy, price: 1.05, quantity: 500000}, *offer_110]
          must: {quotes: *higher_bid}
        expect:
          - all:
              - *accepted
              - message: QuoteEventPrivate
                orderBook: $ob1.id
                levels: [{side: Buy, price: 1.05, quantity: 500000}, {side: Sell, price: 1.10, quantity: 500000}]
          - {state: "quoted(ob1) == [(1.05, 1.10)]", means: the blotter has the new level only}
        record: *quote_id

  - id: MM-3
    title: Cancel the quote
    continues: MM-2
    proves: A quote that names an order book and no prices takes the firm out of that book.
    pitfalls: Sending an OrderCancelReq. Quotes are entered, replaced and cancelled by the same message.
    steps:
      - do: Cancel the quote in {ob1.id}.
        send:
          template: quote
          quotes: [{orderBook: $ob1.id}]
          must: {quotes: [&no_ob1 {orderBook: $ob1.id, price: {absent: true}}]}
        expect:
          - all: [*accepted, &ob1_empty {message: QuoteEventPrivate, orderBook: $ob1.id, change: Cancelled, levels: {absent: true}}]
          - {state: "quoted(ob1) == []", means: the blotter has no quote left}
        record: *quote_id

  - id: MM-4
    title: Quote two order books at once
    continues: MM-3
    assisted: true
    proves: One request quotes two order books in the opening call, and each is reported by itself.
    pitfalls: Expecting one event for the request. There is one for each order book.
    steps:
      - {routine: new_day, with: {book: ob2}}
      - {routine: move, with: {book: ob1, phase: opening_call, state: OpeningCall, words: the opening call}}
      - {routine: move, with: {book: ob2, phase: opening_call, state: OpeningCall, words: the opening call}}
      - do: Quote 1.00 to 1.10 in {ob1.id} and 0.01 to 0.02 in {ob2.id}, each for 500,000.
        send:
          template: quote
          quotes: &two_books
            - *bid_100
            - *offer_110
            - &bid_001 {orderBook: $ob2.id, side: Buy, price: 0.01, quantity: 500000}
            - {orderBook: $ob2.id, side: Sell, price: 0.02, quantity: 500000}
          must: {quotes: *two_books}
        expect:
          all:
            - *accepted
            - *ob1_at_100
            - message: QuoteEventPrivate
              orderBook: $ob2.id
              levels: [{side: Buy, price: 0.01, quantity: 500000}, {side: Sell, price: 0.02, quantity: 500000}]
        record: *quote_id

  - id: MM-5
    title: Replace the quote in one order book
    continues: MM-4
    proves: One order book's prices can be replaced while the other's stand.
    pitfalls: Naming OB2 with no prices, which cancels them. The new offer of 1.00 must not meet the old bid.
    steps:
      - do: Quote 0.95 to 1.00 in {ob1.id}, and leave {ob2.id} as it is.
        send:
          template: quote
          quotes: &lower_prices
            - &bid_095 {orderBook: $ob1.id, side: Buy, price: 0.95, quantity: 500000}
            - {orderBook: $ob1.id, side: Sell, price: 1.00, quantity: 500000}
          must: {quotes: *lower_prices}
        expect:
          - all:
              - *accepted
              - message: QuoteEventPrivate
                orderBook: $ob1.id
                levels: [{side: Buy, price: 0.95, quantity: 500000}, {side: Sell, price: 1.00, quantity: 500000}]
          - state: quoted(ob1) == [(0.95, 1.00)] and quoted(ob2) == [(0.01, 0.02)]
            means: the blotter has the new prices in {ob1.id} and the old ones in {ob2.id}
        record: *quote_id

  - id: MM-6
    title: Cancel the quotes in both order books
    continues: MM-5
    proves: One request takes the firm out of two order books.
    pitfalls: Cancelling only the book that was last replaced.
    steps:
      - do: Cancel the quotes in {ob1.id} and {ob2.id}.
        send:
          template: quote
          quotes: [{orderBook: $ob1.id}, {orderBook: $ob2.id}]
          must: {quotes: [*no_ob1, &no_ob2 {orderBook: $ob2.id, price: {absent: true}}]}
        expect:
          - all:
              - *accepted
              - *ob1_empty
              - &ob2_empty {message: QuoteEventPrivate, orderBook: $ob2.id, change: Cancelled, levels: {absent: true}}
          - {state: "quoted(ob1) + quoted(ob2) == []", means: the blotter has no quote left}
        record: *quote_id

  - id: MM-7
    title: Quote two levels in two order books
    continues: MM-6
    assisted: true
    note: The guide lists OB2's bids lowest first. The venue ranks the levels, so their order does not matter.
    proves: One request enters two bids and two offers in each of two order books.
    pitfalls: Taking the first bid in the request for the best one.
    steps:
      - {routine: move, with: {book: ob1, phase: continuous, state: ContinuousTrading, words: continuous trading}}
      - {routine: move, with: {book: ob2, phase: continuous, state: ContinuousTrading, words: continuous trading}}
      - do: Quote two levels of 500,000 on each side of {ob1.id} and {ob2.id}.
        send:
          template: quote
          quotes: &eight_prices
            - *bid_100
            - *bid_095
            - *offer_110
            - &offer_115 {orderBook: $ob1.id, side: Sell, price: 1.15, quantity: 500000}
            - *bid_001
            - {orderBook: $ob2.id, side: Buy, price: 0.02, quantity: 500000}
            - {orderBook: $ob2.id, side: Sell, price: 0.03, quantity: 500000}
            - {orderBook: $ob2.id, side: Sell, price: 0.04, quantity: 500000}
          must: {quotes: *eight_prices}
        expect:
          - all:
              - *accepted
              - &ob1_two_levels {message: QuoteEventPrivate, orderBook: $ob1.id, levels: {entries: 4}}
              - {message: QuoteEventPrivate, orderBook: $ob2.id, levels: {entries: 4}}
          - state: quoted(ob1) == [(1.00, 1.10), (0.95, 1.15)] and quoted(ob2) == [(0.02, 0.03), (0.01, 0.04)]
            means: the blotter has both levels in both books
        record: *quote_id

  - id: MM-8
    title: Keep one order book's levels and cancel the other's
    continues: MM-7
    note: OB1's prices do not change, so the venue need not report them again.
    proves: One request replaces the prices in one order book and cancels all of them in another.
    pitfalls: Leaving OB2 out of the request, which leaves its prices standing.
    steps:
      - do: Send the same four prices for {ob1.id}, and cancel all prices in {ob2.id}.
        send:
          template: quote
          quotes: [*bid_100, *bid_095, *offer_110, *offer_115, {orderBook: $ob2.id}]
          must: {quotes: [*bid_100, *bid_095, *offer_110, *offer_115, *no_ob2]}
        expect:
          - all:
              - *accepted
              - *ob2_empty
              - one_of: [*ob1_two_levels, {message: QuoteEventPrivate, for: any, orderBook: $ob1.id, silence: 2}]
          - state: quoted(ob1) == [(1.00, 1.10), (0.95, 1.15)] and quoted(ob2) == []
            means: the blotter has both levels in {ob1.id} and none in {ob2.id}
        record: *quote_id

  - id: MM-9
    title: Cancel the quote on all levels
    continues: MM-8
    note: The guide says quote 4, which MM-6 cancelled. It is read as quote 7, of which OB1's prices are left.
    proves: One entry cancels every level in an order book.
    pitfalls: Removing only the best level from the firm's own records.
    steps:
      - do: Cancel the quote in {ob1.id}.
        send: {template: quote, quotes: [{orderBook: $ob1.id}], must: {quotes: [*no_ob1]}}
        expect:
          - all: [*accepted, *ob1_empty]
          - {state: "quoted(ob1) + quoted(ob2) == []", means: the blotter has no quote left}
        record: *quote_id
