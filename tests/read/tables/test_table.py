from rbo_flp.read.grids.formats import from_text
from rbo_flp.read.guess import vocabulary
from rbo_flp.read.tables.blocks import blocks
from rbo_flp.read.tables.table import Table


def grid(text):
    return from_text("sheet", text.replace("|", "\n"), "")


def test_titles_header_units_and_body():
    table = Table(grid("Our plan,,||id,demand,Year|,t,|p,5,2025|q,6,2026"), vocabulary)
    assert (table.preamble, table.header_row, table.body) == (["Our plan"], 3, [5, 6])
    assert table.heading(1) == "demand (t)"
    assert table.where({"year": ["2026"]}).body == [6] and table.body == [5, 6]


def test_tables_side_by_side_keep_their_addresses():
    found = blocks(grid("site,rent,,shop,demand|A,1,,p,5|B,2,,q,6"), vocabulary)
    assert list(found) == ["A1", "D1"] and found["D1"][1].cell(3, 4) == "6"
