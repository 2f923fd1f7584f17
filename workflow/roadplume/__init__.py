"""Vehicle emission factors and inventories from raw air-quality instrument files.

Only the names in `__all__` are public.
"""

from typing import TYPE_CHECKING, Any

from roadplume.errors import DataWarning, InputError
from roadplume.installation import VERSION, workflow_root

if TYPE_CHECKING:
    from roadplume.api import Campaign, baseline, emission_factor, read_raw

__version__ = VERSION
__all__ = ["Campaign", "DataWarning", "InputError", "baseline", "emission_factor", "read_raw", "snakefile"]


def snakefile() -> str:
    """The workflow's Snakefile, for `include:` or `module:` in another."""
    return str(workflow_root() / "Snakefile")


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command starts at once.
    if name not in __all__:
        raise AttributeError(f"module 'roadplume' has no attribute '{name}'")
    from roadplume import api

    return getattr(api, name)
