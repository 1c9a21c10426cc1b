"""Pack a page and everything that it loads into one file."""

import base64
import mimetypes
import re
from pathlib import Path

_STYLESHEET = re.compile(r'<link rel="stylesheet"[^>]*? href="(_static/[^"?]+)[^>]*>')
_SOURCE = re.compile(r'(<(?:script|img)\b[^>]*? src=")(_(?:static|images)/[^"?]+)[^"]*')
_CSS_URL = re.compile(r'url\("?([\w.-]+\.\w+)"?\)')


def pack(page: Path) -> str:
    """Return page with its stylesheets, fonts, scripts and pictures inside it."""

    def style(link: re.Match[str]) -> str:
        path = page.parent / link[1]
        css = path.read_text(encoding="utf-8")
        css = _CSS_URL.sub(lambda url: f"url({_data_url(path.parent / url[1])})", css)
        return f"<style>{css}</style>"

    html = _STYLESHEET.sub(style, page.read_text(encoding="utf-8"))
    # As a data URL a script needs no escaping, and keeps its place in the load order.
    return _SOURCE.sub(lambda tag: tag[1] + _data_url(page.parent / tag[2]), html)


def _data_url(path: Path) -> str:
    kind = mimetypes.guess_type(path)[0] or "application/octet-stream"
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
