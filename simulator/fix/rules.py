"""What a venue's FIX order entry adds, demands and leaves out, as data.

Each venue has an `order_entry.yaml`. An override file changes it under `encoding: {order_entry: ...}`.
The rest follows from the dictionary: a report echoes those of the order's fields that its layout lists.
"""

from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from protocols.codec import Codec
from protocols.errors import BadInputError
from protocols.util.config_files import Strict, merged, read_yaml, validated
from protocols.util.text import did_you_mean

Names = Annotated[list[str], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]


class Requirement(Strict):
    """A field that only some requests need. An amendment is judged with the order's own fields behind it."""

    one_of: Names = Field(min_length=1)
    when: dict[str, Names] = Field(default_factory=dict)
    """Each field's codes, by value or name. An empty list means any value."""
    messages: Names = Field(default=["NewOrderSingle", "OrderCancelReplaceRequest"])


class OrderEntryRules(Strict):
    instrument: str = "Symbol"
    """The field that holds an instrument's id."""
    adds: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """By message name, fields that always have the same value."""
    adds_to_fills: dict[str, Any] = Field(default_factory=dict)
    optional: Names = Field(default_factory=list)
    """What the lively mode may leave out of an execution report."""
    kept_on_amend: Names = Field(default_factory=list)
    """Fields that an amendment carries but does not change."""
    requires: list[Requirement] = Field(default_factory=list)
    missing_field: Literal["session_reject", "business_reject"] = "session_reject"
    """The answer when a requirement is not met."""
    reported_as: dict[str, str] = Field(default_factory=dict)
    """ExecTypes and OrdStatuses that the venue reports as others."""
    unreported: Names = Field(default_factory=list)
    """ExecTypes for which it sends nothing."""
    rejects_have_order_ids: bool = False
    """Whether a refused order gets an id, and so reaches the drop copy."""
    unique_client_ids: bool = False
    """Whether a ClOrdID that has named an order is refused ever after."""
    pending_states: bool = False


_read = cache(read_yaml)


def load_rules(path: Path, codec: Codec) -> OrderEntryRules:
    dictionary = codec.dictionary
    changes = dictionary.encoding.get("order_entry", {})
    origin = f"{dictionary.title}: encoding.order_entry"
    own = validated(OrderEntryRules, changes, origin)
    named = [
        *own.adds_to_fills,
        *own.optional,
        *own.kept_on_amend,
        *(n for a in own.adds.values() for n in a),
    ]
    named += [name for needed in own.requires for name in (*needed.one_of, *needed.when)]
    named += [own.instrument] if "instrument" in own.model_fields_set else []
    for name in named:
        if name not in dictionary.fields:
            raise BadInputError(f"{origin}: {name} is not a field.{did_you_mean(name, dictionary.fields)}")
    for name in [*own.adds, *(name for needed in own.requires for name in needed.messages)]:
        if name not in dictionary.messages:
            raise BadInputError(
                f"{origin}: {name} is not a message's name.{did_you_mean(name, dictionary.messages)}"
            )
    try:
        for name, fields in [*own.adds.items(), ("ExecutionReport", own.adds_to_fills)]:
            if fields:
                codec.encode(name, fields)
    except BadInputError as error:
        raise BadInputError(f"{origin}: {error}") from None
    return validated(OrderEntryRules, merged(_read(path), own.model_dump(exclude_unset=True)), str(path))
