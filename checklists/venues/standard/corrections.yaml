section: Order state matrices, execution cancels and corrections
scope: corrections
assisted: true
cases:
  - id: BST-01
    title: Trade cancelled on a filled order
    mandatory: true
    proves: A bust takes its trade out of the position, even though the order is done.
    pitfalls: The bust has an ExecID of its own, and names the fill in ExecRefID.
    steps: [{routine: order}, {routine: fill}, {routine: bust, with: {fill: fill}}]

  - id: BST-02
    title: Trade cancelled on a live order
    proves: A bust lowers CumQty on an order that is still working.
    pitfalls: Whether the busted quantity goes back on the book differs by counterparty. Read LeavesQty.
    steps: [{routine: order}, {routine: part_fill}, {routine: bust, with: {fill: fill}}]

  - id: BST-03
    title: Trade's price corrected
    mandatory: true
    proves: A correction replaces the fill that it names, and adds no quantity.
    pitfalls: It carries LastQty and LastPx like a fill. Booking it as one doubles the trade.
    steps: [{routine: order}, {routine: fill}, {routine: correct_price}]

  - id: BST-04
    title: Trade's quantity corrected
    proves: A correction of the quantity changes CumQty by the difference.
    pitfalls: LastQty is the fill's new quantity, not the change.
    steps:
      - routine: order
      - routine: part_fill
      - do: Have the trade's quantity raised by {lot}.
        say: Please correct execution {fill.ExecID} of our order {order.OrderID} to a quantity of {fill.LastQty + lot}.
        exchange: {action: correct_trade, trade_id: $fill.ExecID, quantity: $fill.LastQty + lot}
        expect: {pattern: corrected, for: order, ExecRefID: $fill.ExecID, LastQty: $fill.LastQty + lot}
        record: [ExecID, ExecRefID, CumQty]

  - id: BST-05
    title: Corrected trade cancelled
    proves: A trade can be busted after it was corrected, and leaves the position once.
    pitfalls: ExecRefID names the correction, which is the trade's latest report, and not the first fill.
    steps: [{routine: order}, {routine: fill}, {routine: correct_price}, {routine: bust, with: {fill: correction}}]
