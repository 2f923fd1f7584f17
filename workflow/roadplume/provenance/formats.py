"""A stored campaign's format version: refusing a later one, and bringing an earlier one up to date."""

import contextlib
import json
import re
from pathlib import Path

from roadplume import digests, files
from roadplume.errors import InputError
from roadplume.graph.steps import STEPS
from roadplume.installation import FORMAT
from roadplume.job import TRAIL
from roadplume.litter import entries_under
from roadplume.provenance.ownership import RUN_LOG
from roadplume.provenance.pipeline import PIPELINE

_STATED_IN = STEPS["settings"].trail
_OLD_RECEIPTS = files.STATE / "receipts"


def check() -> None:
    """Every version states its format in these two places. Format 1 stated none."""
    found: dict[str | Path, int] = {}
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError):
        found[_STATED_IN] = int(json.loads(Path(_STATED_IN).read_bytes())["code"]["format"])
    with contextlib.suppress(OSError):
        # A clone has this before it has any result.
        if stated := re.match(rb"# Written by roadplume, campaign format (\d+)", PIPELINE.read_bytes()):
            found[PIPELINE] = int(stated[1])
    for path, version in found.items():
        if version > FORMAT:
            cause = f"this campaign has format {version}, and this roadplume reads formats up to {FORMAT}"
            raise InputError(f"{cause}. Nothing was changed; install a later roadplume", path)


def migrate() -> None:
    """Format 1 kept a receipt for each trail, under the trail's name, and none for the run's log."""
    if not _OLD_RECEIPTS.is_dir():
        return
    for old in entries_under(_OLD_RECEIPTS):
        if old.is_file() and re.fullmatch(b"[0-9a-f]{32}", digest := old.read_bytes()):
            trail = Path(TRAIL) / old.relative_to(_OLD_RECEIPTS)
            if digests.of_file(trail) == digest.decode():
                files.claim(trail)
            files.claim(old)
            files.clear(old)
    with contextlib.suppress(OSError):
        if b"\nBuilding DAG of jobs...\n" in RUN_LOG.read_bytes():
            files.claim(RUN_LOG)
