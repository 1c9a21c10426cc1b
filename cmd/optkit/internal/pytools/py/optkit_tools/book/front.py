"""The pages that are not notebooks: the contents and the index of claims."""

import re
from html import escape
from itertools import groupby

from .chapter import Chapter

_COURSE_BLURB = (
    "A course in first-order convex optimisation. Each chapter derives "
    "a method, writes it out in Go, and checks every step with code that can fail."
)
_LEAD_LENGTH = 60


def contents(title: str, chapters: list[Chapter], course: bool) -> str:
    """Return the Markdown of the contents page."""
    parts = [f"# {title}"]
    if course:
        parts.append(f'<p class="optkit-blurb">{_COURSE_BLURB}</p>')
    items = [f"- [{c.title}]({c.page}.ipynb) {_teaser(c.lead)}" for c in chapters]
    parts += ['<div class="optkit-contents">', "\n".join(items), "</div>"]
    parts.append(
        _toctree("Chapters" if course else "Notebooks", [c.page for c in chapters])
    )
    parts.append(_toctree("Reference", ["claims"]))
    return "\n\n".join(parts) + "\n"


def _toctree(caption: str, pages: list[str]) -> str:
    return "\n".join(
        ["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"]
    )


def _teaser(lead: str) -> str:
    """Return the opening sentences of lead, enough to say what a chapter is about."""
    teaser = ""
    for sentence in re.findall(r"(?:\$[^$]*\$|[^$])+?[.?!][*_]*(?: |$)", lead):
        if len(teaser) >= _LEAD_LENGTH or "$$" in sentence:
            break
        teaser += sentence
    return teaser.strip()


def claims(chapters: list[Chapter], single_file: bool) -> str:
    """Return the Markdown of the index of claims."""
    total = sum(len(c.claims) for c in chapters)
    parts = [
        "# Index of claims",
        f"Checks passed when these pages were made: {total}. "
        "The *slack* of an equality is the largest difference between its sides; "
        "of an inequality, the least room left in it; and of a refuted mistake, "
        "the gap found. Each is relative to the right-hand side, unless that is zero."
        if total
        else "These notebooks check no claims.",
    ]
    for chapter in chapters:
        if chapter.claims:
            page = "" if single_file else f"{chapter.page}.html"
            parts += [f"## {chapter.title}", _table(chapter, page)]
    return "\n\n".join(parts) + "\n"


def _table(chapter: Chapter, page: str) -> str:
    rows = []
    for name, checks in groupby(chapter.claims, key=lambda claim: claim.name):
        for i, claim in enumerate(checks):
            kind = ' class="repeat"' if i else ""
            rows.append(
                f'<tr{kind}><td><a href="{page}#{claim.anchor}">{_text(name)}</a></td>'
                f"<td>{_text(claim.note)}</td><td>{_text(claim.slack)}</td></tr>"
            )
    return (
        '<table class="optkit-claims"><thead><tr><th>Claim</th><th>What was checked'
        f"</th><th>Slack</th></tr></thead><tbody>{''.join(rows)}</tbody></table>"
    )


def _text(text: str) -> str:
    # A blank line would end the HTML block and hand the rest to Markdown.
    return escape(" ".join(text.split()))
