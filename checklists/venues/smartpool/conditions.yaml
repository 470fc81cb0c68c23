cases:
  - id: T06.1
    title: Client account
    section: T06
    proves: An order for a client goes out with Rule80A 1 and is accepted.
    pitfalls: The codes are digits here, not the letters that FIX gives Rule80A.
    steps: {routine: enter, do: Enter a peg for a client., send: {template: peg, must: {Rule80A: Client}}}
  - id: T06.2
    title: House account
    section: T06
    proves: An order for the firm itself goes out with Rule80A 2 and is accepted.
    pitfalls: Acceptance does not show that the clearer books it rightly. Test that with the clearer.
    steps: {routine: enter, do: Enter a peg for the house., send: {template: peg, must: {Rule80A: House}}}
  - id: T06.4
    title: Related party
    section: T06
    proves: An order for a related firm goes out with Rule80A 7 and is accepted.
    pitfalls: Software that knows only agency and principal has no way to send it.
    steps: {routine: enter, do: Enter a peg for a related party., send: {template: peg, must: {Rule80A: RelatedParty}}}
  - id: T06.5
    title: Riskless principal
    section: T06
    proves: A riskless principal order goes out with its own account type and is accepted.
    pitfalls: Public sources disagree on the code, so ask the staff before the test.
    note: The guide leaves this unit blank. The code 8 comes from a third-party implementation; another has 3.
    steps:
      - {routine: enter, do: Enter a peg as riskless principal., send: {template: peg, must: {Rule80A: RisklessPrincipal}}}

  - id: T07.1a
    title: Minimum quantity not met
    section: T07
    proves: An order whose minimum cannot trade at once is rejected for want of shares.
    pitfalls: It does not rest and wait for its minimum.
    steps:
      - do: Enter a peg with a minimum quantity, with nothing on the other side.
        send: &minimum
          {template: peg, as: order, MinQty: $half // main.miq * main.miq, must: {MinQty: {above: 0}},
           check: $message.MinQty % main.miq == 0, means: the minimum is a multiple of the instrument's MIQ}
        resting: main
        expect: {pattern: rejected, Text: {contains: no shares available}, means: Reject saying No shares available}
        record: [ClOrdID, Text]
      - {routine: stands, with: {status: Rejected}}
  - id: T07.1b
    title: Minimum quantity met
    assisted: true
    section: T07
    proves: Once the minimum has traded, the rest of the order stays in the book.
    pitfalls: The minimum must be a multiple of the instrument's MIQ.
    note: The guide writes the acknowledgement as A, which is the logon. It is a.
    steps:
      - {routine: liquidity, with: {quantity: half}}
      - do: Enter a peg to buy {size}, with a minimum that the offer meets.
        send: *minimum
        expect: [accepted, {pattern: fill, total: {LastQty: {at_least: $half}}}]
        record: [OrderID, MinQty, LastQty]
      - {routine: stands_after_offer, with: {status: Part filled, filled: half, open: size - half}}
