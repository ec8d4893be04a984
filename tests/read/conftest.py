import shutil

import pytest
from known import INPUTS


@pytest.fixture
def folder(tmp_path):
    """Makes a copy of the clean input, with other text in some files."""

    def make(**files):
        shutil.copytree(INPUTS / "clean", tmp_path, dirs_exist_ok=True)
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, "utf-8")
        return tmp_path

    return make
