"""The notebook for a class runs, and shows what its text says."""

import json

import pytest

from tests.helpers import ROOT


def test_the_notebook_leads_from_littlewood_to_table_1_and_an_own_policy():
    cells = json.loads((ROOT / "docs" / "class.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {}
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    ours, first = names["best"].iloc[0], names["table1"].table.iloc[0]
    assert 100 - names["kept"] == ours.base_booking_limit < ours.booking_limit
    assert ours.expected_revenue == pytest.approx(first.expected_revenue)
    plain, protecting = names["scores"].values()
    assert plain.difference < protecting.difference < -4 * protecting.difference_error
