title: Quote management
section: 4.5.4
mandatory: true
scope: quotes
entry: BQTE02 has passed.
needs: {client_data: registered}
cases:
  - id: BQTE02
    title: Enter a quote
    entry: BPAR01 has passed.
    note: The guide counts BORD03 and BORD04 towards quoting too, so keep them even if you send no orders.
    proves: The application can put a two-sided quote on the book.
    pitfalls: A quote always names registered client data. A second quote with the same contract and number cancels the first.
    steps: [{routine: quote}]

  - id: BQTE03
    title: Modify a quote
    proves: The application can move a standing quote.
    pitfalls: The modification carries prices only. To change a size, send a new quote.
    steps:
      - routine: quote
      - do: Move both prices.
        send:
          message: ModifyQuote
          RequestID: $new_number()
          BidPx: $better_bid
          AskPx: $better_offer
          must: &same {SecurityCode: $quote.SecurityCode, ClientDataID: $quote.ClientDataID}
        expect: {message: QuoteStatus, ExecType: Replaced}

  - id: BQTE04
    title: Cancel one quote
    proves: The application can take a single quote off the book.
    pitfalls: The quote is named by contract and client data. A side that has partly filled ends as P, not 4.
    steps:
      - routine: quote
      - do: Cancel it.
        send: {message: CancelQuote, RequestID: $new_number(), must: *same}
        expect: quote_cancelled
