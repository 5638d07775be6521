"""The scripts, on systems that lack something."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parents[2]
BASICS = "bash env awk dirname realpath mkdir flock stat".split()
TOOLS = "make cc autoconf automake pkg-config ffmpeg".split()


@pytest.fixture
def run(tmp_path):
    """Runs a script in a copy of the scripts, with only those programs on PATH."""
    shutil.copytree(TOP / "scripts", tmp_path / "scripts")
    shutil.copytree(TOP / "tests/newer", tmp_path / "tests/newer")
    (tmp_path / "bin").mkdir()

    def run(programs, script, *arguments):
        for name in programs:
            (tmp_path / "bin" / name).symlink_to(shutil.which(name))
        return subprocess.run([tmp_path / script, *arguments], env={"PATH": str(tmp_path / "bin")},
                              capture_output=True, text=True)
    return run


def test_without_apt_the_demo_lists_what_to_install(run, tmp_path):
    result = run(BASICS, "scripts/demo")
    assert result.returncode == 1
    assert "Install your system's equivalents" in result.stderr
    assert {"autoconf", "libavcodec-dev", "libusb-1.0-0-dev", "ffmpeg"} <= {*result.stderr.split()}
    assert not (tmp_path / "build").exists()


def test_it_lists_only_what_is_missing(run):
    result = run(BASICS + [tool for tool in TOOLS if tool != "automake"], "scripts/demo")
    assert result.returncode == 1
    assert result.stderr.splitlines()[1:] == ["    automake"]


def test_a_system_that_has_it_all_needs_no_apt(run):
    result = run(BASICS + TOOLS, "scripts/install-packages", "build", "demo")
    assert (result.returncode, result.stderr) == (0, "")


def test_without_micromamba_the_newer_group_says_what_to_do(run):
    result = run(BASICS, "tests/newer/ffmpeg9.sh")
    assert "micromamba is not on PATH. Install it, or set FFMPEG_PREFIX" in result.stdout
    assert result.stdout.endswith("\n0 passed, 0 failed, 1 skipped\n")


@pytest.mark.parametrize("text, counts, status", [
    ("def test_a(): pass\ndef test_b(): assert 0\ndef test_c(missing): pass",
     "1 passed, 2 failed", 1),
    ("import pytest\ndef test_a(): pytest.skip()", "0 passed, 0 failed, 1 skipped", 0),
    ("", "0 passed, 1 failed", 5),
])
def test_pytests_results_are_counted(tmp_path, text, counts, status):
    (tmp_path / "a_test.py").write_text(text)
    result = subprocess.run([TOP / "tests/support/pytest", tmp_path / "a_test.py"],
                            env={"PATH": os.environ["PATH"]}, capture_output=True, text=True)
    assert (result.stdout.splitlines()[-1], result.returncode) == (counts, status)
