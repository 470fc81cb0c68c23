# The scenarios of the FIX session-layer test cases (ISO 3531-3), by their numbers there, in our own words.
# Each plays the counterparty, against the client in strict mode and against the simulator.
#
#   > TYPE NUMBER changes   we send. Changes are tag=value, -tag to leave one out, +tag=value to append one.
#   < TYPE tag=value ...    the next message from certdesk must be this. ? after the type means "if any".
#   logon | closed | quiet | wait SECONDS | reconnect | send | log out
#
# APP is a business message: an order to the simulator, and a report to the client. Either end answers one that
# counts with an APP of its own. NOW is the time, and NOW-5 five seconds ago. A scenario begins logged on, with
# both Logons numbered 1, unless it has `logon: false`. `only` names the one end that it applies to.

- {id: 1B-c, title: A sound Logon is answered, steps: ["> 1 2 112=X", "< 0 34=2 112=X"]}
- id: 1-a
  title: A Logon that is numbered too high is taken, and the gap is asked for
  logon: false
  steps: ["> A 5", "< A? 34=1", "< 2 34=2 7=1 16=0", "> 4 1 43=Y 122=NOW 123=Y 36=5", "> APP 6", "< APP"]
- id: 1S-b
  title: A second connection with the same ids is closed, and the first goes on
  only: simulator
  steps: ["second logon is closed", "> 1 2 112=X", "< 0 34=2"]
- {id: 1-c, title: A Logon from a stranger ends the connection, logon: false, steps: ["> A 1 49=OTHER", "< 5?", closed]}
- {id: 1-c2, title: So does a Logon to someone else, logon: false, steps: ["> A 1 56=OTHER", "< 5?", closed]}
- {id: 1-d, title: A Logon that lacks a field gets a Logout, logon: false, steps: ["> A 1 -108", "< 5", closed]}
- {id: 1-d2, title: So does one from another day, logon: false, steps: ["> A 1 52=NOW-90000", "< 5", closed]}
- {id: 1-d3, title: One in another version ends the connection, logon: false, steps: ["> A 1 8=FIX.3.9", "< 5?", closed]}
- {id: 1-e, title: The first message must be a Logon, logon: false, steps: ["> 0 1", "< 5?", closed]}

- {id: 2-a, title: Messages in sequence count, steps: ["> 0 2", "> APP 3", "< APP 34=2", quiet]}
- id: 2-b
  title: A number that is too high brings one ResendRequest, and the message waits for the gap
  steps: ["> APP 4", "< 2 7=2 16=0", "> 0 5", quiet, "> 0 2 43=Y 122=NOW", quiet, "> APP 3 43=Y 122=NOW", "< APP", "< APP", quiet, "> 1 6 112=X", "< 0"]
- {id: 2-c, title: A number that is too low ends the session, steps: ["> 0 2", "> APP 2", "< 5", closed]}
- {id: 2-c2, title: So does no number, steps: ["> APP 2 -34", "< 5", closed]}
- {id: 2-d, title: A garbled message is ignored, steps: ["> APP 2 -49 +4x9=ME", quiet, "> APP 2", "< APP"]}
- id: 2-e
  title: A repeat of a message that came before is ignored
  steps: ["> APP 2", "< APP", "> APP 2 43=Y 122=NOW-1", quiet, "> 1 3 112=X", "< 0"]
- {id: 2-e2, title: A repeat of one that never came counts, steps: ["> APP 2 43=Y 122=NOW-1", "< APP"]}
- id: 2-f
  title: A repeat that was first sent after it was sent again is rejected, and the session ends
  steps: ["> APP 2 43=Y 122=NOW+10", "< 3 45=2 373=10", "< 5", closed]
- id: 2-g
  title: A repeat with no OrigSendingTime is rejected, and uses up its number
  steps: ["> APP 2 43=Y", "< 3 45=2 371=122 373=1", "> 1 3 112=X", "< 0"]
