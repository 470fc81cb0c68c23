"""The tags and message types that mean the same in every version and dialect of FIX."""


def _tags(numbers: str) -> frozenset[str]:
    return frozenset(numbers.split())


SESSION_TYPES = frozenset("012345A")
HEARTBEAT, TEST_REQUEST, RESEND_REQUEST, REJECT, SEQUENCE_RESET, LOGOUT, LOGON = "012345A"
BUSINESS_REJECT = "j"

HEADER_TAGS = _tags(
    "8 9 35 34 43 49 50 52 56 57 90 91 97 115 116 122 128 129 142 143 144 145 212 213 347 369 "
    "627 628 629 630 1128 1129 1156"
)
TRAILER_TAGS = _tags("93 89 10")

_LENGTH_IS_ONE_LESS = _tags(
    "91 96 213 349 351 353 355 357 359 361 363 365 446 619 622 1185 1278 1281 1283 1398 1402 1404 1469 "
    "1579 1621 1665 1734 1872 1875 2073 2075 2112 2180 2288 2352 2482 2638 2652 2666 2716 2719 2722 2798 "
    "40005 40009 40979 40981 40983 40985 40987 40989 41084 41102 41108 41257 41321 41325 41459 41477 "
    "41483 41654 41711 41807 41812 41874 41970 42026 42172 42452 42653 42948"
)
LENGTH_TAGS = {tag: str(int(tag) - 1) for tag in _LENGTH_IS_ONE_LESS} | {
    "89": "93",
    "1527": "1525",
    "1697": "1678",
    "2371": "2372",
    "2493": "2494",
    "2521": "2522",
    "2801": "2802",
    "2808": "2809",
    "2814": "2815",
    "42486": "43110",
    "42684": "43109",
    "42982": "43111",
}
"""Each standard data field, which may hold any byte, with the field that gives its length."""
