"""Write the students' versions of notebooks."""

from pathlib import Path

from . import notebooks
from .course import Course
from .events import ToolError


def main(sources: list[str], work: str, out: str) -> None:
    """Put each of sources through nbgrader's generate_assignment, into out."""
    for number, source in enumerate(sources):
        try:
            release = Course(f"{work}/course{number}").release(source, record=False)
        except ToolError as error:
            raise ToolError(f"{source}: {error}") from error
        notebooks.write(release, Path(out, Path(source).name))
