"""`dvc commit`, given on its input the MD5 hashes that the run has already taken.

That saves DVC a second reading of every file. It also corrects DVC's memory of hashes, which misses an
edit that keeps a file's size and modification time. It uses DVC's private names, so it runs in a process
of its own, and if it fails `committing` turns to DVC's command.
"""

import json
import sys
from typing import Any

from dvc.repo import Repo
from dvc_data.hashfile import _progress
from dvc_data.hashfile.hash_info import HashInfo


class _Unnamed(_progress.QueryingProgress):  # type: ignore[misc]
    """DVC's own progress bar takes the cache's path for a format string, and fails on a brace in it."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options | {"name": None})


def main() -> None:
    _progress.QueryingProgress = _Unnamed
    request = json.load(sys.stdin)
    with Repo(config=request["config"]) as repo:
        hashes = request["hashes"].items()
        repo.state.save_many(((repo.fs.abspath(p), HashInfo("md5", md5), None) for p, md5 in hashes), repo.fs)
        for target in request["targets"]:
            repo.commit(target, force=True, relink=False)


if __name__ == "__main__":
    main()
