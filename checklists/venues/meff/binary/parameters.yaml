title: Parameters
section: 4.5.2
entry: BCNX01 has passed.
cases:
  - id: BPAR01
    title: Register client data
    note: The MiFID II fields are checked against the profile's values.
    proves: The account and record-keeping fields are registered under a number, and fit the member's profile.
    pitfalls: >-
      The staff watch the short codes, DEAFlag, LiquidityProvisionActivity, SelfMatchPreventionID and
      AlgorithmicTradeIndicator. A refusal gives no reason, only Status 0.
    steps:
      - do: Register the client data with the member's MiFID II fields.
        send: client_data
        sets: {client_data: registered}
        expect: {pattern: client_data_accepted, ExecutorID: $sent.ExecutorID, Account: $sent.Account}
        record: [ClientDataID]

  - id: BPAR02
    title: Set delta protection
    scope: delta_protection
    proves: The application can limit how much its quotes trade in a short time.
    pitfalls: The window is 1 to 60 seconds, and 0 turns the protection off.
    steps:
      - {routine: delta_protection, with: {do: Set delta protection.}}
      - routine: delta_protection_off

  - id: BPAR03
    title: Rearm delta protection
    assisted: true
    scope: delta_protection
    entry: BPAR02 has passed.
    needs: {client_data: registered}
    note: Mandatory for an application that uses delta protection.
    proves: After delta protection pulls its quotes, the application can rearm it and quote again.
    pitfalls: Until the parameters are sent again, every quote that they cover is refused.
    steps:
      - {routine: delta_protection, setup: true, with: {do: Set delta protection with a small volume., volume: $delta_limit}}
      - routine: quote
      - routine: trip_delta_protection
      - {routine: delta_protection, with: {do: Send the parameters again.}}
      - {routine: quote, with: {what: "a quote, which is taken again"}}
      - routine: delta_protection_off
