"""`dvc commit`, by a quick way if DVC's insides are as expected, and else by its command."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from roadplume.errors import DISK_FULL, InputError, tells_of_full_disk
from roadplume.provenance import exclusion


def is_cached(digests: Iterable[str | None]) -> bool:
    """In the usual cache. Where the user has moved it, DVC is asked each time."""
    return all(Path(".dvc/cache/files/md5", str(md5)[:2], str(md5)[2:]).exists() for md5 in digests)


def commit(targets: list[str], hashes: Mapping[str, str]) -> None:
    settings = {"core": {"hardlink_lock": True}} if exclusion.lacks_flock() else {}
    request = json.dumps({"targets": targets, "hashes": hashes, "config": settings})
    done = _python(["roadplume.provenance.recorder"], request)
    if done.returncode and not tells_of_full_disk(done.stderr):
        # With an empty memory of hashes, since DVC's misses an edit that keeps a file's size and time.
        with tempfile.TemporaryDirectory(prefix="roadplume-") as empty:
            done = _python(
                ["dvc", "commit", "--force", "--no-relink", *targets], "", DVC_SITE_CACHE_DIR=empty
            )
    if done.returncode:
        said = (done.stderr or done.stdout).strip()
        raise InputError(DISK_FULL if tells_of_full_disk(said) else f"`dvc commit` failed: {said}")


def _python(words: list[str], text: str, **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [sys.executable, "-P", "-m", *words],
        env=os.environ | {"DVC_NO_ANALYTICS": "1"} | variables,
        input=text,
        capture_output=True,
        text=True,
        errors="replace",
    )
