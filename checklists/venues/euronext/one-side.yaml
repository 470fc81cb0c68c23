section: Unit 04
cases:
  - id: U04.1
    title: Start a bid-only period
    note: The script mixes two sets of codes for the side. Either 1 or A passes for the bid.
    proves: The software starts a bid-only period, and takes in the acknowledgement, the notice and the public message.
    pitfalls: The instrument must have no quote. Trades are then held between the bid and a virtual offer, 0.80 for a bid of 0.74.
    steps:
      - {routine: start_period, with: {side: Bid, word: bid}}

  - id: U04.2
    title: End a bid-only period
    note: The script calls the notice UP here, but it is UN. Its row quotes the other side and its objectives both, so both are quoted.
    proves: Quoting the offer as well ends the period, and the notice of that has no side.
    pitfalls: No message asks for the end. Any bulk quote with an offer ends the period, meant or not.
    steps:
      - {routine: start_period, with: {side: Bid, word: bid}}
      - routine: end_period

  - id: U04.3
    title: Start an offer-only period
    note: The script mixes two sets of codes for the side. Either 2 or V passes for the offer.
    proves: The software starts an offer-only period, as it must when a warrant is worth less than a tick.
    pitfalls: The instrument must have no quote. The virtual bid is one tick, so brokers can trade down to that.
    steps:
      - {routine: start_period, with: {side: Offer, word: offer}}

  - id: U04.4
    title: End an offer-only period
    note: The script's row quotes the other side and its objectives both, so both are quoted.
    proves: Quoting the bid as well ends the period, and the notice of that has no side.
    pitfalls: From then on both sides are needed. Cancelling either halts the instrument.
    steps:
      - {routine: start_period, with: {side: Offer, word: offer}}
      - routine: end_period

  - id: U04.5
    title: A one-sided quote trades in part
    assisted: true
    scope: [one_side, leverage]
    note: The script prints 150=2, which is the broker's report. The provider's quote trades in part, so it gets 150=1.
    proves: One side is enough to trade during the period, with the usual request for execution.
    pitfalls: Answer with the offer alone. A bid in the answer would end the period.
    steps:
      - routine: offer_only
      - {routine: lift_offer, with: {quantity: quote.OfferSize // 2}}
      - routine: confirm_quote
        with:
          entry: &offer_alone {Symbol: $symbol(), OfferPx: $quote.OfferPx, OfferSize: $quote.OfferSize}
          then: offer_half_filled
      - routine: see_offer_halved

  - id: U04.6
    title: A period is refused while a quote stands
    proves: The software reads error 20504 in the acknowledgement, and knows that no period has started.
    pitfalls: UP comes whether the answer is yes or no. Only its error code tells which.
    steps:
      - routine: enter_quote
      - do: Ask for a one-side period without cancelling the quote.
        send: {template: one_side, must: {Symbol: $symbol()}}
        expect:
          all:
            - {message: OneSideOnlyPeriodAck, Symbol: $symbol(), ErrorCode: 20504}
            - {message: OneSideOnlyPeriodNotice, for: any, Symbol: $symbol(), silence: 2, means: no notice of a period}
        record: [ClOrdID, ErrorCode]

  - id: U04.7
    title: A one-sided quote trades in full
    assisted: true
    scope: [one_side, leverage]
    note: >-
      The script writes L for UL. It also lists the end of an earlier period, which comes only if one is running and
      is not required.
    proves: When the only side is used up, the provider gets action code X and the instrument halts.
    pitfalls: The period goes on after the halt. A new offer alone reopens the instrument.
    steps:
      - routine: offer_only
      - routine: lift_offer
      - {routine: confirm_quote, with: {entry: *offer_alone, then: [offer_filled, matched]}}
      - routine: see_offer_gone
