import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from known import INPUTS
from openpyxl.worksheet.formula import ArrayFormula
from planner import (
    CLEAN,
    assert_clean,
)

import rbo_flp as rbo


@pytest.mark.parametrize("indexed", [False, True])
def test_dataframes(indexed):
    frames = {
        path.stem: pd.read_csv(path, converters={0: str}) for path in (INPUTS / "clean").iterdir()
    }
    if indexed:
        frames = {name: frame.set_index(frame.columns[0]) for name, frame in frames.items()}
    assert_clean(rbo.read_instance(**frames))
    assert_clean(rbo.read_instance(**frames | {"costs": CLEAN.cost}))


def test_workbook_postcodes_and_unsaved_formulas(tmp_path):
    book = openpyxl.load_workbook(INPUTS / "workbook.xlsx")
    book["Costs"]["A4"], book["Costs"]["A4"].number_format = 4109, "00000"
    book.save(tmp_path / "network.xlsx")
    assert_clean(rbo.read_instance(tmp_path))
    book["Costs"]["B2"] = "=9/2"
    book.save(tmp_path / "network.xlsx")
    with pytest.raises(rbo.InputError, match="cell B2.*no stored result"):
        rbo.read_instance(tmp_path)


def test_an_unsaved_array_formula_is_shown_as_typed(tmp_path):
    book = openpyxl.load_workbook(INPUTS / "workbook.xlsx")
    book["Costs"]["B2"] = ArrayFormula("B2", "=SUM(C2:C3*D2:D3)")
    book.save(tmp_path / "network.xlsx")
    with pytest.raises(rbo.InputError, match=re.escape("formula =SUM(C2:C3*D2:D3), which")):
        rbo.read_instance(tmp_path)


def test_features_that_openpyxl_lacks_raise_no_warning(tmp_path, recwarn):
    validation = b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    path = tmp_path / "network.xlsx"
    with zipfile.ZipFile(INPUTS / "workbook.xlsx") as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</worksheet>", validation))
    assert_clean(rbo.read_instance(path))
    assert not [each for each in recwarn if each.category is UserWarning]
    with pytest.warns(UserWarning, match="Data Validation"):
        openpyxl.load_workbook(path)
