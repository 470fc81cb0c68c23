import csv

import openpyxl
import pytest

ROWS = [
    ["Acme Markets: FIX 4.4 conformance script"],
    [],
    ["Test No.", "Scenario", "Client Action", "Expected Result", "M/O", "Pass/Fail", "Comments"],
    ["Session"],
    ["1.1", "Log on", "Send a Logon (35=A) with 108=30", "Acme answers with a Logon (35=A)", "M"],
    ["Orders"],
    [
        "2.1",
        "Limit order",
        "35=D|11=ORD1|55=SYMBOL|54=1|38=500|40=2|44=PRICE|59=0|60=20240101-10:00:00|",
        "35=8|11=ORD1|37=ACME-1|150=0|39=0|151=500",
        "M",
    ],
    ["2.2", "Amend it", "35=G; 11=ORD2; 41=ORD1; 38=700", "ExecType=Replaced, OrderQty(38)=700", "O"],
    ["2.3", "Cancel it", "Order Cancel Request with OrigClOrdID=ORD2", "Tag 150 = 4 (Cancelled)", "M"],
    ["2.4", "Two steps", "NewOrderSingle: Side=Sell OrdType=Limit Price=HIGH", "150=0 or A"],
    ["", "", "35=F", "39=4"],
    ["2.5", "Bad symbol", "35=D, 55=NOSUCH, 54=1", "The order is rejected, with a reason."],
    ["3.1", "Größe", "Enter any order, then cancel it.", "Both are acknowledged."],
    ["3.2", "Prose, then tags", "Enter an order from your own screen.", "35=8, 150=0"],
    ["4.1", "Log out", "35=5", "35=5"],
]


@pytest.fixture
def script(tmp_path):
    """Writes the script for one instrument, as the kind of spreadsheet that `name` ends in."""

    def script(name="Acme script.xlsx", main=None, rows=ROWS):
        main = main or {"id": "ACME", "reference": 100}
        price = float(main["reference"])
        words = {"SYMBOL": str(main["id"]), "PRICE": f"{price - 1:g}", "HIGH": f"{price + 1:g}"}
        for word, value in words.items():
            rows = [[cell.replace(word, value) for cell in row] for row in rows]
        path = tmp_path / name
        if path.suffix == ".xlsx":
            book = openpyxl.Workbook()
            book.active.append(["Read me first"])
            sheet = book.create_sheet("Tests")
            for row in rows:
                sheet.append(row)
            book.save(path)
        else:
            with path.open("w", encoding="cp1252", newline="") as file:
                csv.writer(file, delimiter=";").writerows(rows)
        return path

    return script
