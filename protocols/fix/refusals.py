"""Putting a failed FIX logon into words: the venue's own, and what to do about it."""

import re
from typing import NamedTuple

from protocols.fix.codec import FixCodec
from protocols.fix.inbound import MAX_SKEW_SECONDS
from protocols.fix.tags import LOGOUT
from protocols.fix.validation import RejectReason, Violation
from protocols.message import Message

SET_NUMBERS = "Set the numbers with certdesk sequence, or with # in the app."
_CLOCK = "Set this machine's clock right."
_EXPECTED = re.compile(r"(?i)(?:too low|seq.{0,60}?expect)\D{0,40}(\d+)")
_NAMED_TAG = re.compile(r"(?i)\btag\b\D{0,60}(\d+)")
_CREDENTIAL_TAGS = ("49", "50", "56", "57", "96", "553", "554")


class Refusal(NamedTuple):
    reason: str
    advice: str = ""
    """Empty where the ids or the password may be the cause."""


def venue_refusal(codec: FixCodec, answer: Message, skew: float | None) -> Refusal:
    """`answer` is a Logout, Reject or BusinessMessageReject."""
    dictionary, text, tag = codec.dictionary, answer.text(codec.name_of(58)), answer.text(codec.name_of(371))
    summary = dictionary.summary(answer)
    reason = summary if text in summary else f"{summary} {text}".strip()
    if answer.type != LOGOUT:
        reason = f"The venue answered with a {answer.name}: {reason or 'no reason given'}"
    reason = reason or "The venue gave no reason."
    if (version := answer.text(codec.name_of(8))) != codec.begin_string:
        return Refusal(
            reason,
            f"The venue answered in {version}, not {codec.begin_string}. Use that version's checklist.",
        )
    if wanted := _EXPECTED.search(text):
        behind = f"We are behind the venue: set the next outgoing number to {wanted[1]}."
        return Refusal(f"{reason.rstrip('.')}. {behind}", SET_NUMBERS)
    code = answer.number(codec.name_of(373), -1)
    unexplained = code < 0 and not text and not answer.text(codec.name_of(1409))
    if (
        code == RejectReason.SENDING_TIME
        or "sendingtime" in text.lower()
        or (unexplained and abs(skew or 0) > MAX_SKEW_SECONDS)
    ):
        return Refusal(
            reason, _CLOCK if abs(skew or 0) > 1 else f"{_CLOCK} If it is, check timestamp_decimals."
        )
    if not tag and (named := _NAMED_TAG.search(text)) and named[1] not in _CREDENTIAL_TAGS:
        return Refusal(
            reason, f"See whether the Logon should have tag {named[1]}, and mend the gateway's fields."
        )
    if answer.type == LOGOUT or code == RejectReason.COMP_ID or (tag in _CREDENTIAL_TAGS and code != 1):
        return Refusal(reason)
    if tag:
        field = codec.name_of(tag)
        mend = "Add" if code == RejectReason.REQUIRED_TAG_MISSING else "Correct or remove"
        return Refusal(reason, f'{mend} {field} in the gateway\'s fields: Logon = {{ {tag} = "..." }}.')
    return Refusal(reason, "Compare the logon with the venue's document, and add what it lacks under fields.")


def our_refusal(
    codec: FixCodec, answer: Message, violation: Violation, number: int, expected: int
) -> Refusal:
    """The venue's message is one that we cannot go on from."""
    if violation.tag == "34" and 0 < number < expected:
        sent = f"it sent MsgSeqNum {number} where {expected} was due"
        if number == 1:
            reason = f"The venue is behind us, having started again: {sent}. Reset both numbers to 1."
            return Refusal(reason, f"{SET_NUMBERS} If it does so every day, set daily_reset in the profile.")
        reason = f"The venue is behind us: {sent}. Set the next incoming number, or log on with a reset."
        return Refusal(reason, SET_NUMBERS)
    reason = f"We refused the venue's {answer.name}: {violation.text}."
    if violation.tag == "789":
        wanted = answer.text(codec.name_of(789))
        return Refusal(
            f"{reason} We are behind the venue: set the next outgoing number to {wanted}.", SET_NUMBERS
        )
    if violation.reason is RejectReason.SENDING_TIME:
        return Refusal(reason, _CLOCK)
    if violation.tag in ("8", "49", "56"):
        return Refusal(reason, "Check the FIX version and the CompIDs, and that this is the right port.")
    return Refusal(
        reason, "" if violation.always_refused else 'To go on all the same, set validation = "tolerant".'
    )
