id: fix44
title: Standard FIX 4.4
summary: Sessions, order states and recovery, with any counterparty
order: 91
include: [common.yaml]
simulator: standard.fix44
gateways:
  trading: {protocol: standard.fix44}
