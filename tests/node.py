"""Running the live page's JavaScript under Node."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest

from rbo_flp.book.live import STATIC


def run(function, inputs):
    """Apply a JavaScript function to each input. It can `require` from book/_static."""
    if not shutil.which("node") and not os.environ.get("CI"):
        pytest.skip("Node is not installed")
    # Python's JSON, with its Infinity, is JavaScript.
    program = f"console.log(JSON.stringify({json.dumps(inputs)}.map({function})))"
    done = subprocess.run(
        ["node"], input=program, cwd=STATIC, capture_output=True, encoding="utf-8", timeout=300
    )
    assert not done.returncode, done.stderr[-2000:]
    return json.loads(done.stdout)


def symbols(data):
    """The keyword arguments of an Instance, under the names that solver.js takes."""
    names = {"f": "fixed_cost", "K": "capacity", "d": "demand", "rho": "penalty", "c": "cost"}
    return {symbol: np.asarray(data[name]).tolist() for symbol, name in names.items()}
