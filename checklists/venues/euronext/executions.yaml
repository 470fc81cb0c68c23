section: Unit 03
cases:
  - id: U03.1
    title: Confirm the quote
    proves: The software answers a request for execution in time, and the trade follows at the confirmed price.
    pitfalls: UM gives no side, price or size. Arm the answer before the staff enter their order.
    steps:
      - routine: enter_quote
      - routine: lift_offer
      - {routine: confirm_quote, with: {then: offer_filled}}
      - routine: see_offer_gone

  - id: U03.2
    title: Move the quote away
    proves: A changed price in the answer avoids the trade, and the broker's order rests in the book instead.
    pitfalls: A late answer trades at the old price. The new bid must stay below the new offer.
    steps:
      - routine: enter_quote
      - routine: lift_offer
      - do: Answer in time with a higher offer.
        deadline: $answer_seconds
        send:
          template: bulk_quote
          as: answer
          NoQuoteEntries:
            - Symbol: $symbol()
              BidPx: $quote.BidPx
              BidSize: $quote.BidSize
              OfferPx: $quote.OfferPx + 2 * main.tick
              OfferSize: $quote.OfferSize
          must: {NoQuoteEntries: [{Symbol: $symbol(), OfferPx: {above: $quote.OfferPx}}]}
        expect: {all: [accepted, no_fill]}
        record: [QuoteID]
      - do: Find the broker's order resting below the new offer.
        expect:
          pattern: best_level
          BidPrice: $quote.OfferPx
          AskPrice: $answer.OfferPx
          QuoteCondition: Ask
          means: 140 for {symbol()} with a broker bidding {quote.OfferPx} and the provider offering at {answer.OfferPx}
        or_confirm: Does the public feed (140) show the broker's bid at {quote.OfferPx} in {symbol()}, untraded?

  - id: U03.3
    title: Give no answer
    proves: Silence counts as a yes. When the delay is over, the trade happens at the standing price.
    pitfalls: Any bulk quote for the instrument is taken as the answer, so pause automatic requoting.
    steps:
      - routine: enter_quote
      - routine: lift_offer
      - do: Send nothing, and wait for the delay to run out.
        timeout: $answer_seconds + 10
        expect:
          pattern: offer_filled
          for: quote
          check: $not answered()
          means: fills of {quote.OfferSize}@{quote.OfferPx}, with no bulk quote sent since the request
        record: [LastQty, LastPx, UTPExID]
      - routine: see_offer_gone

  - id: U03.4
    title: Confirm several instruments at once
    proves: One bulk quote answers requests for execution in several instruments, and each trade follows.
    pitfalls: Each request has its own clock. The first is running while you wait for the second.
    steps:
      - routine: quote_two
      - do: Have a broker buy the whole offer in both instruments.
        exchange:
          action: market_orders
          instruments: $symbol() + " " + entry(quote, 2).Symbol
          side: Buy
          quantity: $quote.OfferSize
        say: Please buy {quote.OfferSize} each of {symbol()} and {entry(quote, 2).Symbol} at our offers, as close together as you can.
        expect: {all: [execution_request, {pattern: execution_request, Symbol: "$entry(quote, 2).Symbol"}]}
        record: [Symbol]
        sets: {brokers: present}
      - do: Answer both in time with one message.
        deadline: $answer_seconds
        send:
          template: bulk_quote
          NoQuoteEntries: $[entry(quote, 1), entry(quote, 2)]
          must:
            NoQuoteEntries:
              - {Symbol: $symbol(), OfferPx: $quote.OfferPx}
              - {Symbol: "$entry(quote, 2).Symbol", OfferPx: "$entry(quote, 2).OfferPx"}
        expect:
          all:
            - accepted
            - offer_filled
            - pattern: offer_filled
              Symbol: $entry(quote, 2).Symbol
              LastPx: $entry(quote, 2).OfferPx
              total: {LastQty: "$entry(quote, 2).OfferSize"}
              means: the same in {entry(quote, 2).Symbol}, at {entry(quote, 2).OfferPx}
        record: [QuoteID, LastPx, UTPExID]
      - routine: see_offer_gone

  - id: U03.5
    title: Two brokers trade inside the quote
    note: The fills go to the staff alone, so the trade is seen by the broker's order leaving the public book. The script also allows no answer, which U03.3 covers.
    proves: A request for execution can concern a trade between two brokers, in which the provider gets no fill.
    pitfalls: Do not wait for a fill after every request. The quote only sets the limits of this trade.
    steps:
      - routine: enter_quote
      - do: Have a broker bid inside the quote.
        exchange: {action: broker_order, instrument: $symbol(), side: Buy, quantity: $size, price: $inside}
        say: Please enter an order to buy {size} of {symbol()} at {inside}, and nothing more until I ask.
        sets: {brokers: present}
      - do: Find the broker's bid ahead of the provider's.
        expect:
          pattern: best_level
          BidPrice: $inside
          QuoteCondition: Ask
          means: 140 for {symbol()} with a broker's bid of {inside} at level 1
        or_confirm: Does the public feed (140) show a bid of {inside} in {symbol()}, ahead of the provider's?
      - do: Have another broker sell to that bid.
        exchange: {action: broker_order, instrument: $symbol(), side: Sell, quantity: $size, price: $inside}
        say: Please sell {size} of {symbol()} at {inside}, to match your own bid.
        expect: execution_request
      - {routine: confirm_quote, with: {then: no_fill}}
      - routine: see_quote
        with: {q: quote}
        do: See the brokers' orders gone, and the quote untouched at the top of the book.
        sets: {brokers: none}
