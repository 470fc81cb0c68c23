"""London Stock Exchange: the Millennium gateways and the Group Ticker Plant."""
