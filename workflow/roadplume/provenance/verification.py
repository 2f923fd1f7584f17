"""Whether raw files, settings and results are as recorded. Nothing is written, and every file is read."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from roadplume.errors import InputError
from roadplume.graph.plan import Plan
from roadplume.graph.steps import STEPS
from roadplume.job import TRAIL
from roadplume.litter import entries_under
from roadplume.provenance import archive, formats, inspection, lock, pipeline, staleness
from roadplume.provenance.inspection import Finding
from roadplume.provenance.pipeline import Stages
from roadplume.report.outline import PAGE

_NO_RESULTS = ("results/README.md", "results/.gitignore", "results/.gitkeep")
_CODE = ("Snakefile", "rules", "schemas", "workflow/roadplume")


@dataclass
class Verdict:
    problems: list[str]
    findings: list[Finding]
    other_code: list[str] = field(default_factory=list)
    """How the installed code differs from that which made the results. That alone is no fault."""


def verify(plan: Plan) -> Verdict:
    formats.check()
    if not (every := lock.read()):
        cause = "it is damaged" if lock.LOCK.exists() else "there is none, so nothing is recorded"
        raise InputError(f"{cause}. Restore it from git, or use `roadplume run`", lock.LOCK)
    plan.hashes.of_files([*plan.files(), *map(str, entries_under("results"))])
    findings = inspection.inspect(plan, forgiving=True)
    other_code = list(dict.fromkeys(change for finding in findings for change in finding.code))
    problems = inspection.problems(findings)
    if staleness.is_marked():
        # What else a failed run left undone follows from that.
        return Verdict([f"{PAGE} is marked out of date: the last run did not finish", *problems], findings)
    problems += _unrecorded(plan, findings)
    # The lock may still have a stage that the campaign has dropped.
    current = {finding.path.split("/")[2] for finding in findings} | pipeline.read()["stages"].keys()
    locked = {name: x for name, x in every.items() if name in current and pipeline.is_own(name, x)}
    problems += _against_lock(plan, locked, problems)
    if not problems:
        problems += _incomplete(plan, findings, locked)
    if not problems and not other_code:
        absent = (inspection.expected(plan) or set()) - {finding.path for finding in findings}
        problems += [f"{path} is missing: its job has not run" for path in sorted(absent)]
        if not pipeline.in_step(plan):
            problems.append(f"{pipeline.PIPELINE} is not what the configuration gives")
        behind = lock.differences(plan, locked, with_code=False)
        problems += [f"{lock.LOCK} does not match the stage {stage}" for stage in behind]
    return Verdict(list(dict.fromkeys(problems)), findings, other_code)


def _unrecorded(plan: Plan, findings: list[Finding]) -> list[str]:
    if not all(finding.trail for finding in findings):
        return []
    known = {finding.path for finding in findings}.union(_NO_RESULTS)
    known |= {path for f in findings if f.trail for path in (*f.trail.inputs, *f.trail.outputs)}
    theirs = archive.carried()
    results = (
        path.as_posix() for path in entries_under("results") if theirs.isdisjoint((path, *path.parents))
    )
    return [f"{path} is not in the record" for path in (*plan.files(), *results) if path not in known]


def _incomplete(plan: Plan, findings: list[Finding], locked: Stages) -> list[str]:
    """What holds for the record of any version, so that a claim of other code excuses none of it."""
    trails = {finding.path: finding.trail for finding in findings if finding.trail}
    first = trails.get(STEPS["settings"].trail)
    found = [
        f"{p} was made by other code than the settings"
        for p, t in trails.items()
        if first and t.code != first.code
    ]
    steps = dict.fromkeys(path.split("/")[2] for path in trails)
    found += [f"{TRAIL}/{step} is not in {lock.LOCK}" for step in steps if step not in locked]
    needed = [
        (name, job) for name in ("settings", "summary", "inventory", "report") for job in plan.jobs(name)
    ]
    absent = (path for name, job in needed if (path := STEPS[name].trail.format(**job)) not in trails)
    return found + [f"{path} is missing: its job has not run" for path in absent]


def _against_lock(plan: Plan, stages: Stages, named: list[str]) -> list[str]:
    """What differs from DVC's record, unless a file within it has been named already."""
    problems = []
    records = [(lock.LOCK, lock.recorded(stages, name, part)) for name in stages for part in ("deps", "outs")]
    archived = {path: md5 for path, md5 in archive.recorded().items() if path in plan.file_set}
    for source, entries in [*records, (archive.pointer(), archived)]:
        for path, digest in entries.items():
            known = path in _CODE or any(text.startswith((f"{path} ", f"{path}/")) for text in named)
            if not known and (now := plan.hashes.of_path(path)) != digest:
                problems.append(f"{path} is not as {source} has it" if now else f"{path} is missing")
    for name, stage in stages.items() if not named and not problems else ():
        for file, values in stage.get("params", {}).items():
            if not Path(file).is_file() or not values.items() <= json.loads(Path(file).read_bytes()).items():
                problems.append(f"{lock.LOCK} has other settings for the stage {name} than {file}")
    return problems