- {id: 2-i, title: Another BeginString ends the session, steps: ["> APP 2 8=FIX.4.1", "< 5", closed]}
- {id: 2-k, title: Another sender is rejected, steps: ["> APP 2 49=OTHER", "< 3 45=2 373=9", "< 5", closed]}
- {id: 2-k2, title: Another target is rejected, steps: ["> APP 2 56=OTHER", "< 3 45=2 373=9", "< 5", closed]}
- {id: 2-m, title: A short BodyLength is ignored, steps: ["> APP 2 9=30", "> 0 3", "< 2 7=2", "> APP 2 43=Y 122=NOW", "< APP"]}
- {id: 2-m2, title: So is a long one, steps: ["> APP 2 9=900", "> 0 3", "< 2 7=2", "> APP 2 43=Y 122=NOW", "< APP"]}
- {id: 2-n, title: A clock within two minutes is near enough, steps: ["> APP 2 52=NOW-100", "< APP"]}
- {id: 2-o, title: A clock that is behind is rejected, steps: ["> APP 2 52=NOW-125", "< 3 373=10", "< 5", closed]}
- {id: 2-o2, title: So is one that is ahead, steps: ["> APP 2 52=NOW+125", "< 3 373=10", "< 5", closed]}
- {id: 2-q, title: An unknown MsgType is rejected, steps: ["> ** 2", "< 3 45=2 373=11", "> 1 3 112=X", "< 0"]}
- id: 2-r
  title: A sound message of a type that is not taken gets a business reject
  only: simulator  # the client shows the tester whatever the dictionary defines
  steps: ["> 7 2 2=A 5=N 55=TESTA 4=B 53=1", "< j 45=2 380=3", "> 1 3 112=X", "< 0"]
- {id: 2-t, title: A message whose third field is not 35 is ignored, steps: ["> APP 2 -35 +35=0", quiet, "> APP 2", "< APP"]}
- {id: 3-b, title: A wrong CheckSum is ignored, steps: ["> APP 2 10=999", quiet, "> APP 2", "< APP"]}
- {id: 3-e, title: So is one that is not three digits, steps: ["> APP 2 10=7", "> APP 2", "< APP", quiet]}

- {id: 4-a, title: A quiet end sends a Heartbeat, steps: [wait 29, quiet, "> 0 2", wait 1, "< 0 34=2"]}
- {id: 4-b, title: A TestRequest is answered with its id, steps: ["> 1 2 112=HELLO", "< 0 112=HELLO"]}
- {id: "5", title: A Heartbeat needs no answer, steps: ["> 0 2", quiet]}
- id: "6"
  title: Silence brings a TestRequest, and more silence ends the connection
  steps: [wait 37, "< 0", "< 1", wait 36, "< 0?", "< 5?", wait 3, closed]
- {id: "7", title: A Reject uses up its number, steps: ["> 3 2 45=1", quiet, "> 1 3 112=X", "< 0"]}
- id: 7-b
  title: A Reject ahead of a gap does not move the expected number
  steps: ["> 3 3 45=1", "< 2 7=2", "> APP 2 43=Y 122=NOW", "< APP", "> 1 4 112=X", "< 0"]
- id: "8"
  title: A ResendRequest brings business messages again, and gap fills for the rest
  steps:
    ["> APP 2", "< APP 34=2", "> 1 3 112=X", "< 0 34=3", "> 2 4 7=1 16=0",
     "< 4 34=1 43=Y 123=Y 36=2", "< APP 34=2 43=Y", "< 4 34=3 43=Y 123=Y 36=4", quiet]
- {id: 8-b, title: It may name an end, steps: ["> 1 2 112=X", "< 0", "> 1 3 112=X", "< 0", "> 2 4 7=1 16=2", "< 4 34=1 36=3", quiet]}
- id: "9"
  title: A Logon may start both counts again in mid-session
  steps: ["> 1 2 112=X", "< 0 34=2", "> A 1 141=Y", "< A 34=1 141=Y", "> 1 2 112=X", "< 0 34=2"]

- {id: 10-a, title: A gap fill that is numbered too high is a gap itself, steps: ["> 4 5 123=Y 36=9", "< 2 7=2"]}
- {id: 10-b, title: A gap fill moves the expected number, steps: ["> 4 2 123=Y 36=9", "> APP 9", "< APP"]}
- {id: 10-c, title: A repeated gap fill is ignored, steps: ["> 4 1 43=Y 122=NOW 123=Y 36=9", "> APP 2", "< APP"]}
- {id: 10-d, title: A low one that is no repeat ends the session, steps: ["> 4 1 123=Y 36=9", "< 5", closed]}
- {id: 10-e, title: One that leads nowhere is rejected, steps: ["> 4 2 123=Y 36=2", "< 3 45=2 373=5"]}
- {id: 11-a, title: A reset is obeyed whatever its own number, steps: ["> 4 0 36=20", "> 4 99 36=30 123=N", "> APP 30", "< APP"]}
- {id: 11-b, title: A reset to the expected number changes nothing, steps: ["> 4 2 36=2", quiet, "> APP 2", "< APP"]}
- {id: 11-c, title: A reset downwards is rejected, steps: ["> 4 2 36=1", "< 3 373=5", "> APP 2", "< APP"]}

