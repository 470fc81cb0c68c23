id: meff-binary
title: MEFF binary
summary: Sessions, parameters, orders and quotes
order: 50
include: [common.yaml, binary/messages.yaml]
simulator: meff.binary
caveat: >-
  The layouts come from a third party's transcription of BME's specification B1.6, which is two years younger than
  the guide. An override file corrects them.

sign_off:
  source: MEFF's guide, sections 4.1 to 4.5
  mandatory_in_scope: [BPAR03, BORD01, BORD02, BORD03, BORD04, BORD05, BORD07, BORD09, BQTE02, BQTE03, BQTE04]

gateways:
  trading: {protocol: meff.binary, label: the binary trading server}

values:
  client_data_id: {type: number, default: 1, help: "The number, 1 to 65535, under which the client data is registered."}
  inline_client_data: {default: N, help: "Y if orders carry their own client data (0x45) instead of its number (0x44)."}

instrument_fields:
  code: {type: number, help: "The contract's SecurityCode, by which binary messages name it."}

derived:
  subscribed: $gateways.trading.subscriptions // 32 % 2 == 1
  carries_client_data: $str(inline_client_data) in yes

needs: {trading: logged_on, network: up, session: continuous, delta_protection: "off"}

states:
  client_data:
    assumes: unregistered
    free_desk: registered
    lost_with: trading
    to:
      registered: [{do: Register the client data., send: client_data, expect: client_data_accepted}]
  delta_protection:
    assumes: "off"
    to:
      "off": [{routine: delta_protection_off}]
      "on": []

cancel: {order: cancel, quote: cancel_quote}
amend: {order: modify, quote: modify_quote}

blocks:
  - file: binary/communications.yaml
  - file: binary/parameters.yaml
  - file: binary/orders.yaml
  - file: binary/quotes.yaml
