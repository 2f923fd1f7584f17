"""The rule that only roadplume's own files are changed."""

import ast
import os
import random
from pathlib import Path

import pytest

from roadplume import files
from roadplume.errors import InputError
from tests.campaigns import ROOT


@pytest.fixture(autouse=True)
def campaign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files.keep_receipts()


def test_an_own_file_is_replaced_until_the_user_edits_it():
    files.write("results/a.csv", "1")
    files.write("results/a.csv", "2")
    assert not files.SET_ASIDE.exists()
    for text in ("mine", "mine too"):
        Path("results/a.csv").write_text(text)
        files.write("results/a.csv", "3")
    kept = {path.name: path.read_text() for path in Path("set-aside/results").iterdir()}
    assert kept == {"a.csv": "mine", "a-2.csv": "mine too"}


def test_a_link_is_set_aside_and_its_target_untouched():
    Path("thesis.html").write_text("mine")
    Path("report.html").symlink_to(Path("thesis.html").absolute())
    files.write("report.html", "new")
    assert (Path("thesis.html").read_text(), Path("set-aside/report.html").is_symlink()) == ("mine", True)


def test_a_file_where_a_folder_is_needed_stops_the_write():
    Path("logs").write_text("mine")
    with pytest.raises(InputError, match=r"^logs: roadplume needs a folder"):
        files.write("logs/read/a.log", "")


def test_lines_are_added_without_changing_a_byte():
    Path(".gitignore").write_bytes(b"caf\xe9\r\n/logs/\r\nno end")
    files.add_lines(".gitignore", ["/logs/", "/results/"])
    assert Path(".gitignore").read_bytes() == b"caf\xe9\r\n/logs/\r\nno end\n/results/\n"


@pytest.mark.parametrize("seed", range(20))
def test_no_sequence_of_operations_loses_what_a_user_wrote_last(seed):
    chance, names, theirs = random.Random(seed), ["r/a", "r/a.csv", "r/b/a.csv"], {}
    for turn in range(60):
        path = Path(chance.choice(names))
        act = chance.choice(["user", "write", "clear", "revise"])
        if act == "user":
            path.parent.mkdir(parents=True, exist_ok=True)
            theirs.pop(path.read_text() if path.exists() else "", None)
            path.write_text(f"user {turn}")
            theirs[f"user {turn}"] = path
        elif act == "clear":
            files.clear(path)
        else:
            getattr(files, act)(path, f"own {turn % 3}", "is in the way")
    assert theirs.keys() <= {path.read_text() for path in Path().rglob("*") if path.is_file()}
    assert not any("own" in path.read_text() for path in files.SET_ASIDE.rglob("*") if path.is_file())


def test_nothing_else_in_the_library_writes_or_deletes():
    harmful = {"unlink", "rmdir", "rmtree", "write_text", "write_bytes", "touch", "move", "utime"}
    # The second works only within a temporary folder.
    allowed = {"files.py", "recomputation.py"}
    for path in (path for path in ROOT.glob("workflow/roadplume/**/*.py") if path.name not in allowed):
        calls = (node.func for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call))
        assert not {call.attr for call in calls if isinstance(call, ast.Attribute)} & harmful, os.fspath(path)
