"""Time cells on optkit's kernel and on stock GoNB, taking turns, and print a table.

Arguments: the folders of the kernel and of the tools, and the number of rounds.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import run_kernel

HELLO = '%%\nfmt.Println("hello", STAMP)'
LASSO = """import (
	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/optkit"
	"github.com/optkit-go/lab/optkit/chart"
)
%%
d := datasets.Diabetes().Standardized()
fit := optkit.Must(optkit.Lasso(d.X, d.Y, 50))
chart.New("feature", "coefficient").Stems("lasso", nil, fit.X).Show("Run STAMP.")
"""

# Title, kernel and code. The first row is the baseline.
ROWS = [
    ("hello-world, stock GoNB", "stock", HELLO),
    ("hello-world, optkit", "gonb", HELLO),
    ("lasso and chart, optkit", "gonb", LASSO),
]


def register_stock(folder: Path, tools: Path) -> None:
    """Register the same GoNB binary as it comes, with only its helpers on PATH."""
    spec = {
        "argv": [str(tools / "bin" / "gonb"), "--kernel", "{connection_file}"],
        "display_name": "stock",
        "language": "go",
        "env": {"PATH": f"{tools / 'bin'}:${{PATH}}"},
    }
    path = folder / "kernels" / "stock" / "kernel.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps(spec))


def seconds(client: BlockingKernelClient, code: str) -> float:
    """Time a cell, made unique so that Go cannot reuse an earlier build of it."""
    stamp = str(time.time_ns())
    outputs: list[dict[str, Any]] = []
    start = time.perf_counter()
    reply = client.execute_interactive(
        code.replace("STAMP", stamp), timeout=600, output_hook=outputs.append
    )
    elapsed = time.perf_counter() - start
    shown = [m["content"] for m in outputs if m["msg_type"] != "execute_input"]
    if reply["content"]["status"] != "ok" or stamp not in str(shown):
        sys.exit(f"this cell failed:\n{code}\n{shown}")
    return elapsed


def main() -> None:
    kernel, tools, rounds = sys.argv[1:]
    with ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory())
        register_stock(Path(scratch), Path(tools))
        os.environ["JUPYTER_PATH"] = f"{kernel}:{scratch}"
        clients: list[Any] = [
            stack.enter_context(
                run_kernel(kernel_name=name, cwd=scratch, stderr=subprocess.DEVNULL)
            )
            for _, name, _ in ROWS
        ]
        turns = [
            [seconds(client, row[2]) for client, row in zip(clients, ROWS)]
            for _ in range(1 + int(rounds))
        ]
    first, *warm = turns
    medians = [statistics.median(times) for times in zip(*warm)]
    print(f"| Cell | First run | Warm, median of {rounds} | Ratio |\n|---|---|---|---|")
    for (title, _, _), cold, median in zip(ROWS, first, medians):
        print(
            f"| {title} | {cold:.2f} s | {median:.3f} s | {median / medians[0]:.2f}× |"
        )


if __name__ == "__main__":
    main()
