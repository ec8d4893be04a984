"""A planner at the command line, who pastes whatever command a message ends with."""

import io
import re
import shlex
from contextlib import redirect_stderr
from pathlib import Path

import numpy as np
import openpyxl
from known import INPUTS

import rbo_flp as rbo
from rbo_flp.cli import inputs
from rbo_flp.cli.arguments import parser
from rbo_flp.problem.doubts import is_warning
from rbo_flp.problem.errors import InputError

OWN_VALUES = {"PENALTY": 25, "COST_PER_KM": 0.1, "FIXED_COST": 10, "DEMAND": 1, "GAMMA": 1}
CLEAN = rbo.read_instance(INPUTS / "clean")
SITES_WITH = "id,fixed_cost,capacity\nNord,{},300\nSüd,900,250\nKüste,1500,400\n"
CUSTOMERS = (INPUTS / "clean/customers.csv").read_text("utf-8")
COSTS = (INPUTS / "clean/costs.csv").read_text("utf-8")


def assert_clean(instance):
    assert (instance.facility_ids, instance.customer_ids) == (
        CLEAN.facility_ids,
        CLEAN.customer_ids,
    )
    for field in ("fixed_cost", "capacity", "demand", "penalty", "cost"):
        assert np.array_equal(getattr(instance, field), getattr(CLEAN, field)), field


def warnings(instance):
    return list(filter(is_warning, instance.notes))


def read(*words):
    """The instance that a command reads."""
    words = [str(word) for word in words]
    with redirect_stderr(io.StringIO()):
        args = parser().parse_args(words)
    args.typed = ["rbo-flp", *words]
    return inputs.read(args)


def pasted(message, **answers):
    """The suggested command, with the planner's answers in its placeholders."""
    program, *words = shlex.split(message.splitlines()[-1])
    assert program == "rbo-flp", message
    own = OWN_VALUES | answers
    return [re.sub(r"\b[A-Z_]+\b", lambda m: str(own.get(m[0], m[0])), word) for word in words]


def second_attempt(source, *options, **answers):
    """The message that the first command gets, and what its suggested command reads."""
    try:
        read("check", source, *options)
    except InputError as error:
        return str(error), read(*pasted(str(error), **answers))
    raise AssertionError("the first command succeeded")


def write(folder: Path, files):
    """CSV files from text, and workbooks from a dict of such text. | starts a row."""
    for name, content in files.items():
        if isinstance(content, str):
            path = folder / (name if "." in name else f"{name}.csv")
            path.write_text(content.replace("|", "\n") + "\n", "utf-8")
            continue
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, text in content.items():
            sheet = book.create_sheet(title)
            for line in text.split("|"):
                sheet.append([_typed(cell) for cell in line.split(",")])
        book.save(folder / name)
    return folder


def _typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None
