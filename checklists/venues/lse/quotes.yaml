scope: quotes
cases:
  - id: MIT-133
    title: New executable quote
    section: 4.2.39
    proves: A two-sided quote goes on the order book.
    pitfalls: The user must be a market maker in the instrument. If one side is wrong, both are refused.
    steps:
      - routine: executable_quote

  - id: MIT-134
    title: Replace an executable quote
    section: 4.2.40
    note: The native gateway reports only the sides that changed, so both are changed.
    proves: A second quote in the instrument takes the place of the first.
    pitfalls: There is no amend message for quotes, and the first quote needs no cancel.
    steps:
      - routine: executable_quote
      - do: Send another at a better bid and offer.
        send:
          template: executable_quote
          must: {SecurityID: $quote.SecurityID}
          BidPx: $passive_buy + main.tick
          OfferPx: $passive_sell - main.tick
        expect: quote_replaced
        record: [QuoteMsgID, ClOrdID]

  - id: MIT-135
    title: Cancel an executable quote
    section: 4.2.41
    note: The guide has several native cancel requests. One removes both sides.
    proves: Both sides of a quote can be taken off the book.
    pitfalls: FIX cancels a quote by its instrument. The native gateway takes an ordinary cancel for either side.
    steps:
      - routine: executable_quote
      - routine: cancel_quote

  - id: MIT-136
    only: lse-fix
    title: New firm quote
    section: 4.2.42
    proves: A quote for display, which is traded by telephone, is accepted.
    pitfalls: A quote that gives no type is a firm one, and will never trade on the book.
    steps:
      - routine: firm_quote

  - id: MIT-137
    only: lse-fix
    title: Replace a firm quote
    section: 4.2.43
    note: The guide's MIT-048 is MIT-136. The case enters its own quote first.
    proves: A second firm quote in the instrument takes the place of the first.
    pitfalls: The new quote needs a QuoteMsgID of its own.
    steps:
      - routine: firm_quote
      - do: Send another at a better bid.
        send: {template: firm_quote, must: {SecurityID: $quote.SecurityID}, BidPx: $passive_buy + main.tick}
        expect: quote_accepted
        record: [QuoteMsgID]

  - id: MIT-138
    only: lse-fix
    title: Cancel a firm quote
    section: 4.2.44
    note: The guide's MIT-048 is MIT-136. The case enters its own quote first, and accepts the answer to a mass cancel too.
    proves: A firm quote can be withdrawn.
    pitfalls: A cancel of all quotes is answered once for each partition, in a different message.
    steps:
      - routine: firm_quote
      - routine: cancel_quote

  - id: MIT-139
    only: lse-fix
    title: Mass cancel
    section: 4.2.45
    scope: []
    proves: One request cancels every open order of the member firm.
    pitfalls: Each partition answers by itself, so several reports come. Quotes are left alone.
    steps:
      - routine: resting_order
      - do: Cancel all of the firm's orders.
        send:
          message: OrderMassCancelRequest
          must: {NoTargetPartyIDs: [{TargetPartyRole: ExecutingFirm}]}
          ClOrdID: $new_id()
          MassCancelRequestType: All
          NoTargetPartyIDs: [{TargetPartyID: $firm, TargetPartyIDSource: Proprietary, TargetPartyRole: ExecutingFirm}]
          TransactTime: $now()
        expect:
          all:
            - {message: OrderMassCancelReport, MassCancelResponse: $sent.MassCancelRequestType}
            - {pattern: cancelled, for: order}
        record: [ClOrdID]
