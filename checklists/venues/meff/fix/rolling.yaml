title: xRolling on shares
section: 3.5.10
scope: rolling_provider
entry: ZCNX01 has passed.
cases:
  - id: ZXRS01
    title: Send a request to several providers
    scope: rolling_requester
    proves: A requesting member can put an xRolling order to several liquidity providers.
    pitfalls: Tag 537 is 2 for several providers and 4 for one, and must fit the Parties block.
    steps:
      - routine: rolling_request
        with:
          whom: two liquidity providers
          kind: RollingToSeveral
          providers:
            - {PartyID: $other_member, PartyIDSource: Proprietary, PartyRole: LiquidityProvider}
            - {PartyID: $third_member, PartyIDSource: Proprietary, PartyRole: LiquidityProvider}
      - {routine: withdraw_request, setup: true}

  - id: ZXRS02
    title: Send a request to one provider
    scope: rolling_requester
    proves: A requesting member can put an xRolling order to the provider of its choice.
    pitfalls: Tag 537 must be 4, with exactly one provider in the Parties block.
    steps: [{routine: rolling_request_to_one}, {routine: withdraw_request, setup: true}]

  - id: ZXRS03
    title: Cancel a request, as requester
    scope: rolling_requester
    proves: A requesting member can withdraw an xRolling request.
    pitfalls: The cancellation is an AJ with 694=5, and holds only once MEFF answers with 574=Q.
    steps: [{routine: rolling_request_to_one}, {routine: withdraw_request}]

  - id: ZXRS04
    title: Accept a request, as provider
    assisted: true
    proves: A liquidity provider can take on an xRolling request.
    pitfalls: With 574=T the provider is not yet chosen. It goes to the stock exchange only after 574=U.
    steps: [{routine: rolling_taken_on, with: {outcome: [Selected, AwaitingSelection]}}]

  - id: ZXRS05
    title: Cancel a request, as provider
    assisted: true
    note: The guide has lost the value of tag 150 here. A cancellation is 4.
    proves: A liquidity provider can report that its order on the stock exchange is cancelled.
    pitfalls: Here the firm sends the execution report, and this is the only one that MEFF acknowledges.
    steps: [{routine: rolling_taken_on}, {routine: rolling_cancelled}]

  - id: ZXRS06
    title: Decline a request, as provider
    assisted: true
    proves: A liquidity provider can turn an xRolling request down.
    pitfalls: Declining is 694=6. The value 5 belongs to the requester.
    steps:
      - routine: rolling_arrives
      - do: Decline the request.
        send: {template: response, for: request, must: {QuoteRespType: Pass}}
        expect: {message: QuoteResponse, for: request, MatchType: RollingDeclined}

  - id: ZXRS07
    title: Report that the stock exchange accepted the order
    assisted: true
    note: &silent MEFF does not answer this report, so the case checks that no reject comes.
    proves: A liquidity provider reports its order's arrival on the stock exchange.
    pitfalls: Tags 150 and 39 must agree, both A or both 0.
    steps:
      - routine: rolling_taken_on
      - do: Report the order as new.
        send:
          template: provider_report
          for: request
          must: {ExecType: [New, PendingNew], OrdStatus: [New, PendingNew]}
          check: message.ExecType == message.OrdStatus
          means: tags 150 and 39 agree
        expect: no_objection
      - {routine: rolling_cancelled, setup: true}

  - id: ZXRS08
    title: Report a partial execution
    assisted: true
    note: *silent
    proves: A liquidity provider passes on a partial fill from the stock exchange.
    pitfalls: The fills together may not pass the quantity of the request.
    steps:
      - routine: rolling_taken_on
      - do: Report that part of the order has traded.
        send:
          template: provider_report
          for: request
          LastQty: $part
          LastPx: $rolling.reference
          CumQty: $part
          LeavesQty: $rest
          must: {ExecType: Trade, OrdStatus: PartiallyFilled}
        expect: no_objection
      - {routine: rolling_cancelled, setup: true, with: {filled: $part}}

  - id: ZXRS09
    title: Report a full execution
    assisted: true
    note: *silent
    proves: A liquidity provider passes on the fill that completes its order.
    pitfalls: Tag 39 is 2 only on the fill that leaves nothing open.
    steps:
      - routine: rolling_taken_on
      - do: Report that all of the order has traded.
        send:
          template: provider_report
          for: request
          LastQty: $it.OrderQty
          LastPx: $rolling.reference
          CumQty: $it.OrderQty
          LeavesQty: 0
          must: {ExecType: Trade, OrdStatus: Filled}
        expect: no_objection
