title: Market protection and filters
section: 3.5.7
scope: filters
entry: ZCNX01 has passed.
note: The guide gives tag 523 only. The names of the limits are provisional. The case removes the registration again.
cases:
  - id: ZMPF01
    title: Set delta protection and the account for quotes
    scope: delta_protection
    proves: The application can limit how much its quotes trade in a short time.
    pitfalls: Once the volume is reached MEFF pulls every quote that the registration covers.
    steps:
      - routine: filter
        with:
          do: Register delta protection for the trader.
          template: quote_parameters
          kind: QuoteParameters
          fields: {NoPartyIDs: "$short_codes + [quoting_trader]"}

  - id: ZMPF02
    title: Press the kill button
    note: The case kills the trader that the profile names as colleague, which pulls that trader's orders, and then lifts the kill.
    proves: The application can stop a trader at once. A member that provides direct access needs this here or on a terminal.
    pitfalls: The trader's orders and quotes are cancelled, and new ones are refused until the kill is lifted.
    steps:
      - {routine: filter, with: {do: "Kill trader {colleague}.", template: registration, kind: KillButton}}

  - id: ZMPF03
    title: Set a price filter
    proves: The application can limit the prices at which a trader deals in a family of products.
    pitfalls: The filter must be tighter than the one that Market Supervision has set.
    steps:
      - routine: filter
        with:
          do: Register a price filter for trader {colleague}.
          template: filter
          kind: PriceFilter
          fields: {NoStipulations: [{StipulationType: PriceBand, StipulationValue: 50}]}

  - id: ZMPF04
    title: Set a volume filter
    proves: The application can limit the size of a trader's orders in a family of products.
    pitfalls: The filter must be tighter than the one that Market Supervision has set.
    steps:
      - routine: filter
        with:
          do: Register a volume filter for trader {colleague}.
          template: filter
          kind: VolumeFilter
          fields: {NoStipulations: [{StipulationType: MaxOrderSize, StipulationValue: $10 * quantity}]}

  - id: ZMPF05
    title: Set an intraday position limit
    proves: A clearing member's application can cap an account's position in a family of futures.
    pitfalls: The limit belongs to an account, and is for futures only.
    steps:
      - routine: filter
        with:
          do: Register a position limit for account {account}.
          template: filter
          kind: PositionLimit
          fields:
            Account: $account
            NoStipulations: &positions
              - {StipulationType: MaxLong, StipulationValue: $100 * quantity}
              - {StipulationType: MaxShort, StipulationValue: $100 * quantity}

  - id: ZMPF06
    title: Manage filters for xRolling on shares
    scope: rolling_provider
    entry: ZCNX01 has passed. The provider may manage filters, and MEFF has linked it to the requesting member.
    note: The guide's second stipulation is illegible. MAXPOSSELL is our reading, and provisional.
    proves: A liquidity provider can set, change and remove the position that it allows a requesting member.
    pitfalls: Both parties (roles 35 and 60), the contract and both position limits are required.
    steps:
      - each:
          - {do: Set the limits., change: New, earlier: ""}
          - {do: Replace them., change: Replace, earlier: $limits.RegistID}
          - {do: Remove them., change: Cancel, earlier: $limits.RegistID}
        do: <do>
        send:
          template: registration
          as: limits
          RegistRefID: <earlier>
          NoPartyIDs:
            - {PartyID: $member, PartyIDSource: Proprietary, PartyRole: LiquidityProvider}
            - {PartyID: $other_member, PartyIDSource: Proprietary, PartyRole: RequestingParty}
          NoStipulations: *positions
          must:
            RegistTransType: <change>
            Symbol: $rolling.id
            NoPartyIDs: [{PartyRole: LiquidityProvider}, {PartyRole: RequestingParty}]
            NoStipulations: [{StipulationType: MaxLong}, {StipulationType: MaxShort}]
        expect: registered
