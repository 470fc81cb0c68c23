"""Times as reports write them. All are in UTC."""

from datetime import UTC, datetime


def moment(seconds: float) -> str:
    """ISO 8601, or nothing for a log that gave no time."""
    try:
        when = datetime.fromtimestamp(seconds, UTC)
    except (OverflowError, OSError, ValueError):
        return ""
    return when.isoformat(timespec="milliseconds").replace("+00:00", "Z") if seconds > 0 else ""


def readable(seconds: float) -> str:
    stamp = moment(seconds)
    return f"{stamp[:10]} {stamp[11:19]} UTC" if stamp else ""


def time_of_day(seconds: float) -> str:
    return moment(seconds)[11:23]


def period(started: float, ended: float) -> str:
    first, last = readable(started), readable(ended)
    if not (first and last) or first == last:
        return first or last
    return f"{first[:19]} to {last[11:] if first[:10] == last[:10] else last}"
