section: RTS 7 Article 9, business data flows
scope: quotes
cases:
  - id: QTE-01
    title: Enter a quote
    proves: A two-sided quote is accepted.
    pitfalls: By default a good quote gets no answer. QuoteResponseLevel 2 asks for one.
    steps: [{routine: quote}]

  - id: QTE-02
    title: Replace a quote
    proves: A new quote in an instrument takes the place of the last.
    pitfalls: There is no amendment message for quotes. Both sides must be sent again.
    steps:
      - routine: quote
      - do: Quote again at a better bid.
        send: {template: quote, BidPx: $quote.BidPx + main.tick, must: {Symbol: $quote.Symbol, BidPx: {not: $quote.BidPx}}}
        expect: quote_accepted
        record: [QuoteID]

  - id: QTE-03
    title: Cancel a quote
    proves: Both sides of a quote can be taken off the book.
    pitfalls: A quote is cancelled by its instrument. The QuoteID of the cancel is the request's own.
    steps:
      - routine: quote
      - do: Cancel it.
        send: {template: cancel_quote, NoQuoteEntries: [{Symbol: $quote.Symbol}]}
        expect: [quote_accepted, {state: $not row(quote).live, means: the blotter shows the quote as gone}]
        record: [QuoteID]
