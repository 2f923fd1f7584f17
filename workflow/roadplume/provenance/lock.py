"""dvc.lock: comparing it with the files, and having DVC bring roadplume's part of it up to date."""

import io
import os
from pathlib import Path
from typing import Any

import yaml
from ruamel.yaml import YAML

from roadplume import files
from roadplume.errors import InputError
from roadplume.graph.plan import Plan
from roadplume.provenance import committing, pipeline
from roadplume.provenance.pipeline import Stages

LOCK = Path("dvc.lock")


def read(path: Path = LOCK) -> Stages:
    """The lock's stages, the user's too; none if it is missing or damaged."""
    try:
        found = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))["stages"]
        entries = [entry for x in found.values() for key in ("deps", "outs") for entry in x.get(key, [])]
    except (OSError, yaml.YAMLError, KeyError, TypeError, AttributeError):
        return {}
    return found if all(isinstance(entry, dict) for entry in entries) else {}


def recorded(stages: Stages, stage: str, section: str) -> dict[str, str | None]:
    return {str(entry.get("path")): entry.get("md5") for entry in stages.get(stage, {}).get(section, [])}


def differences(plan: Plan, locked: Stages, with_code: bool = True) -> list[str]:
    """roadplume's stages that are not as the lock has them."""
    skipped = () if with_code else pipeline.code_deps()

    def matches(name: str, stage: dict[str, Any]) -> bool:
        paths = {"deps": stage["deps"], "outs": stage["outs"] + stage.get("metrics", [])}
        for section, own in paths.items():
            now = {path: plan.hashes.of_path(path) for path in own if path not in skipped}
            then = {path: md5 for path, md5 in recorded(locked, name, section).items() if path not in skipped}
            if None in now.values() or now != then:
                return False
        return bool(locked.get(name, {}).get("cmd") == stage["cmd"])

    stages = pipeline.stages(plan)
    found = [name for name, stage in stages.items() if not matches(name, stage)]
    # Every stage has its parameters in the settings.
    return list(stages) if "settings" in found else found


def commit(plan: Plan) -> None:
    """Record roadplume's stages. The caller has checked them against their trails; DVC would accept any."""
    locked, stages = read(), pipeline.stages(plan)
    own = [name for name, stage in locked.items() if pipeline.is_own(name, stage)]
    if not locked and os.path.lexists(LOCK):
        files.set_aside(LOCK, "cannot be read as DVC's lock, and is written anew")
    elif locked and (not own or (locked.keys() - own) & stages.keys()):
        files.set_aside(LOCK, "gains roadplume's stages beside yours", copy=True)
    if gone := [name for name in own if name not in stages]:
        _forget(gone)
    uncached = (name for name in stages if not committing.is_cached(recorded(locked, name, "outs").values()))
    if not (behind := list(dict.fromkeys([*differences(plan, locked), *uncached]))):
        return
    # Committing a stage of the user's would pass its outputs off as current.
    alone = pipeline.read()["stages"].keys() == stages.keys()
    targets = [str(pipeline.PIPELINE)] if alone else [f"{pipeline.PIPELINE}:{name}" for name in behind]
    committing.commit(targets, plan.hashes.current())
    if left := differences(plan, read()):
        cause = f"DVC has recorded other files for the stage {left[0]} than are there"
        raise InputError(f"{cause}. Does a line of .dvcignore match a result?", LOCK)


def _forget(names: list[str]) -> None:
    """DVC keeps the record of a stage that has left dvc.yaml."""
    editor, out = YAML(), io.StringIO()
    editor.preserve_quotes = True
    content = editor.load(LOCK.read_text(encoding="utf-8"))
    for name in names:
        del content["stages"][name]
    editor.dump(content, out)
    # Only entries that name roadplume's command are taken out.
    files.claim(LOCK)
    files.write(LOCK, out.getvalue())
