title: Quote management
section: 3.5.4
mandatory: true
scope: quotes
entry: ZQTE02 has passed.
cases:
  - id: ZQTE01
    title: Enter quote parameters
    entry: ZCNX01 has passed.
    note: >-
      The MiFID II fields are checked against the profile's values. The names of the delta protection terms are
      provisional. The guide counts ZORD07 and ZORD10 towards quoting too, so keep them even if you send no orders.
    proves: The account and record-keeping fields that quotes will carry are registered, and fit the member's profile.
    pitfalls: A quote has no such fields of its own, so none is taken until this registration is accepted.
    steps:
      - do: Register the quote parameters with the member's MiFID II fields.
        send:
          template: [quote_parameters, checked_record]
          as: registration
          NoPartyIDs: $short_codes + [quoting_trader]
          must: {RegistTransType: New}
        expect: registered
        record: [RegistID]
      - routine: deregister

  - id: ZQTE02
    title: Enter a quote
    entry: ZQTE01 has passed.
    proves: The application can put a two-sided quote on the book.
    pitfalls: The answer is a quote status report, not an execution report. Quotes never survive a disconnection.
    steps: [{routine: quote_parameters}, {routine: quote}, {routine: deregister}]

  - id: ZQTE03
    title: Modify a quote
    proves: The application can move a standing quote.
    pitfalls: There is no amendment message. A new quote in the same contract replaces both sides of the last.
    steps:
      - routine: quote_parameters
      - routine: quote
      - do: Quote again at other prices.
        send:
          template: quote
          BidPx: $better_bid
          OfferPx: $better_offer
          Symbol: $quote.Symbol
          must: {Symbol: $quote.Symbol, BidPx: {above: 0, not: $quote.BidPx}}
        expect: quoted
      - routine: deregister

  - id: ZQTE04
    title: Cancel one quote
    proves: The application can take a single quote off the book.
    pitfalls: All four of tags 132 to 135 must be present and 0.
    steps:
      - routine: quote_parameters
      - routine: quote
      - do: Send the quote again with every price and size 0.
        send: {template: quote, must: {Symbol: $quote.Symbol, BidPx: 0, OfferPx: 0, BidSize: 0, OfferSize: 0}}
        expect: {message: QuoteStatusReport, QuoteStatus: Canceled}
      - routine: deregister

  - id: ZQTE05
    title: Cancel many quotes at once
    mandatory: false
    note: The guide expects 39=4 here and 297=4 in ZQTE04, on the same message. Either passes.
    proves: One request takes the trader's quotes off the book, and each is reported.
    pitfalls: The reports name the quotes, not the request that cancelled them.
    steps:
      - routine: quote_parameters
      - routine: quote
      - do: Cancel all quotes.
        send: {message: QuoteCancel, QuoteID: $new_id(), QuoteCancelType: All}
        expect: {pattern: quote_gone, for: quote}
      - routine: deregister

  - id: ZQTE06
    title: Identify trades on a quote
    assisted: true
    entry: ZQTE01 has passed.
    proves: The application follows one side of a quote through a partial fill and a full one.
    pitfalls: Fills on quotes come as execution reports for orders that the firm never sent as such.
    steps:
      - routine: quote_parameters
      - routine: quote
      - {routine: trade_quote_in_two, with: {trade_id: TradeMatchID}}
      - routine: deregister

  - id: ZQTE07
    title: Rearm the quote parameters
    assisted: true
    mandatory: false
    scope: [quotes, delta_protection]
    entry: ZQTE01 has passed.
    note: >-
      Mandatory for an application that uses delta protection. The guide allows a replacement, or a cancellation and
      a new registration; rearm_by in the profile chooses.
    proves: After delta protection pulls its quotes, the application can rearm it and quote again.
    pitfalls: Until the parameters are sent again, every quote that they cover is refused.
    steps:
      - do: Register delta protection with a small volume.
        setup: true
        send:
          template: quote_parameters
          as: registration
          NoStipulations:
            - {StipulationType: DeltaSeconds, StipulationValue: 60}
            - {StipulationType: DeltaVolume, StipulationValue: $delta_limit}
        expect: registered
      - routine: quote
      - routine: trip_delta_protection
      - do: Replace the parameters.
        when: rearm_by != 'resend'
        send: {template: quote_parameters, as: registration, RegistRefID: $registration.RegistID, must: {RegistTransType: Replace}}
        expect: registered
      - do: Or else cancel the parameters.
        when: rearm_by == 'resend'
        send: {template: deregistration, RegistRefID: $registration.RegistID, must: {RegistTransType: Cancel}}
        expect: registered
      - do: Having cancelled them, register them anew.
        when: rearm_by == 'resend'
        send: {template: quote_parameters, as: registration, must: {RegistTransType: New}}
        expect: registered
      - {routine: quote, with: {what: "a quote, which is taken again"}}
      - routine: deregister
