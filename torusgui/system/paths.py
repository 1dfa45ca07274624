"""Questions about a path that never raise. `Path`'s own do, on a share that has dropped or that denies access."""

import errno
import os
from pathlib import Path

_NETWORK_ERRORS = (errno.ESTALE, errno.ENOTCONN, errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ETIMEDOUT)
# The drive is not ready, the server or its share is not found or has gone, or the network is down or too slow.
_WINDOWS_NETWORK_ERRORS = (21, 51, 53, 55, 59, 64, 67, 121, 1203, 1222, 1231, 1232)


def status(path: Path) -> os.stat_result | None:
    """None if the file is absent or cannot be reached."""
    try:
        return os.stat(path)
    except (OSError, ValueError):
        return None


def exists(path: Path) -> bool:
    return status(path) is not None


def is_unreachable(path: Path, error: OSError) -> bool:
    """Whether the error came from a share or a drive that is not there."""
    if _is_of_the_network(error):
        return True
    if error.errno not in (errno.ENOENT, errno.EINVAL):
        return False
    # On Windows `open` reports these as a missing file, and only `stat` gives the cause.
    for folder in Path(os.path.abspath(path)).parents:
        try:
            os.stat(folder)
        except OSError as cause:
            if _is_of_the_network(cause):
                return True
        else:
            return False
    return True


def _is_of_the_network(error: OSError) -> bool:
    return error.errno in _NETWORK_ERRORS or getattr(error, "winerror", None) in _WINDOWS_NETWORK_ERRORS


def resolved(path: Path) -> Path:
    """Absolute, and with its links followed if they can be."""
    try:
        return Path(os.path.realpath(path))
    except (OSError, ValueError):
        return Path(os.path.abspath(path))


def is_same_file(path: Path, other: Path) -> bool:
    """`other` is looked up only if `path` exists, as a dropped share can take long to say so."""
    if os.path.normcase(os.path.abspath(path)) == os.path.normcase(os.path.abspath(other)):
        return True
    if not (first := status(path)) or not (second := status(other)):
        return False
    if first.st_ino and second.st_ino:
        return os.path.samestat(first, second)
    # WebDAV and sshfs drives number every file 0, and one drive can be reached by several names.
    same_name = resolved(path).name.casefold() == resolved(other).name.casefold()
    return same_name and (first.st_size, first.st_mtime) == (second.st_size, second.st_mtime)
