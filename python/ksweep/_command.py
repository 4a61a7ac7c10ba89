"""The `ksweep` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # Python's own handler would only take note of a Ctrl-C, and act on it after the command.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["ksweep", *sys.argv[1:]], os.path.abspath(_script()))


def _script() -> str:
    """The installed script, which `submit` names in its jobs."""
    if os.path.basename(sys.argv[0]) == "ksweep":
        return sys.argv[0]
    from importlib.metadata import files

    installed = (str(file.locate()) for file in files("ksweep") or [] if file.name == "ksweep")
    return next(installed, os.path.join(os.path.dirname(sys.executable), "ksweep"))
