title: Indications of interest
section: 3.5.9
scope: indications
cases:
  - id: ZIOI01
    title: Send an indication of interest
    entry: ZCNX01 has passed.
    proves: The application can ask the market to show prices in an option.
    pitfalls: It is for options and their strategies only, and MEFF accepts it with a message of the same type.
    steps:
      - do: Send an indication in a call.
        send: {message: IndicationOfInterest, IOIID: $new_id(), Symbol: $call.id, Side: Buy, IOIQty: $quantity, must: {IOITransType: New}}
        expect: {message: IndicationOfInterest, Symbol: $sent.Symbol, IOIQty: {optional: $sent.IOIQty}}
        record: [IOIID]
