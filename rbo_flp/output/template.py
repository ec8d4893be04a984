"""A small workbook to fill in. It solves as it stands."""

import io
import os
from pathlib import Path
from typing import Any

from rbo_flp.output.writing import write_files
from rbo_flp.problem.errors import InputError

GUIDE = [
    "Replace the example rows on the other sheets with your own, and add as many as you need.",
    "Fixed costs, capacities and demands must refer to the same period, such as a year.",
    "Facilities: fixed_cost is the cost of having the site open. A capacity may be 'unlimited'.",
    "Customers: penalty is what one unit of unmet demand costs you.",
    "Costs: the cost of ONE unit, for each customer and site. Write x where there is no route.",
    "lat and lon, in degrees (south and west negative), draw the map. You may delete them.",
    "To price routes by distance, delete the Costs sheet and give --cost-per-km.",
    "To see what was read: rbo-flp check FILE.xlsx",
    "To find the best design if one site can fail: rbo-flp solve FILE.xlsx --gamma 1",
]
SHEETS: dict[str, list[tuple[Any, ...]]] = {
    "Facilities": [
        ("id", "fixed_cost", "capacity", "lat", "lon"),
        ("Lille", 1200, 300, 50.63, 3.06),
        ("Lyon", 900, 250, 45.76, 4.84),
        ("Nantes", 1000, "unlimited", 47.22, -1.55),
    ],
    "Customers": [
        ("id", "demand", "penalty", "lat", "lon"),
        ("Paris", 200, 40, 48.86, 2.35),
        ("Marseille", 90, 40, 43.30, 5.37),
        ("Bordeaux", 60, 40, 44.84, -0.58),
        ("Strasbourg", 50, 40, 48.57, 7.75),
    ],
    "Costs": [
        ("customer", "Lille", "Lyon", "Nantes"),
        ("Paris", 4.5, 9, 7.5),
        ("Marseille", "x", 6, 19),
        ("Bordeaux", 16, 11, 7),
        ("Strasbourg", 10.5, 10, 17),
    ],
}


def write_template(path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The template is a workbook, so its name must end in .xlsx; got {path}.")
    if os.path.lexists(path):
        raise InputError(f"{path} exists. Choose another name.")
    book = Workbook()
    guide = book.worksheets[0]
    guide.title, guide.column_dimensions["A"].width = "Read me", 100
    for line in GUIDE:
        guide.append([line])
    for title, rows in SHEETS.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = 14
        # As text, a postcode keeps its leading zero.
        sheet.column_dimensions["A"].number_format = "@"
        for cell in sheet["A"]:
            cell.number_format = "@"
        sheet.freeze_panes = "B2"
    stream = io.BytesIO()
    book.save(stream)
    write_files(path.parent, {path.name: stream.getvalue()})
