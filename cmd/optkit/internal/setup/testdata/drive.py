"""Run the steps on standard input in one kernel, and print what each gave, as JSON."""

import json
import sys
import time
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel

TIMEOUT = 300


def execute(manager: KernelManager, client: BlockingKernelClient, step: Any) -> Any:
    """Run a cell, interrupting it once it prints step["InterruptAt"], if that is set."""
    output: list[str] = []

    def collect(message: dict[str, Any]) -> None:
        content = message["content"]
        text = content.get("text", "") + content.get("evalue", "")
        output.append(text + content.get("data", {}).get("text/html", ""))
        if step["InterruptAt"] and step["InterruptAt"] in text:
            time.sleep(0.2)  # let the cell get past the line that printed
            manager.interrupt_kernel()

    reply = client.execute_interactive(
        step["Code"], timeout=TIMEOUT, output_hook=collect
    )
    return {"OK": reply["content"]["status"] == "ok", "Output": "".join(output)}


def complete(client: BlockingKernelClient, code: str) -> Any:
    """Ask for completions at the end of code, again while gopls is still indexing."""
    deadline = time.monotonic() + 90
    while True:
        reply: Any = client.complete(code, reply=True, timeout=TIMEOUT)
        matches = reply["content"].get("matches") or []
        if matches or time.monotonic() > deadline:
            return {"OK": bool(matches), "Output": " ".join(matches)}
        time.sleep(1)


def main() -> None:
    manager, client = start_new_kernel(kernel_name="gonb", stdout=sys.stderr)
    try:
        replies = [
            complete(client, step["Code"])
            if step["Complete"]
            else execute(manager, client, step)
            for step in json.load(sys.stdin)
        ]
    finally:
        client.stop_channels()
        manager.shutdown_kernel()
    json.dump(replies, sys.stdout)


if __name__ == "__main__":
    main()
