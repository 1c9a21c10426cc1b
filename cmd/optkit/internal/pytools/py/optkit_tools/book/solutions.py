"""Fold a notebook's solutions away, or take them out."""

from .. import exercises, notebooks
from ..events import ToolError
from ..notebooks import Cell, Notebook

_OPEN = '<details class="optkit-solution"><summary>Solution</summary>'
_CLOSE = "</details>"


def fold(notebook: Notebook) -> None:
    """Show each exercise's stub, then its solution and tests in a closed panel."""
    cells: list[Cell] = []
    for cell in notebook.cells:
        if cell.cell_type != "code" and "nbgrader" not in cell.metadata:
            cells.append(cell)  # Plain prose may well talk about the markers.
            continue
        if exercises.has(cell.source, exercises.SOLUTION):
            if cell.cell_type == "code":
                cells.append(notebooks.code_cell(exercises.conceal(cell.source)))
            opening, closing = map(notebooks.markdown_cell, (_OPEN, _CLOSE))
            cells += [opening, cell, closing]
        elif _is_test(cell) and cells and cells[-1].source == _CLOSE:
            cells.insert(-1, cell)
        else:
            cells.append(cell)
        cell.source = exercises.reveal(cell.source)
    notebook.cells = cells


def remove(notebook: Notebook) -> None:
    """Drop solutions, hidden tests, and the outputs that would give them away."""
    answered = False
    for number, cell in enumerate(notebook.cells, 1):
        stub = exercises.STUB if cell.cell_type == "code" else exercises.TEXT_STUB
        try:
            concealed = exercises.conceal(cell.source, stub)
        except ToolError as error:
            raise ToolError(f"cell {number}: {error}") from error
        is_answer = cell.metadata.get("nbgrader", {}).get("solution", False)
        if is_answer and not exercises.has(cell.source, exercises.SOLUTION):
            # To nbgrader, an answer with no markers is solution throughout.
            concealed = (
                "// " if cell.cell_type == "code" else ""
            ) + exercises.TEXT_STUB
        if concealed != cell.source or (answered and _is_test(cell)):
            answered = True
            notebooks.clear_outputs(cell)
            cell.pop("attachments", None)
        cell.source = concealed


def _is_test(cell: Cell) -> bool:
    grading = cell.metadata.get("nbgrader", {})
    return bool(grading.get("grade")) and not grading.get("solution")
