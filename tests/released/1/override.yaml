messages:
  Logout:
    source: spec
    length: 34
    layout: [4 30 Text text]
