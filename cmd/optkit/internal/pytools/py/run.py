"""Entry point: `python run.py TOOL` reads a JSON request and reports in JSON lines."""

import importlib
import json
import signal
import sys

from optkit_tools import events


def main() -> int:
    """Run the tool named on the command line."""
    events.claim_stdout()
    # Unwinding, unlike the default action, shuts the kernel down.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # jsonschema would spend over a second importing this optional checker of IRIs.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        tool = importlib.import_module(f"optkit_tools.{sys.argv[1]}")
        tool.main(**json.load(sys.stdin))
    except events.ToolError as error:
        events.emit(error=str(error))
        return 1
    except KeyboardInterrupt:
        events.emit(error="interrupted")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
