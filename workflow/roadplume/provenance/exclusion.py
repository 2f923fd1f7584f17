"""One run at a time in a folder."""

import atexit
import errno
import fcntl
import os
import socket
from pathlib import Path
from typing import IO

from roadplume import files
from roadplume.errors import InputError

_BUSY = "another run is at work in this folder. Wait for it to end, and run again"
_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL)
_held: dict[Path, IO[bytes] | None] = {}


def take_lock() -> None:
    """Keep other runs out until this process ends, however it ends."""
    if Path.cwd() in _held:
        return
    files.keep_receipts()
    files.add_marker(files.STATE / "running")
    file = (files.STATE / "running").open("ab")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        _held[Path.cwd()] = file
    except OSError as error:
        file.close()
        if error.errno not in _UNSUPPORTED:
            raise (InputError(_BUSY) if isinstance(error, BlockingIOError) else error) from None
        _sign_in()
        _held[Path.cwd()] = None


def lacks_flock() -> bool:
    """Known once the lock is taken."""
    return Path.cwd() in _held and _held[Path.cwd()] is None


def _sign_in() -> None:
    """Without flock, as on some Lustre mounts: each run leaves its name, and then looks for another's."""
    own = (files.STATE / "runs" / f"{os.getpid()}@{socket.gethostname()}").absolute()
    files.add_marker(own)
    atexit.register(files.remove_marker, own)
    for other in (path for path in own.parent.glob("[0-9]*@*") if path != own):
        process, _, host = other.name.partition("@")
        if host != socket.gethostname():
            raise InputError(f"{_BUSY}. It is on {host}; if it was killed, delete {other}")
        if process.isdecimal() and _is_alive(int(process)):
            raise InputError(f"{_BUSY}. It is process {process}; if that is something else, delete {other}")
        files.remove_marker(other)


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        pass
    return True
