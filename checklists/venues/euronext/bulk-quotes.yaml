section: Unit 02
cases:
  - id: U02.1
    title: Enter a quote
    proves: The software builds a bulk quote, reads a clean acknowledgement, and finds itself in the public book.
    pitfalls: No execution report acknowledges a quote. UJ does, and its error codes must be read side by side.
    steps:
      - routine: enter_quote

  - id: U02.2
    title: Change a quote's prices
    proves: A new bulk quote replaces the old prices, with no cancel in between.
    pitfalls: The sizes must be sent again even though they have not changed.
    steps:
      - routine: enter_quote
      - do: Move both prices up a tick and keep the sizes.
        send:
          template: bulk_quote
          as: changed
          NoQuoteEntries:
            - Symbol: $symbol()
              BidPx: $quote.BidPx + main.tick
              BidSize: $quote.BidSize
              OfferPx: $quote.OfferPx + main.tick
              OfferSize: $quote.OfferSize
          must: {NoQuoteEntries: [{Symbol: $symbol(), BidSize: $quote.BidSize, OfferSize: $quote.OfferSize}]}
          check: $(message.BidPx, message.OfferPx) != (quote.BidPx, quote.OfferPx)
          means: a price has changed
        expect: accepted
        record: [QuoteID]
      - {routine: see_quote, with: {q: changed}, do: Find the new prices in the public book.}

  - id: U02.3
    title: Change a quote's sizes
    proves: A new bulk quote replaces the old sizes at the same prices.
    pitfalls: The size is the new total, not an increase, and the prices must be sent again.
    steps:
      - routine: enter_quote
      - do: Halve both sizes and keep the prices.
        send:
          template: bulk_quote
          as: changed
          NoQuoteEntries:
            - Symbol: $symbol()
              BidPx: $quote.BidPx
              BidSize: $quote.BidSize // 2
              OfferPx: $quote.OfferPx
              OfferSize: $quote.OfferSize // 2
          must: {NoQuoteEntries: [{Symbol: $symbol(), BidPx: $quote.BidPx, OfferPx: $quote.OfferPx}]}
          check: $(message.BidSize, message.OfferSize) != (quote.BidSize, quote.OfferSize)
          means: a size has changed
        expect: accepted
        record: [QuoteID]
      - {routine: see_quote, with: {q: changed}, do: Find the new sizes in the public book.}

  - id: U02.4
    title: Cancel a quote
    proves: An entry with no prices or sizes removes the quote, and the instrument halts.
    pitfalls: Leave the fields out. A size of zero is a bad size, not a cancel.
    steps:
      - routine: enter_quote
      - do: Send the instrument with no prices and no sizes.
        send:
          template: bulk_quote
          NoQuoteEntries: [{Symbol: $symbol()}]
          must:
            NoQuoteEntries:
              - {Symbol: $symbol(), BidPx: &none {absent: true}, BidSize: *none, OfferPx: *none, OfferSize: *none}
        expect: {all: [accepted, {pattern: quote_request, ActionCode: CancelledByProvider}]}
        record: [QuoteID, ActionCode]
      - {routine: see_quote_gone, with: {q: quote}}

  - id: U02.5
    title: Quote several instruments at once
    proves: One message carries quotes for several instruments, and each reaches its own book.
    pitfalls: The limit is 150 instruments. One that is refused does not stop the others, so read every entry of UJ.
    steps:
      - routine: quote_two

  - id: U02.6
    title: Change one instrument and cancel another
    proves: One message can change a quote and cancel another, and only the cancelled instrument halts.
    pitfalls: An instrument that is left out of the message keeps its quote. To cancel it, name it with no prices.
    steps:
      - routine: quote_two
      - do: In one message, lower the first bid and cancel the second quote.
        send:
          template: bulk_quote
          as: changed
          NoQuoteEntries:
            - Symbol: $symbol()
              BidPx: $quote.BidPx - main.tick
              BidSize: $quote.BidSize
              OfferPx: $quote.OfferPx
              OfferSize: $quote.OfferSize
            - Symbol: $entry(quote, 2).Symbol
          must:
            NoQuoteEntries:
              - {Symbol: $symbol(), BidPx: {above: 0}, OfferPx: {above: 0}}
              - {Symbol: "$entry(quote, 2).Symbol", BidPx: *none, BidSize: *none, OfferPx: *none, OfferSize: *none}
          check: $any([message[name] != quote[name] for name in ("BidPx", "BidSize", "OfferPx", "OfferSize")])
          means: the first quote has changed
        expect:
          all: [accepted, {pattern: quote_request, Symbol: "$entry(quote, 2).Symbol", ActionCode: CancelledByProvider}]
        record: [QuoteID, ActionCode]
      - {routine: see_quote, with: {q: "entry(changed, 1)"}, do: Find the changed quote in the public book.}
      - {routine: see_quote_gone, with: {q: "entry(quote, 2)"}}

  - id: U02.7
    title: A size without a price is refused
    note: The script does not give the error code, so any code but 0 passes.
    proves: The software reads a refusal inside UJ, and knows that its old quote still stands.
    pitfalls: A refused change cancels nothing. The old prices and sizes can still trade.
    steps:
      - routine: enter_quote
      - do: Send new sizes with no prices.
        send:
          template: bulk_quote
          NoQuoteEntries: [{Symbol: $symbol(), BidSize: $quote.BidSize // 2, OfferSize: $quote.OfferSize // 2}]
          must: {NoQuoteEntries: [{Symbol: $symbol(), BidPx: *none, BidSize: {above: 0}, OfferPx: *none}]}
        expect:
          message: BulkQuoteAck
          refused: true
          NoQuoteEntries: [{Symbol: $symbol(), BidErrorCode: {present: true, not: None}}]
          means: BulkQuoteAck with an error code for the bid in {symbol()}
        record: [QuoteID, BidErrorCode, OfferErrorCode]
      - do: See that the public book does not change.
        expect: {pattern: best_level, silence: 2, means: "no new 140 for {symbol()}"}
        or_confirm: Does the public feed (140) still show the first quote in {symbol()}, unchanged?

  - id: U02.8
    title: A provider's single order is refused
    note: The script does not say how the account type is sent. Tag 47 with the value 6 comes from a third party's code.
    proves: The software knows that a provider can enter the book only by bulk quote.
    pitfalls: The refusal is an execution report, not a session reject. The same order on another account type is taken.
    steps:
      - do: Send a single order on the liquidity provider's account.
        send: {template: order, as: order, must: {Rule80A: LiquidityProvider}}
        expect: {message: ExecutionReport, for: order, ExecTransType: New, ExecType: Rejected, OrdStatus: Rejected}
        record: [ClOrdID, Text]

  - id: U02.11
    title: Market control purges the quote
    assisted: true
    proves: The software takes in a kill report for each side and action code C, none of which it asked for.
    pitfalls: The reports name order ids that no earlier message gave. Match them to the quote by instrument and side.
    steps:
      - routine: enter_quote
      - routine: purge_quote
      - {routine: see_quote_gone, with: {q: quote}}

  - id: U02.12
    title: A quote trades in part
    assisted: true
    note: This runs on a product that brings no request for execution. The drop copy is checked if the profile has one.
    proves: The software books a partial fill against the right side of its quote, and the rest stays in the book.
    pitfalls: FIX 4.2 has no ExecType F. A partial fill is 150=1, and the size left is in LeavesQty.
    needs: {drop_copy: logged_on}
    steps:
      - {routine: enter_quote, with: {on: vanilla}}
      - routine: lift_offer
        with: {quantity: quote.OfferSize // 2, then: {pattern: offer_half_filled, for: quote, as: fill}}
      - routine: see_offer_halved
      - do: Find the trade on the drop copy.
        when: has("drop_copy")
        expect: {pattern: offer_half_filled, gateway: drop_copy, for: quote, last: {UTPExID: {optional: $fill.UTPExID}}}

  - id: U02.13
    title: A quote trades in full
    assisted: true
    note: >-
      The script prints the halt reason as 3, and it is R. This runs on a product that brings no request for execution.
      The drop copy is checked if the profile has one.
    proves: The software books a whole fill, and sees that it must quote again for trading to go on.
    pitfalls: The other side stays in the book but cannot trade until the used side is replaced.
    needs: {drop_copy: logged_on}
    steps:
      - {routine: enter_quote, with: {on: vanilla}}
      - {routine: lift_offer, with: {then: {all: [{pattern: offer_filled, for: quote, as: fill}, matched]}}}
      - routine: see_offer_gone
      - do: Find the trade on the drop copy.
        when: has("drop_copy")
        expect: {pattern: offer_filled, gateway: drop_copy, for: quote, last: {OrdStatus: Filled, UTPExID: {optional: $fill.UTPExID}}}
