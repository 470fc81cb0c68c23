order: 130
title: A new client cannot log on
checklist: fix44
vary:
  tries: [[1, 2], [1, 2, 3]]
  slip:
    - {sender: CLIENT, target: VENUE-PROD, key: target_comp_id, field: TargetCompID, right: VENUE}
    - {sender: client, target: VENUE, key: sender_comp_id, field: SenderCompID, right: CLIENT}
    - {sender: CL1ENT, target: VENUE, key: sender_comp_id, field: SenderCompID, right: CLIENT}
profile:
  gateways: {trading: {sender_comp_id: <sender>, target_comp_id: <target>}}
stage:
  - {do: The client tries to log on., each: <tries>, session: logon, expect: {line: closed}, allows: refusal}
complaint: Your welcome letter says that we are CLIENT and you are VENUE. We connect, and you hang up on us. Is it your firewall?
task: Get the client logged on.
goal: {line: up}
hints:
  - The connection is made, so it is no firewall. Read the header of the client's Logon.
  - A venue finds the session by SenderCompID and TargetCompID, letter for letter. It owes a stranger no answer.
  - Press S and set <key> to <right>. Then log on with L.
lesson: The client's <field> was wrong. When a connection opens and the Logon gets nowhere, check the CompIDs first.
