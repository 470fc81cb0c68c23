"""Painting is most of what a screen's test costs. The snapshots and the monkey paint every frame."""

import pytest
from textual.css import stylesheet
from textual.screen import Screen

_parse, _parsed = stylesheet.parse, {}


def _parse_once(*source, variable_tokens, **options):
    values = tuple(token.value for tokens in variable_tokens.values() for token in tokens)
    if (key := (source, values, *options.items())) not in _parsed:
        _parsed[key] = list(_parse(*source, variable_tokens=variable_tokens, **options))
    return _parsed[key]


@pytest.fixture(autouse=True)
def shared_stylesheets(monkeypatch):
    monkeypatch.setattr(stylesheet, "parse", _parse_once)


@pytest.fixture(autouse=True)
def fewer_frames(monkeypatch):
    """The screen is painted after each key and whenever it is read, but not in between or under a dialog."""
    monkeypatch.setattr(Screen, "_compositor_refresh", lambda screen: screen._dirty_widgets.clear())
