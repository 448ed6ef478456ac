"""Whether a window can be opened. Qt aborts the process when it cannot, so this is asked first."""

import os
import sys


def has_screen() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
