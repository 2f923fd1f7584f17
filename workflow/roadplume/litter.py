"""What file managers, office programs and notebooks leave in any folder that they open."""

import fnmatch
import os
import re
from pathlib import Path

PATTERNS = (
    # macOS
    *(".DS_Store", "._*", ".AppleDouble", "__MACOSX", ".localized", "Icon[!!-~]"),
    *(".Spotlight-V100", ".Trashes", ".fseventsd", ".TemporaryItems"),
    # Windows. WSL shows a download's mark as a file of its own.
    *("[Tt]humbs.db", "ehthumbs.db", "[Dd]esktop.ini", "*Zone.Identifier", "$RECYCLE.BIN"),
    # Open spreadsheets, Linux desktops, Jupyter and Python
    *("~$*", ".~lock.*#", ".directory", ".ipynb_checkpoints", "__pycache__"),
)
"""As in a .gitignore."""
_LITTER = re.compile("|".join(map(fnmatch.translate, PATTERNS)))


def is_litter(name: str) -> bool:
    return _LITTER.match(name) is not None


def entries_under(folder: str | Path) -> list[Path]:
    """Every file and link at any depth, litter aside. A link to a folder is listed, and not entered."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_litter(name)]
        links = (name for name in folders if Path(parent, name).is_symlink())
        found += (Path(parent, name) for name in (*names, *links) if not is_litter(name))
    return sorted(found)
