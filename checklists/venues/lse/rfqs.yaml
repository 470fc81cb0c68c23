scope: rfqs
assisted: true
cases:
  - id: MIT-126
    title: Request a quote, manual model
    section: 4.2.29
    note: The guide calls the native answer AI, which is its FIX type. On native it is the quote status report, type c.
    proves: A request that the firm will complete by hand is accepted and given an RFQID.
    pitfalls: The firm's own id holds only 10 characters. From here on everyone uses the venue's.
    steps:
      - {routine: rfq, with: {template: manual_rfq, words: a manual request for quote}}

  - id: MIT-126A
    title: Request a quote, auto-complete model
    section: 4.2.30
    note: As in MIT-126, the native answer is type c and not AI.
    proves: A request that the venue will complete by itself is accepted.
    pitfalls: Unlike a manual request, it must give its side.
    steps:
      - {routine: rfq, with: {template: automatic_rfq, words: an auto-complete request for quote}}

  - id: MIT-126B
    title: Request a quote from ranked market makers
    section: 4.2.31
    proves: An auto-complete request can be limited to the best-ranked market makers.
    pitfalls: The rank is for automatic requests only, and 0 means that none is set.
    steps:
      - {routine: rfq, with: {template: ranked_rfq, words: an auto-complete request with a market maker rank}}

  - id: MIT-127
    title: Answer requests as a market maker
    section: 4.2.32
    proves: The firm can quote on one request and decline another, and is filled when its quote is hit.
    pitfalls: Requests lapse within minutes. The answer must carry the venue's RFQID.
    steps:
      - do: Have the staff send a private request.
        say: Please send us a private RFQ in {main.id}.
        exchange: {action: send_rfq, instrument: $main.id, side: Buy, quantity: $block}
        expect: {message: QuoteRequest, as: first, RFQID: {present: true}}
        record: [RFQID]
      - do: Have them send another.
        say: Please send us a second private RFQ in {main.id}.
        exchange: {action: send_rfq, instrument: $main.id, side: Sell, quantity: $block}
        expect: {message: QuoteRequest, as: second, RFQID: {not: $first.RFQID}}
        record: [RFQID]
      - do: Quote on the first.
        send: {template: rfq_quote, for: first, as: quote}
        expect: rfq_quote_taken
      - do: Decline the second.
        send: {template: rfq_decline, for: second}
        expect: {silence: 3, refused: true}
      - do: Have the staff hit the quote.
        say: Please hit our quote on RFQ {first.RFQID}.
        exchange: {action: hit_quote, rfq_id: $first.RFQID}
        expect: {pattern: trades, for: quote}
        record: [TradeMatchID]

  - id: MIT-127A
    title: Trade with a quote as the requester
    section: 4.2.33
    proves: The requester gets the market maker's quote, picks it, and is filled.
    pitfalls: To pick one quote, give its price and id. To take the best, give neither.
    steps:
      - routine: rfq_trade

  - id: MIT-128
    title: Cancel an RFQ trade on the same day
    section: 4.2.34
    mandatory: true
    assisted: false
    needs: {post_trade: logged_on}
    note: The guide names the sub type PC, which the gateway refuses on the day of the trade. The same-day form is sent. The guide marks the case as unassisted, but the staff must quote, and then ask to cancel their side.
    proves: A trade that came from a request can be undone on the post-trade gateway.
    pitfalls: The trade stands until the market maker has also asked.
    steps:
      - routine: rfq_trade
      - do: Ask to cancel the trade, and have the staff do the same for their side.
        send: {template: trade_cancel, TrdType: RFQ}
        expect: [report_taken, {pattern: trade_cancelled, TrdType: RFQ}]
        timeout: $5 if rehearsal else 600
        record: [TradeID]
      - do: See the fill undone on the trading session.
        expect: {pattern: rfq_fill_undone, for: rfq}
