"""Reports to the Go side, which decodes them as pytools.Event."""

import json
import os
import sys

_channel = sys.stdout


class ToolError(Exception):
    """A failure whose message is all that the user needs; no traceback is shown."""


def claim_stdout() -> None:
    """Keep standard output for events, sending libraries' and kernels' to stderr."""
    global _channel
    _channel = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)


def emit(**fields: object) -> None:
    """Send one event."""
    print(json.dumps(fields), file=_channel, flush=True)
