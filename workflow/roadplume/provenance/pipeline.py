"""dvc.yaml: the workflow's graph for auditors, one stage to a rule, beside any stages of the user's."""

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from roadplume import files, installation
from roadplume.errors import InputError
from roadplume.graph import rules
from roadplume.graph.plan import Plan
from roadplume.graph.steps import STEPS
from roadplume.settings import data_files

Stages = dict[str, dict[str, Any]]
PIPELINE = Path("dvc.yaml")
_HEADER = (
    f"# Written by roadplume, campaign format {installation.FORMAT}. It rewrites its own stages from "
    "config/config.yaml, and keeps any that you add.\n"
)
_ANY_HEADER = re.compile(r"# Written by roadplume[ ,].*\n")


def stages(plan: Plan) -> Stages:
    """Each stage's command, and its paths as plain lists."""
    return {name: _stage(plan, name) for name in STEPS if plan.settings(name)}


def code_deps() -> list[str]:
    """An installed path would break every clone, so there the code's hash in the settings stands alone."""
    here, paths = Path.cwd().resolve(), installation.code_paths()
    inside = all(path.is_relative_to(here) and "_workflow" not in path.parts for path in paths)
    return [path.relative_to(here).as_posix() for path in paths] if inside else []


def output(plan: Plan, step: str, name: str) -> str:
    """Of a step that has one job."""
    return rules.of(plan)[step].writes[name]


def _stage(plan: Plan, name: str) -> dict[str, Any]:
    deps = [str(file) for file in data_files(plan.settings(name))]
    for pattern in rules.of(plan)[name].reads:
        deps += [path for writer in rules.writers(pattern) for path in rules.places(plan, writer, [pattern])]
    # No name of the user's goes into a command.
    entry: dict[str, Any] = {
        "cmd": f"snakemake all -c all -q all --no-hooks --allowed-rules all {name} --config stage={name}",
        "deps": list(dict.fromkeys(deps)),
    }
    if name == "settings":
        entry["deps"] += code_deps()
    else:
        entry["params"] = [{output(plan, "settings", "digests"): ["code", name]}]
    written, metrics = rules.places(plan, name), output(plan, "overview", "metrics")
    entry["outs"] = [path for path in written if path != metrics]
    if metrics in written:
        entry["metrics"] = [metrics]
    return entry


def is_own(name: str, stage: Any) -> bool:
    """Whether a stage of dvc.yaml or dvc.lock is roadplume's, by its command."""
    command = stage.get("cmd") if isinstance(stage, dict) else None
    return str(command).startswith("snakemake all ") and str(command).endswith(f" --config stage={name}")


def spelt(stage: dict[str, Any]) -> dict[str, Any]:
    """With `persist`, or `dvc repro` would delete whole folders, and any file of the user's in them."""
    paths = {key: [p.replace("${", "\\${") for p in stage[key]] for key in stage.keys() - {"cmd", "params"}}
    kept = {key: [{path: {"persist": True}} for path in paths[key]] for key in paths.keys() - {"deps"}}
    return stage | paths | kept


def _text(path: Path = PIPELINE) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def read(path: Path = PIPELINE) -> dict[str, Any]:
    """dvc.yaml as it is; always with `stages`."""
    try:
        found = yaml.load(_text(path), getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}
    except yaml.YAMLError:
        found = None
    if not isinstance(found, dict) or not isinstance(found.get("stages") or {}, dict):
        cause = "DVC takes a file of this name for a pipeline, but this is none. Mend or rename it"
        raise InputError(cause, path)
    return found | {"stages": found.get("stages") or {}}


def in_step(plan: Plan) -> bool:
    own = {name: stage for name, stage in read()["stages"].items() if is_own(name, stage)}
    return own == {name: spelt(stage) for name, stage in stages(plan).items()}


def write(plan: Plan, locked: Callable[[], Stages], only_if_own: bool = False) -> None:
    """Bring roadplume's stages in step, and carry all else over. `locked` gives what dvc.lock has."""
    present, wanted = read(), {name: spelt(stage) for name, stage in stages(plan).items()}
    for name in (name for name in wanted if name in present["stages"]):
        if not is_own(name, present["stages"][name]):
            raise InputError(f"roadplume needs the name '{name}' for a stage. Rename yours", PIPELINE)
    if in_step(plan):
        return
    params = output(plan, "settings", "file")
    if not _text().strip() or _is_untouched(present, locked(), params):
        files.claim(PIPELINE)
        files.write(PIPELINE, _HEADER + _dumped({"params": [params], "stages": wanted}))
    elif not only_if_own:
        files.revise(
            PIPELINE, _merged(wanted, params), "has roadplume's stages brought up to date, and keeps yours"
        )


def _dumped(content: dict[str, Any]) -> str:
    return yaml.safe_dump(content, allow_unicode=True, sort_keys=False, width=1000)


def _is_untouched(present: dict[str, Any], locked: Stages, params: str) -> bool:
    """Whether it holds only what some version of roadplume wrote: not a stage, key or comment more."""

    def as_locked(name: str, stage: dict[str, Any]) -> bool:
        recorded = {entry.get("path") for entry in locked.get(name, {}).get("deps", [])}
        return stage.keys() <= {"cmd", "deps", "params", "outs", "metrics"} and {*stage["deps"]} == recorded

    text, own = _text(), present["stages"]
    return (
        all(is_own(name, stage) for name, stage in own.items())
        and bool(header := _ANY_HEADER.match(text))
        and text == f"{header and header[0]}{_dumped({'params': [params], 'stages': own})}"
        and (files.is_own(PIPELINE) or all(as_locked(name, {"deps": []} | x) for name, x in own.items()))
    )


def _merged(wanted: Stages, params: str) -> str:
    """ruamel keeps the user's comments, order and quoting."""
    editor, out = YAML(), io.StringIO()
    editor.preserve_quotes, editor.width = True, 1000
    body = _ANY_HEADER.sub("", _text(), count=1)
    try:
        content = editor.load(body)
    except YAMLError as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}", PIPELINE) from None
    # It drops a file that is nothing but comments.
    out.write(_HEADER if content is not None else f"{_HEADER}{body.rstrip()}\n")
    content = content or {}
    for key, empty in (("params", []), ("stages", {})):
        content[key] = content.get(key) or empty
    if isinstance(content["params"], list) and params not in content["params"]:
        content["params"].append(params)
    for name, stage in list(content["stages"].items()):
        if is_own(name, stage) and name not in wanted:
            del content["stages"][name]
    for name in (name for name in wanted if content["stages"].get(name) != wanted[name]):
        content["stages"][name] = wanted[name]
    editor.dump(content, out)
    return out.getvalue()
