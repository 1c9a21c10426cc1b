#!/opt/optkit/python/bin/python
"""Exit with 0 if a Jupyter server of this user answers, whatever its port and prefix."""

import json
import sys
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from jupyter_core.paths import jupyter_runtime_dir


def answers(port: int, prefix: str) -> bool:
    """Ask for the server's version, which needs no token."""
    connection = HTTPConnection("127.0.0.1", port, timeout=3)
    try:
        connection.request("GET", prefix + "api")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False


def main() -> None:
    # The entry point falls back on a temporary home, which is not known here.
    records = [
        *Path(jupyter_runtime_dir()).glob("jpserver-*.json"),
        *Path("/tmp").glob("tmp.*/.local/share/jupyter/runtime/jpserver-*.json"),
    ]
    servers = [json.loads(record.read_text()) for record in records]
    if not any(answers(server["port"], server["base_url"]) for server in servers):
        sys.exit("no Jupyter server answers")


if __name__ == "__main__":
    main()
