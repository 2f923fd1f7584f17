"""Which files in a campaign are roadplume's own, and which others stand in its way.

Snakemake deletes a job's outputs and log before it starts the job, so the way is cleared before that.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from roadplume import digests, files
from roadplume.errors import InputError
from roadplume.graph import rules
from roadplume.graph.plan import Plan
from roadplume.graph.steps import STEPS
from roadplume.graph.trail import Trail
from roadplume.job import TRAIL
from roadplume.litter import entries_under
from roadplume.provenance import committing
from roadplume.provenance.inspection import Finding
from roadplume.readers.finding import real_path
from roadplume.signals.records import BLOCK

RUN_LOG = Path("logs/snakemake.log")
EDITED = "was changed after its step wrote it, and is rebuilt"
_GOOD_LOG = re.compile(rb"((warning: .*\n)*seconds: \d+\.\d{3}\n)?")


def vouched(findings: Iterable[Finding]) -> set[str]:
    """The files that trails show to be roadplume's, as in a clone, which has no receipts.

    Another commit's trail is not trusted to be current, but if DVC's cache has it, it shows what it wrote.
    """
    found: set[str] = set()
    for finding in findings:
        trail = finding.trail or (
            committing.is_cached([digests.of_file(finding.path)]) and Trail.read(finding.path)
        )
        if trail:
            found |= {
                finding.path,
                *(path for path, md5 in trail.outputs.items() if digests.of_file(path) == md5),
            }
    return found


def adopt(findings: list[Finding]) -> None:
    """Not the trails, since a receipt for one would say that its job ran here."""
    for path in vouched(findings) - {finding.path for finding in findings}:
        files.claim(path)


def write_run_log(text: str) -> None:
    """It ends with its own hash, which is its proof if the receipts are deleted."""
    body, _, seal = (RUN_LOG.read_bytes() if RUN_LOG.is_file() else b"").rpartition(b"\nmd5 ")
    if seal.strip() == digests.of_bytes(body).encode():
        files.claim(RUN_LOG)
    data = text.encode(errors="replace")
    files.write(RUN_LOG, b"%b\nmd5 %b\n" % (data, digests.of_bytes(data).encode()))


def places(plan: Plan, stage: str | None = None) -> list[Path]:
    """The files and folders that one stage, or every stage, writes."""
    paths = [path for name in ([stage] if stage else STEPS) for path in rules.places(plan, name)]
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
    for name, spec in STEPS.items():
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
    known = vouched(findings)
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