- {id: "12", title: Our Logout waits for its answer, steps: [log out, "< 5", quiet, "> 5 2", closed]}
- {id: 12-b, title: But not for ever, steps: [log out, "< 5", wait 10, closed]}
- {id: 13-b, title: A Logout is answered, steps: ["> 5 2", "< 5 34=2", closed]}
- id: 13-c
  title: A Logout ahead of a gap leaves the gap to the next logon
  steps: ["> 5 3", "< 5", closed, reconnect, "> A 4", "< A?", "< 2 7=2", "> APP 2 43=Y 122=NOW", "< APP"]

- {id: 14-a, title: An undefined tag, steps: ["> APP 2 +39990=X", "< 3 45=2 371=39990 373=0", "> APP 3", "< APP"]}
- {id: 14-b, title: A missing field, steps: ["> APP 2 -54", "< 3 371=54 373=1", "> APP 3", "< APP"]}
- {id: 14-b2, title: A missing header field, steps: ["> APP 2 -52", "< 3 371=52 373=1", "> APP 3", "< APP"]}
- {id: 14-c, title: A tag of another message, steps: ["> APP 2 +112=X", "< 3 371=112 373=2", "> APP 3", "< APP"]}
- {id: 14-d, title: A tag with no value, steps: ["> APP 2 +58=", "< 3 371=58 373=4", "> APP 3", "< APP"]}
- {id: 14-e, title: A value that is no code, steps: ["> APP 2 54=z", "< 3 371=54 373=5", "> APP 3", "< APP"]}
- {id: 14-f, title: A value in the wrong format, steps: ["> APP 2 60=yesterday", "< 3 371=60 373=6", "> APP 3", "< APP"]}
- {id: 14-g, title: A header field in the body, steps: ["> APP 2 +50=DESK", "< 3 371=50 373=14", "> APP 3", "< APP"]}
- {id: 14-h, title: A tag twice, steps: ["> APP 2 +54=2", "< 3 371=54 373=13", "> APP 3", "< APP"]}
- id: 14-i
  title: A group with fewer entries than its count
  versions: [fix44, fix50sp2]
  steps: ["> APP 2 +453=9 +448=A +447=D +452=1", "< 3 371=453 373=16", "> APP 3", "< APP"]
- id: 14-j
  title: A group's entry that begins with the wrong field
  versions: [fix44, fix50sp2]
  steps: ["> APP 2 +453=1 +447=D +448=A +452=1", "< 3 371=453", "> APP 3", "< APP"]
- {id: 14-k, title: A data field may hold the separator, steps: ["> APP 2 +354=8 +355=a|54=2|b", "< APP"]}
- {id: 14-l, title: No other field may, steps: ["> APP 2 +58=a|b", "< 3 45=2", "> APP 3", "< APP"]}
- {id: "15", title: Header and body fields come in any order, steps: ["> APP 2 -54 +54=1", "< APP"]}

- id: "16"
  title: What is made while the connection is down comes after the next logon
  only: simulator  # the client refuses to send while it is logged off
  steps: ["> APP 2", "< APP", "> 5 3", "< 5", closed, send, reconnect, "> A 4", "< A", "< APP"]
- id: 19-a
  title: A possible resend of an order that came before gets the first one's status
  versions: [fix44, fix50sp2]
  only: simulator  # the client finds a repeated report by its ExecID, after the session
  steps: ["> APP 2 11=SAME", "< APP 150=0", "> APP 3 11=SAME 97=Y", "< APP 150=I", quiet]
- {id: 19-b, title: A possible resend that never came counts, steps: ["> APP 2 97=Y", "< APP"]}
- id: "20"
  title: A ResendRequest is served while our own is open
  steps: ["> APP 2", "< APP 34=2", "> 0 5", "< 2 7=3", "> 2 6 7=2 16=2", "< APP 34=2 43=Y", quiet]
- id: "21"
  title: A group may be empty
  versions: [fix44, fix50sp2]
  steps: ["> APP 2 +453=0", "< APP"]

- id: 789-a
  title: A Logon that expects an earlier message gets it with no request
  steps: ["> APP 2", "< APP 34=2", "> 5 3", "< 5", closed, reconnect, "> A 4 789=2", "< A?", "< APP 34=2 43=Y", "< 4 34=3 36=5"]
- {id: 789-b, title: One that expects what was never sent is refused, logon: false, steps: ["> A 1 789=7", "< 5", closed]}
