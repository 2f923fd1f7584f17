"""From a result back to its steps and raw files, by the trails that the jobs left."""

from pathlib import Path

from roadplume.errors import InputError, suggest
from roadplume.graph import trail as trails
from roadplume.graph.steps import STEPS
from roadplume.graph.trail import Trail
from roadplume.readers.finding import real_path


def result_name(typed: Path) -> str:
    """A path as the trails spell it."""
    here, path = Path.cwd().resolve(), real_path(typed.resolve() if typed.is_dir() else typed)
    return path.relative_to(here).as_posix() if path.is_relative_to(here) else typed.as_posix()


def ancestry(result: str) -> dict[str, Trail]:
    """By their paths, the trails of the jobs behind a result file or folder, earliest step first."""
    every = {path: trail for path in trails.existing() if (trail := Trail.read(path))}
    makers = {output: path for path, trail in every.items() for output in (path, *trail.outputs)}
    waiting = [name for name in makers if name == result or name.startswith(f"{result}/")]
    if not waiting:
        hint = suggest(result, makers, 5) if makers else "This folder has no results; use `roadplume run`."
        raise InputError(f"no step of this campaign wrote it. {hint}", result)
    found: dict[str, Trail] = {}
    while waiting:
        if (path := makers.get(waiting.pop())) and path not in found:
            trail = found[path] = every[path]
            waiting += trail.inputs
            if trail.step == "series" and trail.settings.get("lags"):
                # Found lags reach the series as settings.
                waiting.append(STEPS["alignment"].trail.format(**trail.job))
    order = {name: place for place, name in enumerate(STEPS)}
    return dict(sorted(found.items(), key=lambda item: (order.get(item[1].step, len(order)), item[0])))


def raw_files(found: dict[str, Trail]) -> dict[str, str | None]:
    """The inputs that no step made, with the hashes that they had."""
    inputs = {path: digest for trail in found.values() for path, digest in trail.inputs.items()}
    return {path: digest for path, digest in sorted(inputs.items()) if not path.startswith("results/")}
