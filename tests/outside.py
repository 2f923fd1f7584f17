"""The simulator in the shared folder, which was written apart from roadplume."""

import importlib.util
import sys
from functools import cache
from pathlib import Path


@cache
def load_unkind(shared):
    spec = importlib.util.spec_from_file_location("unkind", Path(shared, "trials/unkind.py"))
    sys.modules["unkind"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
