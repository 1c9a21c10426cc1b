"""Turn an executed notebook into the source of one page."""

import base64
import copy
import mimetypes
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup

from .. import events, notebooks
from ..notebooks import Cell, Notebook
from . import prose, solutions

_TITLE = re.compile(r"\A\s*# +(.+)\n*")
_IMAGE = re.compile(
    r"(?P<lead>!\[[^\]]*\]\(|<img\b[^>]*?\bsrc=[\"'])(?P<target>[^\s)\"']+)"
)


@dataclass
class Claim:
    """One passed check."""

    name: str
    slack: str
    note: str
    anchor: str


@dataclass
class Chapter:
    """What the contents page and the index of claims need to know of a page."""

    page: str
    title: str  # Markdown, like lead.
    lead: str
    claims: list[Claim] = field(default_factory=list)


def prepare(notebook: Notebook, source: Path, page: str, solved: bool) -> Chapter:
    """Rewrite notebook in place for Sphinx."""
    if solved:
        solutions.fold(notebook)
    else:
        solutions.remove(notebook)
    # Notebook metadata could otherwise reconfigure MyST-NB, or show up in the page.
    notebook.metadata = {
        "kernelspec": {"name": notebooks.KERNEL, "display_name": "Go"},
        "language_info": {"name": "go", "pygments_lexer": "gonb"},
    }
    notebook.cells = [c for c in notebook.cells if c.source.strip()]
    title, lead = _head(notebook, source)
    chapter = Chapter(page, title, lead)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _embed_images(cell, source)
            cell.source = prose.normalize(cell.source)
        for output in cell.get("outputs", []):
            if html := output.get("data", {}).get("text/html"):
                output.data["text/html"] = _anchor_claims(html, chapter)
    return chapter


def download(notebook: Notebook, solved: bool) -> Notebook:
    """Return the copy that a reader can take away and run."""
    notebook = copy.deepcopy(notebook)
    if not solved:
        solutions.remove(notebook)
    for cell in notebook.cells:
        notebooks.clear_outputs(cell)
    return notebook


def escape(text: str) -> str:
    """Return Markdown that reads as text, whatever text holds."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))


def _head(notebook: Notebook, source: Path) -> tuple[str, str]:
    """See that the notebook opens with a title; return it and the first paragraph."""
    first = notebook.cells[0] if notebook.cells else None
    found = first and first.cell_type == "markdown" and _TITLE.match(first.source)
    if not first or not found:
        notebook.cells.insert(0, notebooks.markdown_cell(f"# {escape(source.stem)}"))
        return escape(source.stem), ""
    title, rest = found[1].strip(), first.source[found.end() :]
    number = re.match(r"(\d\d)-", source.name)
    if number and not re.match(r"\d+[.:]? |Chapter ", title):
        title = f"{int(number[1])}\\. {title}"
    first.source = f"# {title}\n\n{rest}"
    opening = [c.source for c in notebook.cells[:3] if c.cell_type == "markdown"]
    paragraphs = (p.strip() for text in opening for p in text.split("\n\n"))
    lead = next((p for p in paragraphs if re.match(r"[*_]*\w", p)), "")
    return title, " ".join(lead.split())


def _embed_images(cell: Cell, source: Path) -> str:
    """Inline attachments and the pictures that lie beside the notebook."""

    def embed(image: re.Match[str]) -> str:
        target = unquote(image["target"])
        attached = cell.get("attachments", {}).get(target.removeprefix("attachment:"))
        kind, path = mimetypes.guess_type(target)[0] or "", source.parent / target
        if attached:
            kind, data = next(iter(attached.items()))
        elif re.match(r"\w+:|//", target):
            if not target.startswith("data:"):
                events.emit(warning=f"{source.name}: {target} will not show offline")
            return image[0]
        elif kind.startswith("image/") and path.is_file():
            data = base64.b64encode(path.read_bytes()).decode()
        else:
            return image[0]
        return f"{image['lead']}data:{kind};base64,{''.join(data.split())}"

    return _IMAGE.sub(embed, cell.source)


def _anchor_claims(html: str, chapter: Chapter) -> str:
    """Record the claims in an output, and give each an anchor to link to."""
    if "optkit-claim" not in html:
        return html
    anchors = ""
    for line in BeautifulSoup(html, "html.parser").select(".optkit-claim[data-claim]"):
        anchor = f"claim-{chapter.page}-{len(chapter.claims) + 1}"
        note = line.select_one(".optkit-claim-note")
        chapter.claims.append(
            Claim(
                name=str(line["data-claim"]),
                slack=str(line.get("data-slack", "")),
                note=note.get_text(" ", strip=True) if note else "",
                anchor=anchor,
            )
        )
        anchors += f'<span class="optkit-anchor" id="{anchor}"></span>'
    return anchors + html
