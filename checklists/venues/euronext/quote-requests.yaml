section: Unit 01
assisted: true
cases:
  - id: U01.1
    title: No quote 15 minutes before the opening
    note: The script calls this message UM, but a quote request is UL.
    proves: The software takes in an unasked quote request with action code M.
    pitfalls: Nothing is sent while a quote stands in the instrument. UL answers no request, so it carries none of your ids.
    needs: {phase: call}
    steps:
      - routine: near_opening

  - id: U01.2
    title: No quote 2 seconds before the opening
    note: The script writes L, the binary protocol's letter, for UL.
    proves: The software takes in action code S, and knows that the instrument stays halted when its group opens.
    pitfalls: An open group does not mean an open instrument. Each one needs its provider's quote.
    needs: {phase: call}
    steps:
      - routine: open_unquoted

  - id: U01.4
    title: The provider cancels one side
    assisted: false
    proves: Taking away one side is enough to halt the instrument and bring a quote request with action code A.
    pitfalls: A side is cancelled by leaving out both its price and its size. The side that stays must be sent again.
    steps:
      - routine: enter_quote
      - do: Cancel the bid and keep the offer.
        send:
          template: bulk_quote
          NoQuoteEntries: [{Symbol: $symbol(), OfferPx: $quote.OfferPx, OfferSize: $quote.OfferSize}]
          must: {NoQuoteEntries: [{Symbol: $symbol()}]}
          check: $sorted([name in message for name in ("BidPx", "BidSize", "OfferPx", "OfferSize")]) == [False, False, True, True]
          means: one side has a price and a size, and the other has neither
        expect: {all: [accepted, {pattern: quote_request, ActionCode: CancelledByProvider}]}
        record: [QuoteID, ActionCode]
      - routine: see_halt

  - id: U01.5
    title: Market control cancels one side
    evident: "$len([r for r in messages('ExecutionReport') if r.ExecType == 'Canceled']) < 2"  # one side, not both
    note: The script promises no kill report here but expects one in U01.7 and U02.11. One may come, and none is required.
    proves: The software learns from action code C alone that the staff have taken a side of its quote.
    pitfalls: The request does not say which side has gone. Quoting both again is the safe answer.
    steps:
      - routine: enter_quote
      - do: Have market control cancel the bid.
        exchange: {action: cancel_quote, instrument: $symbol(), side: Buy}
        say: Please cancel the bid of our quote in {symbol()}, as market control.
        expect: cancelled_by_staff
        record: [ActionCode]
      - routine: see_halt

  - id: U01.6
    title: One side trades in full
    scope: leverage
    proves: A side that is used up brings its fill, a quote request with action code X, and a halt.
    pitfalls: The request for execution allows only seconds. Arm the answer before the staff enter their order.
    steps:
      - routine: enter_quote
      - routine: lift_offer
      - {routine: confirm_quote, with: {then: [offer_filled, matched]}}
      - routine: see_offer_gone

  - id: U01.7
    title: Market control cancels a one-sided quote
    scope: one_side
    note: The script lists the period notice twice. One is required.
    proves: In a one-side period, losing the only side brings a kill report, then action code C, and a halt.
    pitfalls: The period outlives the quote. It ends only when the other side is quoted.
    steps:
      - routine: offer_only
      - do: Have market control cancel the offer.
        exchange: {action: cancel_quote, instrument: $symbol(), side: Sell}
        say: Please cancel our offer in {symbol()}, as market control.
        expect: [{pattern: killed, Side: Sell}, cancelled_by_staff]
        record: [OrderID, ActionCode]
      - routine: see_halt
