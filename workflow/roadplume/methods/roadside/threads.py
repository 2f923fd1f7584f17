"""One thread for BLAS. With more, the fit's small matrices are far slower, and their last digits vary."""

import contextlib
import importlib
import threading
from collections.abc import Iterator

_lock = threading.RLock()


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """`roadplume run` has one already. A notebook gets its own number back afterwards."""
    from threadpoolctl import ThreadpoolController

    # scipy has a BLAS of its own, which can be limited only once it is loaded.
    importlib.import_module("scipy.linalg")
    with _lock:
        pools = ThreadpoolController().select(user_api="blas")
        if any(pool["num_threads"] > 1 for pool in pools.info()):
            # The lock stays held, so that no other job starts, and then loses its limit to this one's end.
            with pools.limit(limits=1):
                yield
            return
    yield
