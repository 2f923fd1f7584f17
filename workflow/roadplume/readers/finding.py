"""Finding an instrument's raw files."""

import glob
import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from roadplume.digests import of_bytes
from roadplume.errors import InputError, suggest
from roadplume.files import SET_ASIDE, is_own
from roadplume.litter import is_litter
from roadplume.settings import DataFile


def _could_be_data(path: Path) -> bool:
    """Not what a file manager, an open spreadsheet or DVC leaves beside the data."""
    return not (path.name.startswith(".") or path.suffix == ".dvc" or any(map(is_litter, path.parts)))


def is_data(path: Path) -> bool:
    return _could_be_data(path) and path.is_file()


def real_path(file: str | Path) -> Path:
    """With links followed, but not one into a DVC cache, which stands for the file itself."""
    path = Path(os.path.realpath(Path(file).parent), Path(file).name)
    for _ in range(40):
        target = path.parent / path.readlink() if path.is_symlink() else None
        if target is None or re.search(r"/[0-9a-f]{2}/[0-9a-f]{30}$", target.as_posix()):
            break
        path = Path(os.path.realpath(target.parent), target.name)
    return path


def check_reachable(path: Path) -> None:
    """Stop at a link that leads nowhere or a folder that cannot be read: a result would lack its data."""
    for part in (path, *path.parents):
        if os.path.islink(part) and not os.path.exists(part):  # noqa: PTH110, PTH114  (these never raise)
            raise InputError(
                f"this is a link to {part.readlink()}, which is not there. Is a disk unplugged? "
                "Bring it back, or remove the link",
                part,
            )
    if os.path.isdir(path) and not os.access(path, os.R_OK | os.X_OK):  # noqa: PTH112
        raise InputError("this folder cannot be read", path)


def find(patterns: Iterable[str]) -> list[DataFile]:
    """The files that paths, folders and patterns name, each once and in order of name."""
    found: dict[Path, str] = {}
    for pattern in patterns:
        # macOS spells an accent in a file's name as two characters, and most editors as one.
        spellings = dict.fromkeys([pattern, *(unicodedata.normalize(f, pattern) for f in ("NFC", "NFD"))])
        matches = [path for spelling in spellings for path in _matches(spelling)]
        if not matches:
            check_reachable(Path(pattern))
            raise InputError(f"no file matches '{pattern}'. {hint(pattern)}".strip())
        for path in sorted(matches):
            found.setdefault(real_path(path), Path(os.path.normpath(path)).as_posix())
    return [DataFile(path) for path in sorted(found.values())]


def _matches(pattern: str) -> list[Path]:
    path = Path(pattern)
    if path.is_file():
        return [path]
    # Brackets are more often part of a name, as in "run [2]/*.csv", than a set of characters.
    spellings = [f"{glob.escape(pattern)}/*"] if path.is_dir() else [pattern.replace("[", "[[]"), pattern]
    for spelling in dict.fromkeys(spellings):
        # A dead link where the pattern has a folder could hide any number of files.
        for folder in Path(spelling).parents[:-1]:
            for name in _glob(str(folder)):
                if folder.name != "**" or not name.suffix:
                    check_reachable(name)
        names = _glob(spelling)
        for name in (name for name in names if name.is_symlink()):
            check_reachable(name)
        if found := [name for name in names if name.is_file()]:
            return found
    return []


def _glob(pattern: str) -> list[Path]:
    """A pattern such as **/*.csv does not take roadplume's own files for raw ones."""

    def written_here(path: Path) -> bool:
        top = "".join(path.parts[:1])
        own = {SET_ASIDE.name, *({top} & {"results"})}
        unasked = bool(own.intersection(path.parts).difference(Path(pattern).parts))
        return unasked or (top == "logs" and path.suffix == ".log" and is_own(path))

    names = map(Path, glob.glob(pattern, recursive=True))  # noqa: PTH207
    return [name for name in names if _could_be_data(name) and not written_here(name)]


def hint(pattern: str) -> str:
    folder = Path(pattern).parent
    if not folder.is_dir():
        return "" if glob.has_magic(str(folder)) else f"There is no folder '{folder}'."
    names = sorted(path.name for path in folder.iterdir() if is_data(path))
    return suggest(Path(pattern).name, names, most=5) if names else f"The folder '{folder}' has no files."


def table_name(file: str) -> str:
    """A name for a raw file's table that is safe anywhere, and that no other file changes."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", Path(file).stem)[:60].strip("_-")
    return f"{stem}-{of_bytes(os.fsencode(file))[:8]}".lstrip("-")
