cases:
  - id: C05.conn-1b
    title: Connect with version 2
    proves: The gateway takes ProtocolVersion 2 and returns an 8-byte ClOrdID whole.
    pitfalls: The version is the character 2, not the number. A ClOrdID held in 32 bits or a float loses digits.
    needs: {trading: logged_off}
    steps:
      - {do: Log on with ProtocolVersion 2., session: {action: logon, must: {ProtocolVersion: 2}}}
      - {routine: enter, send: {template: peg, must: {ProtocolVersion: 2}}}
  - id: C05.conn-2b
    title: Connect the drop copy with version 2
    assisted: true
    scope: drop_copy
    proves: The drop copy logs on with version 2 and then carries the member's executions.
    pitfalls: The drop copy is an SLE of its own, with its own id, port and sequence numbers.
    needs: {drop_copy: logged_off}
    steps:
      - {do: Log on to the drop copy., session: {action: logon, gateway: drop_copy, must: {ProtocolVersion: 2}}}
      - {routine: copied_trade}

  - id: C05.bureau-1a
    title: Bureau's own prefix
    scope: bureau
    proves: A bureau's ClOrdID is negative and starts with the three digits that the exchange assigned.
    pitfalls: The prefix is in the decimal digits, not in the leading bytes.
    needs: &bureau {trading: logged_off, bureau: logged_on}
    steps: {routine: bureau_id}
  - id: C05.bureau-1b
    title: Another bureau's prefix
    scope: bureau
    proves: An order with prefix 002 does not reach the book.
    pitfalls: Sending the same order again after reconnecting costs the line again.
    note: &either The guide has a wrong prefix drop the line in unit 1b and bring a reject in unit 3. Either passes in both.
    needs: *bureau
    steps:
      - routine: bureau_id
        with: {prefix: "'002'", outcome: &turned_away {one_of: [{line: closed, by: venue}, rejected]}}
  - id: C05.bureau-2a
    title: Bureau prefix, instance 01
    scope: bureau
    proves: Two instance digits can follow the bureau's prefix.
    pitfalls: The serial must not grow into the instance digits.
    needs: *bureau
    steps: {routine: bureau_id, with: {instance: "'01'"}}
  - id: C05.bureau-2b
    title: Bureau prefix, instance 02
    scope: bureau
    proves: The instance is a setting, so two connections of one bureau never share an id.
    pitfalls: Two processes left on the default instance reject each other's orders as duplicates.
    needs: *bureau
    steps: {routine: bureau_id, with: {instance: "'02'"}}
  - id: C05.bureau-3
    title: A prefix that is nobody's
    scope: bureau
    proves: An order with an unassigned prefix is turned away.
    pitfalls: The test and live systems may give a bureau different prefixes.
    note: *either
    needs: *bureau
    steps:
      - routine: bureau_id
        with: {prefix: "('998' if gateways.bureau.bureau_prefix == '999' else '999')", outcome: *turned_away}
  - id: C05.bureau-4
    title: Bureau amends over FIX
    mandatory: false
    scope: [bureau, fix]
    proves: A bureau's order from UTP-Direct can be amended from its FIX connection.
    pitfalls: The minus sign is part of OrigClOrdID in FIX too.
    needs: {trading: logged_off, bureau: logged_on, bureau_fix: logged_on}
    steps: {routine: amend_over_fix, with: {binary: bureau, fix: bureau_fix}}

  - id: C05.regular-2a
    title: Instance 01
    scope: regular
    proves: A member's ClOrdID is positive and can start with a two-digit instance.
    pitfalls: A number has no leading zeros, so the instance can be read only if ids have a fixed length.
    note: &length The guide gives no length for a ClOrdID. It is read here as 18 digits, padded with zeros on the left.
    steps: {routine: regular_id, with: {instance: 01}}
  - id: C05.regular-2b
    title: Instance 02
    scope: regular
    proves: The instance is a setting, so two connections of one member never share an id.
    pitfalls: A ClOrdID must be unique across the whole firm, not only within a connection.
    note: *length
    steps: {routine: regular_id, with: {instance: 02}}
  - id: C05.regular-3a
    title: Instance 001
    scope: regular
    proves: The instance can grow to three digits, for a firm with more than 99 connections.
    pitfalls: A wider instance must take a digit from the serial, or the id overflows.
    note: *length
    steps: {routine: regular_id, with: {instance: 001}}
  - id: C05.regular-3b
    title: Instance 002
    scope: regular
    proves: Three-digit instances can be told apart.
    pitfalls: Instances of mixed width can collide, as 01 does with 010. Widen every connection at once.
    note: *length
    steps: {routine: regular_id, with: {instance: 002}}
  - id: C05.regular-4
    title: Amend over FIX
    mandatory: false
    scope: [regular, fix]
    proves: An order from UTP-Direct can be amended from the member's FIX connection.
    pitfalls: A FIX ClOrdID with letters in it cannot be carried by the binary protocol.
    note: The guide's heading says FIX to UTP-Direct. Its actions go the other way, and are followed here.
    needs: {fix: logged_on}
    steps: {routine: amend_over_fix, with: {binary: trading, fix: fix}}
