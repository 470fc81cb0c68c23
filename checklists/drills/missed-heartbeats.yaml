order: 90
title: The line froze, then dropped
checklist: lse-fix
vary:
  number: [17, 64, 230, 981]
stage:
  - {do: The day is under way., session: {action: set_sequence, next_out: <number>}}
  - {do: The venue agrees., say: Set the number., exchange: {action: set_sequence, gateway: trading, next_in: <number>}}
  - {do: Log on., session: {action: logon, HeartBtInt: 1}}
  - do: The gateway stalls.
    say: Go silent.
    exchange: {action: go_silent, gateway: trading, seconds: 600}
    timeout: 20
    expect: [{message: TestRequest, direction: out, as: probe}, {line: closed}]
  - {do: It recovers., say: Speak again., exchange: {action: go_silent, gateway: trading, seconds: 0}}
complaint: Everything froze for some seconds, and then our engine hung up by itself. Our network people want proof of who went quiet.
task: Find the proof, and get the session logged on.
goal: {line: up}
question: {ask: "One side asked the other for a sign of life, and got none. What was the TestReqID?", answer: $probe.TestReqID}
hints:
  - Heartbeats should go both ways. Look at the arrows before the line closed.
  - After a silence FIX sends a TestRequest, and hangs up if no Heartbeat echoes its TestReqID. Choose it, and press 2.
  - The venue stalled, and has recovered since. Answer {probe.TestReqID}, and log on with L.
lesson: The venue sent nothing and ignored a test request, so the firm was right to hang up. Quote that request and its time.
