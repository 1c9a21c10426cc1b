"""Start and stop the Go kernel, and read what it says about a failure."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jupyter_client.manager import KernelManager
from jupyter_core.utils import ensure_async, run_sync

from .notebooks import KERNEL

# How long a busy machine may take to start a kernel or deliver output, in seconds.
PATIENCE = 120

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_MAX_CAUSE_LINES = 40
_MAX_LINE = 2000


@contextmanager
def running(folder: Path, manager_class: Any = KernelManager) -> Iterator[Any]:
    """Yield the manager of a new kernel, and leave none of its processes behind."""
    wait = run_sync(ensure_async)
    with tempfile.TemporaryDirectory() as sockets:
        # Socket files, since kernels that start together race for TCP ports.
        manager = manager_class(kernel_name=KERNEL, transport="ipc", ip=f"{sockets}/k")
        wait(manager.start_kernel(cwd=str(folder)))
        try:
            yield manager
        finally:
            wait(manager.shutdown_kernel(now=True))


def cause(outputs: list[Any], summary: str) -> str:
    """Gather what a failed cell said; the kernel's summary is often an exit status."""
    text = "".join(output.get("text", "") for output in outputs)
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    reports = [page for page in pages if "gonb-err-" in page]
    # After a panic, the report only repeats lines of the stack trace.
    if reports and not summary.startswith(("exit status", "signal:")):
        text, summary = text + _compiler_errors(reports[-1]), "it does not compile"
    lines = [line[:_MAX_LINE] for line in _COLOUR.sub("", text).strip().splitlines()]
    if len(lines) > _MAX_CAUSE_LINES:
        half = _MAX_CAUSE_LINES // 2
        lines = [*lines[:half], "...", *lines[-half:]]
    summary = _COLOUR.sub("", summary)
    return "\n".join(lines if lines[-1:] == [summary] else [*lines, summary])


def _compiler_errors(report: str) -> str:
    from bs4 import BeautifulSoup  # Slow to import, and only a failure needs it.

    soup = BeautifulSoup(report, "html.parser")
    for clutter in soup.select("style, .gonb-err-context, .gonb-err-location"):
        clutter.decompose()
    lines = (line.strip() for line in soup.get_text().splitlines())
    return "".join(f"{line}\n" for line in lines if line and not line.startswith("#"))
