"""Whether this machine can show a window. Qt aborts when it cannot, and blames the wrong library."""

import ctypes
import os
import sys

# Debian's and Ubuntu's package for each library.
_LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
}


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def missing_packages() -> list[str]:
    if sys.platform != "linux":
        return []
    missing = [package for library, package in _LIBRARIES.items() if not _loads(library)]
    # A machine bare enough to lack these has no OpenGL driver and no font either.
    companions = {"libgl1": "libgl1-mesa-dri", "libfontconfig1": "fonts-dejavu-core"}
    return missing + [companion for package, companion in companions.items() if package in missing]


def install_command(packages: list[str]) -> str:
    return f"sudo apt-get install {' '.join(packages)}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
