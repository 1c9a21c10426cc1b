"""The commands that start workers."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

BENCH = Path(__file__).parents[1]
RELEASE = "42bd351"


def _build(package: Path, binary: Path) -> str:
    build = ["go", "build", "-C", str(package), "-o", str(binary), "."]
    subprocess.run(build, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
    return str(binary)


@cache
def ours(scratch: Path) -> str:
    return _build(BENCH / "ours", scratch / "ours")


@cache
def _released(scratch: Path) -> list[str] | None:
    """Build today's worker on the release's library, if the clone has that."""
    export = ["git", "-C", str(BENCH.parent), "archive", RELEASE]
    archive = subprocess.run(export, capture_output=True, check=False)
    if archive.returncode:
        print(f"this clone lacks {RELEASE}, so that peer is left out", file=sys.stderr)
        return None
    tree = scratch / RELEASE
    tree.mkdir()
    subprocess.run(["tar", "-xC", str(tree)], input=archive.stdout, check=True)
    newer = shutil.ignore_patterns("tasks_newer.go")
    shutil.copytree(BENCH / "ours", tree / "worker", ignore=newer)
    return [_build(tree / "worker", scratch / "released")]


@cache
def glmnet_version() -> str | None:
    if not shutil.which("Rscript"):
        return None
    ask = ["Rscript", "-e", 'cat(format(packageVersion("glmnet")))']
    return (
        subprocess.run(ask, capture_output=True, text=True, check=False).stdout or None
    )


def adelie_version() -> str:
    pins = (BENCH / "requirements-adelie.txt").read_text().split()
    return next(pin for pin in pins if pin.startswith("adelie==")).split("==")[1]


def command(program: str, home: Path, scratch: Path) -> list[str] | None:
    """Return what comes before TASK PEER PROBLEM ANSWER, or None if it cannot run here."""
    if program == "released":
        return _released(scratch)
    if program == "glmnet":
        script = BENCH / "harness" / "glmnet.R"
        return ["Rscript", str(script)] if glmnet_version() else None
    python = home / "adelie/bin/python" if program == "adelie" else sys.executable
    return [str(python), "-m", f"harness.peers_{program}"]
