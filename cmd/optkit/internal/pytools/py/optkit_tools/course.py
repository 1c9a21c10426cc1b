"""A throw-away nbgrader course that holds one notebook."""

# mypy: disable-error-code="import-untyped"

import logging
from pathlib import Path
from typing import Any

from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from . import exercises, notebooks
from .events import ToolError
from .notebooks import Notebook

# nbgrader builds globs and regular expressions from these, so they are never a user's.
ASSIGNMENT = "assignment"
NOTEBOOK = "notebook"


class _FirstError(logging.Handler):
    """nbgrader logs why it failed, and raises only that it did."""

    message = ""

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage().strip()
        if text.startswith("Traceback") and not self.message:
            self.message = text.splitlines()[-1]


class Course:
    """The folders and gradebook that nbgrader's converters work in."""

    def __init__(self, root: str) -> None:
        """Use the folder root, which need not exist."""
        self.root = Path(root)
        self.config = Config(
            {
                "CourseDirectory": {"root": root, "assignment_id": ASSIGNMENT},
                "ClearSolutions": {
                    "code_stub": {"go": exercises.STUB},
                    "text_stub": exercises.TEXT_STUB,
                },
            }
        )
        self.directory = CourseDirectory(config=self.config)

    def path(self, *folders: str) -> Path:
        """Return where the notebook lies at one stage of nbgrader's pipeline."""
        return self.root.joinpath(*folders, ASSIGNMENT, f"{NOTEBOOK}.ipynb")

    def convert(self, converter: Any, **settings: Any) -> None:
        """Run one of nbgrader's converters."""
        log, handler = logging.getLogger("nbgrader"), _FirstError()
        log.handlers = [handler]
        try:
            converter(self.directory, config=self.config, log=log, **settings).start()
        except NbGraderException as error:
            raise ToolError(f"nbgrader: {handler.message or error}") from error

    def release(self, source: str, record: bool) -> Notebook:
        """Return the students' version of source; record enters it in the gradebook."""
        notebook = notebooks.read(source)
        for number, cell in enumerate(notebook.cells, 1):
            try:
                exercises.conceal(cell.source)  # nbgrader lets a stray END through.
            except ToolError as error:
                raise ToolError(f"cell {number}: {error}") from error
            if exercises.has(cell.source, exercises.SOLUTION):
                cell.pop("attachments", None)
        notebook.metadata["kernelspec"] = notebooks.KERNELSPEC
        notebooks.write(notebook, self.path("source"))
        self.config.SaveCells.enabled = record
        self.convert(GenerateAssignment, no_database=not record)
        return notebooks.read(self.path("release"))
