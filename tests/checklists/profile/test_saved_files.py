"""Checklists and override files as word processors, Windows and chat programs leave them."""

import pytest

from checklists.catalog import load_checklist
from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.util.config_files import parse_yaml, read_text

CHECKLIST = """\
id: mine
title: Café
extends: lse-fix
cases:
  - id: S-1
    title: "Say: “no”"
    steps:
      - do: Place the firm’s order, “as is”, now.
        send: {template: limit_order, Account: "001"}
"""


@pytest.mark.parametrize(
    "saved",
    [
        CHECKLIST.replace('"001"', "“001”").encode(),
        CHECKLIST.replace("extends: ", "extends:\xa0").replace("  - id", "\xa0\xa0- id").encode("cp1252"),
        CHECKLIST.replace("title", "Title").replace("cases", "CASES").replace("send", "Send").encode(),
        CHECKLIST.encode().replace("é".encode(), b"\xe9"),
        "# Проверка\n".encode("cp1251") + CHECKLIST.encode(),
    ],
)
def test_a_checklist_reads_like_a_clean_one(tmp_path, saved):
    (path := tmp_path / "mine.yaml").write_text(CHECKLIST, encoding="utf-8")
    clean = load_checklist(str(path))
    path.write_bytes(saved)
    assert load_checklist(str(path)) == clean
    assert (clean.cases[0].title, clean.cases[0].steps[0].do) == (
        "Say: “no”",
        "Place the firm’s order, “as is”, now.",
    )


def test_an_override_is_forgiven_the_letter_case_of_keys_and_keywords():
    override = parse_yaml("Messages: {Logout: {Source: Provisional}}", "mine")
    assert (
        load_dialect("lse.native", {"mine": override}).dictionary.messages["Logout"].source == "provisional"
    )


@pytest.mark.parametrize(
    ("text", "encoding"), [("Компания", "cp1251"), ("証券会社", "cp932"), ("证券公司", "gbk")]
)
def test_a_foreign_code_page_is_read_where_it_is_the_machines_own_and_never_guessed(
    tmp_path, monkeypatch, text, encoding
):
    (path := tmp_path / "profile.toml").write_text(f"\nfirm = '{text}'", encoding=encoding)
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    with pytest.raises(BadInputError, match=r"line 2: .* Save it as UTF-8"):
        read_text(path)
    monkeypatch.setattr("locale.getencoding", lambda: encoding)
    assert text in read_text(path)


@pytest.mark.parametrize(
    ("text", "mend"), [("a:\n\tb: c", "spaces, not tabs"), ("```yaml\na: b\n```", "backticks")]
)
def test_what_yaml_cannot_read_gets_its_mend(text, mend):
    with pytest.raises(BadInputError, match=mend):
        parse_yaml(text, "mine")


def test_an_alias_stands_for_what_its_anchor_marks():
    read = parse_yaml("a: &one [001, {b: &two N}]\nc: *one\n*two : ''", "mine")
    assert read == {"a": ["001", {"b": "N"}], "c": ["001", {"b": "N"}], "N": ""}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: b\nc: *none", "line 2: not valid YAML: found undefined alias"),
        ("a: &own [*own]", "line 1: not valid YAML: found undefined alias"),
        ("a: &one b\nc: &one d", "line 2: &one is given twice"),
        ("a: b\n---\nc: d", "line 2: not valid YAML: found a second document"),
        ("a: {{b}: c}", "line 1: not valid YAML: a list or a mapping cannot be a key"),
        ("a: b\n“a”: c", "line 1: a is given twice"),
    ],
)
def test_yaml_with_no_single_meaning_is_refused_with_its_line(text, cause):
    with pytest.raises(BadInputError, match=cause):
        parse_yaml(text, "mine")
