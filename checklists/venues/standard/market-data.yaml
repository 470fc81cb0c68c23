section: RTS 7 Article 9, static data and market data
scope: market_data
cases:
  - id: MKT-01
    title: Download an instrument's definition
    proves: The firm can fetch the static data of an instrument.
    pitfalls: The answer may come in several messages, and a refusal is one of them with another SecurityResponseType.
    steps:
      - do: Ask for the definition of {main.id}.
        send: {message: SecurityDefinitionRequest, SecurityReqID: $new_id(), SecurityRequestType: 0, Symbol: $main.id}
        expect:
          message: SecurityDefinition
          SecurityReqID: {optional: $sent.SecurityReqID}
          Symbol: $sent.Symbol
          SecurityResponseType: {not: [5, 6]}
        record: [SecurityReqID]

  - id: MKT-02
    title: Snapshot of the book
    proves: A snapshot shows the book as it stands, with the firm's own order in it.
    pitfalls: A snapshot replaces the book. Adding its entries to the old ones keeps prices that have gone.
    steps:
      - routine: order
      - do: Ask for a snapshot of the whole book.
        send: snapshot_request
        expect: {pattern: snapshot, MDReqID: $sent.MDReqID, MDEntryPx: $order.Price}
        record: [MDReqID]

  - id: MKT-03
    title: Subscribe to the book
    proves: After its snapshot, a subscription reports each change to the book.
    pitfalls: An incremental refresh may name its instrument only in its first entry.
    steps:
      - routine: subscribe
      - routine: order
      - do: See the order reach the book.
        expect: {pattern: book_update, MDEntryPx: $order.Price}
      - {routine: unsubscribe, setup: true}

  - id: MKT-04
    title: End a subscription
    proves: No more updates come once a subscription is ended.
    pitfalls: The request repeats the subscription's MDReqID, and gets no answer. The firm's book is stale from then on.
    steps:
      - routine: subscribe
      - routine: unsubscribe
      - routine: round_trip
      - routine: order
        with: {what: an order that changes the book}
        expect: {all: [accepted, {pattern: book_update, silence: 3, means: no market data}]}

  - id: MKT-05
    title: Market data for an unknown instrument
    proves: A request for an instrument that is not listed is rejected.
    pitfalls: A reject that goes unnoticed looks like a market in which nothing happens.
    steps:
      - do: Ask for a snapshot of {unknown_symbol}.
        send: {template: snapshot_request, NoRelatedSym: [{Symbol: $unknown_symbol}], must: {Symbol: {not: $main.id}}}
        expect: {message: [MarketDataRequestReject, BusinessMessageReject], MDReqID: {optional: $sent.MDReqID}}
        record: [MDReqRejReason, Text]

  - id: MKT-06
    title: Recover from a lost feed
    proves: After a disconnection the firm subscribes again, and starts from a fresh snapshot.
    pitfalls: Prices from before the break are stale, and resent updates must not be laid over the new snapshot.
    steps:
      - routine: subscribe
      - {do: Drop the connection without logging out., session: drop}
      - {do: Log on again., session: logon}
      - {routine: subscribe, do: Subscribe again.}
      - {routine: unsubscribe, setup: true}
