"""Raw files under DVC. One pointer file at the top lists them, so nothing is written beside the data."""

import os
import re
import subprocess
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from roadplume import files
from roadplume.graph.plan import Plan
from roadplume.provenance import committing, lock, pipeline, scaffold
from roadplume.readers.finding import real_path
from roadplume.settings import CONFIG_FILE

_KEYS = {"path", "hash", "md5", "size", "isexec", "cloud"}


@dataclass(frozen=True)
class Sorted:
    """The user's files, by what can carry them to a clone."""

    own: list[str]
    in_git: list[str]
    elsewhere: list[str]
    """Under a pointer file or a stage of the user's."""
    outside: list[str]


def _outs(pointer: Path) -> list[dict[str, Any]]:
    try:
        outs = yaml.load(pointer.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))["outs"]
        return [out | {"path": str(out["path"])} for out in outs]
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        return []


def _is_own(pointer: Path) -> bool:
    """DVC rewrites a pointer, so it is known by its form: `dvc add` starts an entry with its hash."""
    outs = _outs(pointer)
    return (
        bool(outs)
        and all([*out][:2] == ["path", "hash"] and out.keys() <= _KEYS for out in outs)
        and all(out["path"] != pointer.stem for out in outs)
        and re.fullmatch(rb"outs:\r?\n([- ] +[^#\s].*\n)+", pointer.read_bytes()) is not None
    )


def pointer() -> Path:
    """raw.dvc, unless the user has a file of that name."""
    names = (Path(f"raw-{n}.dvc" if n > 1 else "raw.dvc") for n in count(1))
    free = next(name for name in names if not os.path.lexists(name))
    return next((name for name in sorted(Path().glob("raw*.dvc")) if _is_own(name)), free)


def recorded() -> dict[str, str | None]:
    """The archived files and their hashes."""
    return {out["path"]: out.get("md5") for out in _outs(pointer())}


def sort(plan: Plan) -> Sorted:
    """A file that was archived stays so while it exists, even if no step reads it any more."""
    here, tracked, found = Path.cwd().resolve(), _tracked(), Sorted([], [], [], [])
    named = [*plan.files(), *(path for path in recorded() if Path(path).is_file())]
    places = {file: real_path(file) for file in named if file != CONFIG_FILE}
    found.outside.extend(file for file, path in places.items() if not path.is_relative_to(here))
    inside = list(dict.fromkeys(p.relative_to(here) for p in places.values() if p.is_relative_to(here)))
    theirs = carried()
    for path in inside:
        pointed = not theirs.isdisjoint((path, *path.parents))
        kind = found.in_git if path.as_posix() in tracked else found.elsewhere if pointed else found.own
        kind.append(path.as_posix())
    return found


def carried() -> set[Path]:
    """The user's own pointers, and what those and the user's stages have as outputs, in any folder."""
    own, found = pointer(), []
    for parent, folders, names in os.walk("."):
        folders[:] = [name for name in folders if name[0] != "." and name != files.SET_ASIDE.name]
        for path in (
            Path(parent, name) for name in names if name.endswith(".dvc") and Path(parent, name) != own
        ):
            found += [path, *(path.parent / out["path"] for out in _outs(path))]
        stages = pipeline.read(Path(parent, "dvc.yaml"))["stages"] if "dvc.yaml" in names else {}
        locked = lock.read(Path(parent, "dvc.lock")) if stages else {}
        for name, stage in stages.items():
            if isinstance(stage, dict) and not pipeline.is_own(name, stage):
                # The lock has a template's paths filled in.
                runs = (run for run in locked if run.partition("@")[0] == name)
                paths = [path for run in runs for path in lock.recorded(locked, run, "outs")]
                paths += [next(iter(x)) if isinstance(x, dict) else x for x in stage.get("outs") or []]
                found += (Path(parent, str(stage.get("wdir", ".")), str(path)) for path in paths)
    return {Path(os.path.normpath(path)) for path in found}


def _tracked() -> set[str]:
    if not scaffold.in_git():
        return set()
    listing = subprocess.run(["git", "ls-files", "-z"], capture_output=True, text=True, errors="replace")
    return set(listing.stdout.split("\0"))


def store(plan: Plan, paths: list[str], again: bool = False) -> None:
    """Copy the files into DVC's cache, unless the pointer has them as they are and `again` is false."""
    target, before, now = pointer(), recorded(), plan.hashes.of_files(sorted(set(paths)))
    if now == before and not (again and now):
        return
    if gone := [path for path in before if not os.path.lexists(path)]:
        files.note(f"{len(gone)} archived files are gone, and leave {target}: {', '.join(gone[:5])}.")
    if before:
        files.claim(target)
    if not now:
        files.clear(target)
        return
    files.add_lines(".gitignore", [re.sub(r"([\\*?\[ ])", r"\\\1", f"/{path}") for path in now])
    outs = [{"path": path, "hash": "md5"} for path in now]
    files.write(target, yaml.safe_dump({"outs": outs}, allow_unicode=True, sort_keys=False, width=4096))
    committing.commit([str(target)], plan.hashes.current())
