# MIT502's rules for a certification as a whole, which hold for all three checklists.
sign_off:
  source: MIT502 sections 2.2, 2.5 and 3.1
  named_software: true
  single_day: true
  timezone: Europe/London
  retest_hours: 24
  form: MIT503
  declaration: >-
    The named version of the application conforms in full to the Millennium technical specifications, and behaves as
    MIT502 and the guide to testing describe.
  prerequisites:
    software: Give Market Access the software's name and version, a short description, and the gateways that it uses.
    portal: Have each tester set up on OKTA, for the conformance portal.
    addresses: Get the conformance tool's addresses. Native and GTP ports are the firm's own, from its account manager.
    connection_check: Check each gateway's connection and user id at least two working days ahead.
    form: Send the conformance team the MIT503 form, with the software and the scenarios to be run.
    exemptions: Agree beforehand every scenario that is left out. A mandatory one needs a granted exception.
    staff: Book the staff for the assisted cases. Beyond two hours, another session may be needed.
