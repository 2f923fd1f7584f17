"""One thread for OpenBLAS. With more, the fit's small matrices are far slower, and their last digits vary."""

import contextlib
import ctypes
import importlib
import threading
from collections.abc import Iterator
from itertools import product
from typing import Any

_LINKED = ("numpy.linalg._umath_linalg", "scipy.linalg.cython_lapack")
_lock = threading.RLock()


def _controls() -> Iterator[tuple[Any, Any]]:
    """The getter and the setter of each OpenBLAS that numpy and scipy use. Another library has none."""
    for module, prefix, suffix in product(_LINKED, ("scipy_", ""), ("64_", "")):
        with contextlib.suppress(ImportError, OSError, AttributeError):
            library = ctypes.CDLL(importlib.import_module(module).__file__)
            get, put = (getattr(library, f"{prefix}openblas_{x}_num_threads{suffix}") for x in ("get", "set"))
            yield get, put


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """`roadplume run` has one already. A notebook gets its own number back afterwards."""
    with _lock:
        several = [(put, count) for get, put in _controls() if (count := get()) > 1]
        if several:
            # The lock stays held, so that no other job starts, and then loses its limit to this one's end.
            try:
                for put, _ in several:
                    put(1)
                yield
            finally:
                for put, count in several:
                    put(count)
            return
    yield
