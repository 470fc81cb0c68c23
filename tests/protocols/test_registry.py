"""A venue that is not built in: a dictionary and YAML, with no Python."""

import os
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from checklists.catalog import list_checklists
from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.util.folders import config_folder

ROOT = Path(__file__).parents[2]
CASES = ["ORD-01", "AMD-01", "CXL-01", "ORD-07"]
CHECKLIST = """
id: acme
title: Acme Exchange
variant_of: fix44
simulator: acme.fix
gateways: {trading: {protocol: acme.fix}}
"""


def write_venue(folder):
    folder.mkdir(parents=True)
    text = (files("fixcore") / "specs/FIX44.xml").read_text("utf-8")
    (folder / "fix.xml").write_text(text.replace("'ClOrdID'", "'AcmeRef'"), "utf-8")
    (folder / "acme.checklist.yaml").write_text(CHECKLIST, "utf-8")


def test_an_installed_package_of_data_passes_new_amend_cancel_and_fill(tmp_path):
    site = tmp_path / "site"
    write_venue(site / "acme_venue")
    (record := site / "acme_venue-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: acme-venue\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text("[certdesk.venues]\nacme = acme_venue\n")
    done = subprocess.run(
        [sys.executable, "-m", "tui", "run", "acme", *CASES],
        env={**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), str(site)])},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"{len(CASES)} passed" in done.stdout


def test_a_venue_in_the_config_folder_is_listed_and_cannot_replace_a_built_in_one():
    write_venue(folder := config_folder() / "venues" / "acme")
    shutil.copytree(folder, config_folder() / "venues" / "lse")
    assert [each.id for each in list_checklists() if not each.built_in] == ["acme"]
    assert load_dialect("acme.fix").dictionary.spelling("ClOrdID") == "AcmeRef"
    assert load_dialect("lse.fix").dictionary.title == "LSE FIX"


def test_a_protocol_file_lies_over_its_dictionary_and_broken_python_is_named():
    write_venue(folder := config_folder() / "venues" / "other")
    (folder / "own.protocol.yaml").write_text("dictionary: fix.xml\ntitle: Own\nfields: {Desk: {tag: 9001}}")
    (folder / "broken.py").write_text("1 / 0")
    dictionary = load_dialect("other.own").dictionary
    assert (dictionary.title, dictionary.known_as("9001")) == ("Own", "Desk")
    with pytest.raises(BadInputError, match=r"broken\.py cannot be loaded: ZeroDivisionError"):
        load_dialect("other.broken")
