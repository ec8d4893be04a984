import os
import subprocess
import sys

KERNEL = """
from rbo_flp.engine.second_stage.compiled import Kernel
def _double(x):
    return 2 * x
print(Kernel(_double, 0.0)(21.0))
"""


def run(folder, **environment):
    if not (folder / "kernel.py").exists():
        (folder / "kernel.py").write_text(KERNEL)
    inherited = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    done = subprocess.run(
        [sys.executable, folder / "kernel.py"],
        env=inherited | environment,
        capture_output=True,
        text=True,
    )
    assert done.stdout == "42.0\n", done.stderr
    return done.stderr


def test_compiling_is_announced_and_happens_once(tmp_path):
    assert "compiling" in run(tmp_path)
    assert run(tmp_path) == ""


def test_a_read_only_install_works(tmp_path):
    """A file in the folder's place keeps even root from writing there."""
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    nowhere = {"XDG_CACHE_HOME": str(blocked), "HOME": str(blocked)}
    assert "compiling" in run(tmp_path, **nowhere)
    at_home = {"XDG_CACHE_HOME": str(tmp_path / "home"), "HOME": str(tmp_path / "home")}
    assert "compiling" in run(tmp_path, **at_home)
    assert run(tmp_path, **at_home) == ""
