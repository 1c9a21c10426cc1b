"""Mark submissions of one notebook with nbgrader's autograde."""

# mypy: disable-error-code="import-untyped"

import re
import tempfile
import time
from collections import deque
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.converters import Autograde
from nbgrader.preprocessors import Execute, NbGraderPreprocessor

from . import events, kernel, notebooks
from .course import ASSIGNMENT, NOTEBOOK, Course
from .notebooks import Cell, Notebook

_KEPT_OUTPUTS = 200
_MAX_PRINTED_MB = 10
# Positions in the assembled program would mean nothing to its author.
_POSITION = re.compile(
    r"^Cell\[\d+\]: Line \d+ |^.*/gonb_\w+/main\.go:.*\n", re.MULTILINE
)


# By grade_id: the student's "code" that a test runs against, or a "refusal" to run it.
Programs = dict[str, dict[str, str]]


def main(source: str, work: str, submissions: list[Programs], timeout: int) -> None:
    """Report the marks of each submission, in order."""
    course = Course(work)
    release = course.release(source, record=True)
    for number, programs in enumerate(submissions):
        student = f"student{number}"
        notebooks.write(_fill_in(release, programs), course.path("submitted", student))
        events.emit(
            marks=_mark(course, student, programs, Path(source).parent, timeout)
        )


def _fill_in(release: Notebook, programs: Programs) -> Notebook:
    """Return the notebook that was handed out, with a program before each test."""
    submission = notebooks.without_outputs(release)
    for index, cell in reversed(list(enumerate(submission.cells))):
        if program := programs.get(_grade_id(cell)):
            submission.cells.insert(index, notebooks.code_cell(program["code"]))
    return submission


def _mark(
    course: Course, student: str, programs: Programs, data: Path, timeout: int
) -> dict[str, Any]:
    failures: dict[str, str] = {}

    class RunTests(NbGraderPreprocessor):  # type: ignore[misc]
        """Stands in for Execute, once nbgrader has put the hidden tests back."""

        def preprocess(self, nb: Notebook, resources: Any) -> tuple[Notebook, Any]:
            for code, test in zip(nb.cells, nb.cells[1:], strict=False):
                if (name := _grade_id(test)) in programs:
                    failures[name] = programs[name]["refusal"] or _run_test(
                        code.source, test.source, data, timeout
                    )
                    if failures[name]:
                        test.outputs = [notebooks.error_output(failures[name])]
            return nb, resources

    steps = Autograde.autograde_preprocessors.default()
    steps = [RunTests if step is Execute else step for step in steps]
    course.directory.student_id = student
    course.convert(Autograde, autograde_preprocessors=steps)

    with Gradebook(course.directory.db_url) as gradebook:
        return {
            name: {
                "score": gradebook.find_grade(
                    name, NOTEBOOK, ASSIGNMENT, student
                ).score,
                "failure": failure,
            }
            for name, failure in failures.items()
        }


def _grade_id(cell: Cell) -> str:
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


def _run_test(code: str, test: str, data: Path, timeout: int) -> str:
    """Run test against code in a kernel of their own; return why it failed, if so."""
    lines = test.splitlines()
    start = next(i for i, line in enumerate(lines) if line.startswith("%%"))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder, finished = Path(scratch, "work"), Path(scratch, "finished")
        folder.mkdir()
        for path in data.iterdir():
            if path.suffix != ".ipynb" and not path.name.startswith("."):
                (folder / path.name).symlink_to(path)
        # An exit, even with status 0, skips deferred calls.
        proof = f"defer os.WriteFile(`{finished}`, nil, 0o666)"
        cell = "\n".join([code, lines[start], proof, *lines[start + 1 :]])
        failure = _run_cell(cell, folder, timeout)
        if not failure and not finished.exists():
            return "the program exited before the tests had finished"
        return _POSITION.sub("", failure)


class _Transcript:
    """The end of a cell's output, which stops the cell if it never falls silent."""

    def __init__(self, timeout: int) -> None:
        self.outputs: deque[Any] = deque(maxlen=_KEPT_OUTPUTS)
        self._deadline = time.monotonic() + timeout
        self._printed = 0

    def record(self, message: dict[str, Any]) -> None:
        self.outputs.append(message["content"])
        self._printed += len(message["content"].get("text", ""))
        if self._printed > _MAX_PRINTED_MB * 1e6:
            raise OverflowError
        # jupyter_client looks at the time only when no message is waiting.
        if time.monotonic() > self._deadline:
            raise TimeoutError


def _run_cell(cell: str, folder: Path, timeout: int) -> str:
    with kernel.running(folder) as manager:
        client = manager.client()
        client.start_channels()
        try:
            client.wait_for_ready(kernel.PATIENCE)
            transcript = _Transcript(timeout)
            reply = client.execute_interactive(
                cell, allow_stdin=False, timeout=timeout, output_hook=transcript.record
            )["content"]
        except TimeoutError:
            return f"timed out after {timeout} s"
        except OverflowError:
            return f"printed more than {_MAX_PRINTED_MB} MB"
        finally:
            client.stop_channels()
    if reply["status"] == "ok":
        return ""
    return kernel.cause(list(transcript.outputs), reply.get("evalue") or "it failed")
