id: fix50sp2
title: Standard FIX 5.0 SP2
summary: Sessions, order states and recovery, with any counterparty
order: 92
include: [common.yaml]
simulator: standard.fix50sp2
gateways:
  trading: {protocol: standard.fix50sp2}
