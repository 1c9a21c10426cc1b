"""Point a notebook's links and pictures at their places in the book."""

import base64
import hashlib
import mimetypes
import re
from pathlib import Path
from urllib.parse import unquote

from .. import events
from ..notebooks import Cell
from .prose import CODE

_TARGET = re.compile(
    CODE + r"|(?P<lead>(?P<picture>!\[[^\]]*)?\]\(|(?P<tag><img\b[^>]*?\bsrc=[\"']))"
    r"(?P<target><[^>\n]+>|[^\s)\"']+)",
    re.DOTALL | re.MULTILINE,
)


def relink(cell: Cell, source: Path, pages: dict[Path, str], src: Path) -> None:
    """Rewrite a Markdown cell of source, copying its pictures into the folder src.

    pages gives the name in the book of each notebook.
    """

    def rewrite(link: re.Match[str]) -> str:
        if not link["target"]:
            return link[0]
        target = unquote(link["target"].strip("<>"))
        if not (link["picture"] or link["tag"]):
            return link["lead"] + (_page(target, source, pages) or link["target"])
        kind, data = _picture(target, cell, source)
        if not data:
            return link[0]
        if link["tag"]:  # Sphinx does not look inside HTML.
            return f"{link['lead']}data:{kind};base64,{base64.b64encode(data).decode()}"
        name = hashlib.sha256(data).hexdigest()[:16] + (
            mimetypes.guess_extension(kind) or ""
        )
        (src / name).write_bytes(data)
        return link["lead"] + name

    cell.source = _TARGET.sub(rewrite, cell.source)


def _page(target: str, source: Path, pages: dict[Path, str]) -> str | None:
    file, mark, anchor = target.partition("#")
    if not file:
        return target.lower()
    if page := pages.get((source.parent / file).resolve()):
        return f"{page}.ipynb{mark}{anchor.lower()}"
    return None


def _picture(target: str, cell: Cell, source: Path) -> tuple[str, bytes]:
    """Return the type and content of an attachment, or of a file beside source."""
    if attached := cell.get("attachments", {}).get(target.removeprefix("attachment:")):
        kind, text = next(iter(attached.items()))
        return kind, text.encode() if "<svg" in text else base64.b64decode(text)
    if target.startswith(("http:", "https:", "//")):
        events.emit(warning=f"{source.name}: {target} will not show offline")
    elif not target.startswith("data:"):
        kind, path = mimetypes.guess_type(target)[0] or "", source.parent / target
        if kind.startswith("image/") and path.is_file():
            return kind, path.read_bytes()
    return "", b""
