order: 20
title: No logon after the weekend
checklist: meff-binary
vary:
  address: [primary, secondary]
stage:
  - do: The password is changed at the exchange.
    say: Change the password.
    exchange: {action: set_password, gateway: trading, password: $new_id()}
  - do: The firm logs on with the old one.
    session: {action: logon, address: <address>}
    expect: [{LogoutReason: BadCredentials, message: LogoutResponse}, {line: closed}]
complaint: We traded all Friday, and today the <address> site hangs up on us at once. The colleague who looks after our access is on holiday.
task: Get the session logged on.
goal: {line: up}
hints:
  - The venue did answer before it hung up. Choose its message and press i.
  - MEFF gives one code for a wrong user, a wrong password and a suspension. The seat (k) shows the user and its state.
  - Nobody can read a password back. In the seat, press a and use Set password. Back here, give the same one with P, and log on with L.
lesson: The password had been changed at the exchange. Rule out a suspension, have it reset, and change it on both sides.
