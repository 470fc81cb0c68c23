"""Checklists and profiles as people write and save them."""

import codecs

import pytest

from checklists.catalog import list_checklists, load_checklist
from checklists.paths import user_checklists_folder
from checklists.profile.model import load_profile
from checklists.runner.lint import check_checklist
from protocols.dialect import load_dialect
from protocols.errors import BadInputError

CHECKLIST = """id: mine
title: Café
extends: lse-fix
cases:
  - id: 001
    title: 1.10
    steps:
      - do: Order.
        send: {template: limit_order, PreTradeAnonymity: N, Account: 001, Price: 1.10}
        expect: rests
"""
PROFILE = """checklist = "lse-fix"
firm = "Café"
[gateways.trading]
addresses = ["127.0.0.1:40101"]
sender_comp_id = "FIRM1"
target_comp_id = "FGW"
[values]
firm = "001"
[instruments.main]
reference = 1.10
"""
SAVINGS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be, unmarked": lambda text: text.encode("utf-16-be"),
    "cp1252, crlf": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
}


def read(tmp_path, name, content):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    if name.endswith(".toml"):
        return load_profile(str(path), load_checklist("lse-fix"))
    checklist = load_checklist(str(path))
    check_checklist(checklist, {"trading": load_dialect("lse.fix")})
    return checklist


@pytest.mark.parametrize("saved", SAVINGS)
def test_any_common_encoding_reads_alike_and_values_stay_as_written(tmp_path, saved):
    checklist = read(tmp_path, "mine.yaml", SAVINGS[saved](CHECKLIST))
    case = checklist.cases[0]
    assert (checklist.title, case.id, case.title) == ("Café", "001", "1.10")
    fields = case.steps[0].send.fields
    assert [fields[name] for name in ("PreTradeAnonymity", "Account", "Price")] == ["N", "001", "1.10"]
    profile = read(tmp_path, "mine.toml", SAVINGS[saved](PROFILE))
    names = profile.names(checklist)
    assert (profile.firm, names["firm"], str(names["main"].reference)) == ("Café", "001", "1.10")


@pytest.mark.parametrize(
    ("name", "right", "wrong", "message"),
    [
        (
            "a.yaml",
            "expect:",
            "expcet:",
            r"cases\.001\.steps\.1\.expcet is not a known key\. Did you mean expect\?",
        ),
        ("a.yaml", "limit_order", "limit_ordr", r"case 001: .* Did you mean limit_order\?"),
        ("a.yaml", "Account", "Acount", r"case 001, step 1: .* Did you mean Account\?"),
        ("a.yaml", "Anonymity: N", "Anonymity: Namd", r"Did you mean Named\?"),
        ("a.yaml", "Price: 1.10", "Price: $1 +", "not a valid expression"),
        ("a.yaml", "    title: 1.10", "\ttitle: 1.10", "line 6"),
        ("a.yaml", "title: Café", "format: 2", "needs a newer certdesk"),
        ("a.yaml", "extends: lse-fix", "include: a.yaml", "deeper than the limit"),
        ("a.yaml", "cases:", "include: a.yaml\ncases:", r"a\.yaml: includes go deeper"),
        ("a.yaml", "cases:", 'include: "a\\0"\ncases:', "not a usable name"),
        ("a.yaml", "cases:", "gateways: {b: {protocol: lse.fix, same_as: tradng}}\ncases:", "mean trading"),
        ("a.yaml", "cases:", "gateways: {trading: {password_of: none}}\ncases:", "none is not a gateway"),
        ("a.yaml", "cases:", "cases: no\nx:", "not laid out"),
        (
            "a.toml",
            "sender_comp",
            "sendr_comp",
            r"gateways\.trading\.sendr_comp_id .* Did you mean sender_comp_id\?",
        ),
        ("a.toml", ":40101", "", "host:port"),
        ("a.toml", ".trading", ".tradng", r"Did you mean trading\?"),
        ("a.toml", "1.10", '"1,10"', r"instruments\.main\.reference is not usable"),
        ("a.toml", "reference", "referense", r"Did you mean reference\?"),
        ("a.toml", '"FGW"', "FGW", "line 6"),
        ("a.toml", '"lse-fix"', '"meff-fix"', "cannot serve lse-fix"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, name, right, wrong, message):
    text = (PROFILE if name.endswith(".toml") else CHECKLIST).replace(right, wrong)
    with pytest.raises(BadInputError, match=message):
        read(tmp_path, name, text)


@pytest.mark.parametrize(
    "text",
    [
        "a: " + "[" * 5000,
        "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(25)),
        "#" * 2_000_001,
        CHECKLIST.replace("- do: Order.", "- routine: r") + "routines: {r: [{routine: r}, {routine: r}]}",
    ],
    ids=["depth", "aliases", "size", "routines"],
)
def test_past_a_limit_a_file_is_refused(tmp_path, text):
    with pytest.raises(BadInputError, match="limit"):
        read(tmp_path, "a.yaml", text)


def test_a_file_under_an_unknown_users_home_is_reported_as_missing(tmp_path):
    text = PROFILE.replace("[values]", 'overrides = "~no-such-user/a.yaml"\n[values]')
    with pytest.raises(BadInputError, match=r"no-such-user.a\.yaml"):
        read(tmp_path, "a.toml", text).overrides("trading")


def test_a_users_checklist_is_listed_and_a_broken_one_hides_nothing():
    user_checklists_folder().mkdir(parents=True)
    (user_checklists_folder() / "good.YML").write_text(CHECKLIST, "utf-8")
    (user_checklists_folder() / "bad.yaml").write_text("id: [")
    problems = []
    listed = [listing.id for listing in list_checklists(problems.append)]
    assert (listed[0], listed[-1]) == ("lse-fix", "mine")
    assert len(problems) == 1
    assert "bad.yaml" in problems[0]
    assert load_checklist("mine").cases[0].id == "001"
