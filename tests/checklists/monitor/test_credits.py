"""A sample of credits.yaml: the cases most easily taken for others. The benchmark `credits` checks it all."""

import pytest

from checklists.catalog import load_checklist
from tests.support.credits import actual_credits, expected_credits, listed_checklists

SAMPLE = {
    "lse-fix": ["MIT-132", "MIT-400"],
    "meff-fix": ["ZORD01", "ZORD06", "ZHST01"],
    "euronext-warrants": ["U07.3", "U07.4"],
    "smartpool": ["P01.1", "P01.5", "P01.6"],
    "fix44": ["SES-03", "REC-03", "ORD-04"],
}


@pytest.mark.parametrize(("name", "case_id"), [(name, one) for name in SAMPLE for one in SAMPLE[name]])
def test_a_cases_own_export_earns_what_the_table_says(name, case_id, tmp_path):
    checklist = load_checklist(name)
    assert actual_credits(checklist, checklist.case(case_id), tmp_path) == expected_credits(
        checklist, case_id
    )


@pytest.mark.parametrize("name", listed_checklists())
def test_the_table_names_only_cases_that_exist_and_nearly_all_earn_themselves(name):
    checklist = load_checklist(name)
    own = [case.id in expected_credits(checklist, case.id) for case in checklist.cases]
    assert own.count(False) <= max(1, len(own) // 10)
