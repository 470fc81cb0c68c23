"""FIX's UTCTimestamp, to and from seconds since 1970."""

import re
from datetime import UTC, datetime

TIME_OF_DAY = r"(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d{1,12})?"
_DAY_OF_YEAR = r"(?:0[1-9]|1[0-2])(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31"
_LEAP_DAY = r"\d\d(?:[02468][048]|[13579][26])0229"
DATE = rf"(?:\d{{4}}(?:{_DAY_OF_YEAR})|{_LEAP_DAY})"
TIMESTAMP = f"{DATE}-{TIME_OF_DAY}"
_TIMESTAMP = re.compile(TIMESTAMP, re.ASCII)


def write_timestamp(moment: float | datetime, decimals: int = 3) -> str:
    when = moment if isinstance(moment, datetime) else datetime.fromtimestamp(moment, UTC)
    whole, fraction = when.strftime("%Y%m%d-%H:%M:%S %f000").split()
    return f"{whole}.{fraction[:decimals]}" if decimals else whole


def read_timestamp(text: object) -> float | None:
    if not isinstance(text, str) or not _TIMESTAMP.fullmatch(text):
        return None
    try:
        minute = datetime.fromisoformat(f"{text[:14]}Z")
    except ValueError:
        return None
    return minute.timestamp() + float(text[15:])  # added, since a leap second is no datetime
