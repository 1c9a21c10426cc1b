"""Time optkit and its peers in one run, and print the results as Markdown."""

import argparse
import hashlib
import os
import shutil
import sys
import unittest
from pathlib import Path

from . import programs, referee, report
from .measure import CAP, Contest, Timing, cap_behind
from .rows import ROWS, Row

HERE = Path(__file__).parent


def parse() -> argparse.Namespace:
    keys = [row.key for row in ROWS]
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(keys)}; all if none")
    add("--ours", action="store_true", help="leave out the peers")
    add(
        "--tenfold",
        action=argparse.BooleanOptionalAction,
        help="also run optkit at ten times the size (default: in a whole run)",
    )
    add("--profile", type=Path, metavar="DIR", help="write optkit's DIR/ROW.prof")
    add("--self-test", action="store_true", help="test the referee; time nothing")
    add("--home", type=Path, required=True, help=argparse.SUPPRESS)
    add("--scratch", type=Path, required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if unknown := [key for key in args.rows if key not in keys]:
        parser.error(f"no row {unknown[0]!r}; the rows are {', '.join(keys)}")
    if args.tenfold is None:
        args.tenfold = not (args.rows or args.ours)
    return args


def cached(row: Row, cache: Path, scratch: Path) -> Path:
    """Return the folder of row's problem, which is made anew if its recipe changed."""
    sources = "problems", "real", "rows", "files", "lars", "variation"
    recipe = hashlib.sha256(b"".join((HERE / f"{s}.py").read_bytes() for s in sources))
    folder = cache / f"{row.key}.{recipe.hexdigest()[:12]}"
    if not folder.exists():
        draft = scratch / "draft"
        draft.mkdir()
        row.make(draft, 1)
        cache.mkdir(exist_ok=True)
        for old in set(cache.glob(f"{row.key}.*")) - {folder}:
            shutil.rmtree(old)
        if folder.exists():  # another run was quicker
            shutil.rmtree(draft)
        else:
            draft.rename(folder)
    return folder


def note(row: Row, solver: str, timing: Timing) -> Timing:
    print(f"{row.key}: {solver}: {report.duration(timing)}", file=sys.stderr)
    return timing


def run(row: Row, args: argparse.Namespace) -> report.Outcome:
    problem, answer = (
        cached(row, args.home / "data", args.scratch),
        args.scratch / "answer",
    )
    answer.mkdir(exist_ok=True)
    contest = Contest(*referee.appoint(row.task, problem), answer)
    ours = programs.ours(args.scratch)

    profile = []
    if args.profile:
        args.profile.mkdir(parents=True, exist_ok=True)
        profile = ["-cpuprofile", str(args.profile / f"{row.key}.prof")]
    command = [ours, *profile, row.task, "optkit", str(problem), str(answer)]
    timing = note(row, "optkit", contest.time(command, start=row.start))
    size = sum(f.stat().st_size for f in problem.iterdir() if f.name != "exact")
    outcome = report.Outcome(row, timing, size)

    for peer in () if args.ours else row.peers:
        program = programs.command(peer.program, args.home, args.scratch)
        if program is None:
            continue
        command = [*program, row.task, peer.key, str(problem), str(answer)]
        fastest = outcome.fastest()
        cap = cap_behind(fastest[1].seconds) if fastest else CAP
        compiles = peer.key == "skglm"
        timing = contest.time(command, start=peer.start, cap=cap, compiles=compiles)
        outcome.peers[peer] = note(row, peer.name, timing)

    if args.tenfold and row.grows:
        problem = args.scratch / "tenfold"
        problem.mkdir()
        row.make(problem, 10)
        os.sync()  # or the writing would go on during the timing
        contest = Contest(*referee.appoint(row.task, problem), answer)
        command = [ours, row.task, "optkit", str(problem), str(answer)]
        timing = contest.time(command, cap=3 * CAP, repeats=2)
        outcome.tenfold = note(row, "optkit, tenfold", timing)
        shutil.rmtree(problem)
    return outcome


def main() -> int:
    args, load = parse(), os.getloadavg()[0]
    if args.self_test:
        unittest.main("harness.test_harness", argv=["bench/run"])
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    rows = [row for row in ROWS if row.key in args.rows or not args.rows]
    outcomes = [run(row, args) for row in rows]
    print(report.markdown(outcomes, load))
    ours = [t for o in outcomes for t in (o.ours, o.tenfold) if t]
    peers = [t for o in outcomes for t in o.peers.values()]
    return int(any(t.trouble for t in ours) or any(t.broken for t in peers))


if __name__ == "__main__":
    sys.exit(main())
