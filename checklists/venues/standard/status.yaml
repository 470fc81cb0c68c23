section: Order state matrices, status
scope: status
cases:
  - id: STA-01
    title: Status of a live order
    proves: A status report gives the order as it stands, and changes nothing.
    pitfalls: Its ExecID may be 0 every time, so a duplicate filter must let it through.
    steps: [{routine: order}, {routine: ask_status, with: {status: New}}]

  - id: STA-02
    title: Status of a part-filled order
    assisted: true
    proves: A status report gives the quantity filled so far, and is not booked as a fill.
    pitfalls: In FIX 4.2 it has the ExecType of a partial fill. Only ExecTransType 3 tells it apart.
    steps: [{routine: order}, {routine: part_fill}, {routine: ask_status, with: {status: PartiallyFilled}}]

  - id: STA-03
    title: Status of an amended order
    scope: [status, amendments]
    proves: An amended order is found by its latest ClOrdID, with its new terms.
    pitfalls: FIX 4.2 gives its status as Replaced, and later versions as New.
    steps:
      - routine: order
      - routine: amend
      - {routine: ask_status, with: {status: [New, Replaced]}, only: fix42}
      - {routine: ask_status, with: {status: New}, only: [fix44, fix50sp2]}

  - id: STA-04
    title: Status of a cancelled order
    note: A counterparty that forgets finished orders reports them as unknown, which passes too.
    proves: A status request does not bring a finished order back.
    pitfalls: An answer of unknown says nothing about whether the order filled before it ended.
    steps: [{routine: order}, {routine: cancel}, {routine: ask_status, with: {status: [Canceled, Rejected]}}]

  - id: STA-05
    title: Status of an unknown order
    proves: A status request that names no order is answered, with the status Rejected or with a reject.
    pitfalls: After a disconnection, this answer is the sign that an order never arrived.
    steps:
      - do: Ask for the status of an order that was never sent.
        send: {message: OrderStatusRequest, ClOrdID: $new_id(), Symbol: $main.id, Side: Buy}
        expect: {one_of: [{message: ExecutionReport, OrdStatus: Rejected}, refused]}
        record: [ClOrdID, OrdRejReason, Text]
