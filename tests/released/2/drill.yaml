title: No logon
checklist: fix44
vary:
  target: [OTHER, ELSEWHERE]
profile:
  gateways: {trading: {target_comp_id: <target>}}
stage:
  - {do: The client tries to log on., session: logon, expect: {line: closed}, allows: refusal}
complaint: You hang up on us.
task: Get the client logged on.
goal: {line: up}
question: {ask: "Whom did the client ask for?", answer: <target>}
hints: [Read the header.]
lesson: Check the CompIDs first.
