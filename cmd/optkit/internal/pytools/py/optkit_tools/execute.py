"""Run one notebook on the Go kernel."""

import re
import tempfile
import time
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from traitlets.config import Config

from . import events, notebooks
from .notebooks import Cell

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_MAX_CAUSE_LINES = 40
# How long a busy machine may take to start a kernel or deliver output.
_PATIENCE = 120


def main(source: str, target: str, timeout: int, allow_errors: bool) -> None:
    """Execute source in its own folder, and save it with its outputs as target."""
    notebook = notebooks.read(source)
    kernel = notebook.metadata.get("kernelspec", {}).get("name", notebooks.KERNEL)
    if kernel != notebooks.KERNEL:
        raise events.ToolError(
            f"it is written for the kernel {kernel!r}, not {notebooks.KERNEL!r}"
        )
    with tempfile.TemporaryDirectory() as sockets:
        client: Any = NotebookClient(
            notebook,
            kernel_name=notebooks.KERNEL,
            config=kernel_config(sockets),
            timeout=timeout,
            allow_errors=allow_errors,
            record_timing=False,
            startup_timeout=_PATIENCE,
            iopub_timeout=_PATIENCE,
            raise_on_iopub_timeout=True,
        )
        with client.setup_kernel(cwd=str(Path(source).parent)):
            for index, cell in enumerate(notebook.cells):
                notebooks.clear_outputs(cell)
                if cell.cell_type == "code":
                    _run_cell(client, cell, index)
    notebooks.write(notebook, target)


def kernel_config(sockets: str) -> Config:
    """Reach the kernel through socket files, since parallel runs race for ports."""
    return Config({"KernelManager": {"transport": "ipc", "ip": f"{sockets}/k"}})


def _run_cell(client: Any, cell: Cell, index: int) -> None:
    count = client.code_cells_executed + 1
    start = time.monotonic()
    try:
        client.execute_cell(cell, index, execution_count=count)
    except CellTimeoutError:
        cause = f"timed out after {client.timeout} s; --timeout allows longer"
    except DeadKernelError:
        cause = "the kernel died"
    except CellExecutionError as error:
        cause = _cause(cell, error.evalue)
    else:
        events.emit(cell=index + 1, seconds=time.monotonic() - start)
        return
    lines = (line.strip() for line in cell.source.splitlines())
    opening = next((line for line in lines if line not in ("", "%%")), "")
    raise events.ToolError(
        f"cell {index + 1} (In [{count}], which begins `{opening[:60]}`) failed:\n"
        + "\n".join(f"    {line}" for line in cause.splitlines())
    )


def _cause(cell: Cell, summary: str) -> str:
    """Gather what a failed cell said. GoNB's own summary is often an exit status."""
    parts = []
    for output in cell.outputs:
        if output.output_type == "stream":
            parts.append(output.text)
        elif "gonb-err-" in (page := output.get("data", {}).get("text/html", "")):
            parts.append(_error_report(page))
    lines = _COLOUR.sub("", "".join(parts)).strip().splitlines()
    if len(lines) > _MAX_CAUSE_LINES:
        half = _MAX_CAUSE_LINES // 2
        lines = [*lines[:half], "...", *lines[-half:]]
    return "\n".join([*lines, _COLOUR.sub("", summary)])


def _error_report(page: str) -> str:
    """Turn GoNB's HTML report of compiler errors or a panic into text."""
    from bs4 import BeautifulSoup  # Slow to import, and only a failure needs it.

    soup = BeautifulSoup(page, "html.parser")
    for clutter in soup.select("style, .gonb-err-context"):
        clutter.decompose()
    return "".join(f"{line}\n" for line in soup.get_text().splitlines() if line.strip())
