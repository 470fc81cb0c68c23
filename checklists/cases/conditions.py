"""The forms in which a case says what it wants of a field: a value, a choice, a group's entries or a test."""

COMPARISONS = ("above", "below", "at_least", "at_most")
OPERATORS = frozenset(
    {*COMPARISONS, "not", "present", "absent", "optional", "matches", "contains", "entries"}
)


def is_operator(wanted: object) -> bool:
    """Whether it is a test, such as `{above: 0}`."""
    return isinstance(wanted, dict) and bool(wanted) and wanted.keys() <= OPERATORS


def is_group(wanted: object) -> bool:
    """Whether it lists entries of a repeating group, and not values to choose from."""
    return isinstance(wanted, list) and any(isinstance(e, dict) and not is_operator(e) for e in wanted)


def allows_absence(wanted: object) -> bool:
    choices = wanted if isinstance(wanted, list) else [wanted]
    return any(isinstance(each, dict) and each.keys() & {"absent", "optional"} for each in choices)
