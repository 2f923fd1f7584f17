"""Which files in a campaign are roadplume's own, and which others stand in its way.

Snakemake deletes a job's outputs and log before it starts the job, so the way is cleared before that.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from roadplume import files
from roadplume.errors import InputError
from roadplume.graph.plan import Plan
from roadplume.graph.sources import real_path
from roadplume.graph.stage import BLOCK, TRAIL
from roadplume.graph.stages import STAGES
from roadplume.litter import entries_under
from roadplume.provenance import pipeline
from roadplume.provenance.inspection import Finding

RUN_LOG = Path("logs/snakemake.log")
EDITED = "was changed after its step wrote it, and is rebuilt"
_GOOD_LOG = re.compile(rb"((warning: .*\n)*seconds: \d+\.\d{3}\n)?")


def vouched(findings: Iterable[Finding]) -> set[str]:
    """The results that trusted trails show to be roadplume's, as in a clone, which has no receipts."""
    return {
        path for f in findings if f.trail for path in f.trail.outputs if path not in (*f.edited, *f.missing)
    }


def adopt(findings: Iterable[Finding]) -> None:
    for path in vouched(findings):
        files.claim(path)


def places(plan: Plan, stage: str | None = None) -> list[Path]:
    """The files and folders that one stage, or every stage, writes."""
    paths = [path for name in ([stage] if stage else STAGES) for path in pipeline.outs(plan, name)]
    return [*map(Path, paths), Path(TRAIL, stage or "")]


def occupants(where: Iterable[Path]) -> list[Path]:
    found: list[Path] = []
    for place in where:
        if place.is_dir() and not place.is_symlink():
            found += entries_under(place)
        elif os.path.lexists(place):
            found.append(place)
    return list(dict.fromkeys(found))


def job_logs(plan: Plan) -> list[Path]:
    """Whatever lies where a job of this campaign would write its log."""
    found: list[Path] = []
    for name, spec in STAGES.items():
        for subject in plan.settings(name):
            if spec.split == "block":
                # Which blocks there are is known only once the raw files are read.
                pattern = Path(spec.log.format(**{spec.wildcard or "": subject, "block": "*"}))
                files.check_folders([pattern.parent])
                found += (p for p in pattern.parent.glob(pattern.name) if re.fullmatch(BLOCK, p.stem))
            else:
                paths = [Path(spec.log.format(**job)) for job in plan.jobs(name, subject)]
                files.check_folders({path.parent for path in paths})
                found += paths
    return occupants(sorted(found))


def in_the_way(plan: Plan, findings: list[Finding], stage: str | None = None) -> dict[Path, str]:
    """Each file that a run could harm and that is not roadplume's, with what to say of it.

    It stops at a file that the configuration names: that is never moved.
    """
    where, logs = places(plan, stage), job_logs(plan)
    files.check_folders([*(place.parent for place in where), Path(".snakemake"), files.SET_ASIDE])
    present = occupants(where)
    _check_not_raw(plan, [*present, *logs, RUN_LOG])
    known = vouched(findings) | {finding.path for finding in findings if finding.trail}
    edited = {path for finding in findings for path in finding.edited}
    others = [path for path in present if path.as_posix() not in known] + [p for p in logs if not _plain(p)]
    return {p: EDITED if p.as_posix() in edited else files.NOT_OURS for p in others if not files.is_own(p)}


def _plain(log: Path) -> bool:
    """A log that has lost its receipt still shows what it is, if its job went well."""
    return log.is_file() and log.stat().st_size < 1 << 20 and bool(_GOOD_LOG.fullmatch(log.read_bytes()))


def _check_not_raw(plan: Plan, paths: list[Path]) -> None:
    taken = {os.path.join(os.path.realpath(path.parent), path.name) for path in paths}  # noqa: PTH118
    for file in plan.files():
        spellings = (Path(file).absolute(), real_path(file))
        if any(str(part) in taken for path in spellings for part in (path, *path.parents)):
            raise InputError(
                "the configuration names this file, but it lies where roadplume writes its results or logs. "
                "Move it, for instance to data/",
                file,
            )
