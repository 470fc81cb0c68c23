title: Requests for quote
section: 3.5.6
mandatory: true
scope: rfq
entry: ZCNX01 has passed.
note: MEFF may ask for a flexible contract or a strategy too. Give it as the instrument named call in the profile and run the case again.
cases:
  - id: ZRFQ01
    title: Learn of a request for quote
    assisted: true
    proves: The application notices a request that is addressed to the member.
    pitfalls: It arrives as AJ with 574=M, not as a quote request.
    steps: [{routine: request_arrives}]

  - id: ZRFQ02
    title: Learn that a request is cancelled
    assisted: true
    entry: ZRFQ01 has passed.
    continues: ZRFQ01
    proves: The application drops a request that is no longer open.
    pitfalls: The same message type opens and closes a request. Only tag 574 differs.
    steps:
      - do: Have the request cancelled.
        exchange: {action: cancel_request, request_id: $request.RFQID}
        say: Please cancel request for quote {request.RFQID}.
        expect: {message: QuoteResponse, for: request, MatchType: Canceled}

  - id: ZRFQ03
    title: Answer a request for quote
    assisted: true
    entry: ZRFQ01 has passed.
    note: The guide lists eight values of tag 574 without their meanings. Any of them passes.
    proves: The application can answer a request with prices.
    pitfalls: The answer goes to the requester alone, and must carry MEFF's id for the request.
    steps:
      - routine: request_arrives
      - do: Answer with a bid and an offer.
        send:
          template: response
          for: request
          QuoteRespType: Counter
          BidPx: $call.reference - call.tick
          OfferPx: $call.reference + call.tick
          BidSize: $it.OrderQty
          OfferSize: $it.OrderQty
        expect: {message: QuoteResponse, for: request, MatchType: [5, 6, 7, 8, 9, A, B, C]}
        record: [MatchType]

  - id: ZRFQ04
    title: Send a request for quote
    mandatory: false
    proves: The application can ask other members for a price.
    pitfalls: The confirmation is an AJ, and holds the id that later messages need.
    steps:
      - do: Request a quote.
        send:
          message: QuoteRequest
          as: request
          QuoteReqID: $new_id()
          NoRelatedSym: [{Symbol: $call.id, Side: Buy, OrderQty: $block_quantity, Account: $account}]
          must: {QuoteType: {not: [RollingToSeveral, RollingToOne]}}
        expect: {message: QuoteResponse, MatchType: Requested, Symbol: {optional: $sent.Symbol}, RFQID: {present: true}}
        record: [RFQID]

  - id: ZRFQ05
    title: Modify a request for quote
    mandatory: false
    entry: ZRFQ04 has passed.
    continues: ZRFQ04
    proves: The application can revise a request that it has sent.
    pitfalls: The revision is an AJ with 694=2, not a second R. Tag 234 holds RECP in the confirmation.
    steps:
      - do: Double the quantity of the request.
        send: {template: response, for: request, OrderQty: $2 * it.OrderQty, must: {QuoteRespType: Counter}}
        expect: {message: QuoteResponse, for: request, MatchType: Requested, StipulationValue: RECP}
      - {routine: withdraw_request, setup: true}
