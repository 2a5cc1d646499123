"""A page as one HTML file that loads nothing, and runs no script but its own."""

import base64
import hashlib
from pathlib import Path

from skillverdict.reports.blocks import Page, Title, one_line, printable

_TEMPLATES = Path(__file__).parent / "templates"


def to_html(page: Page) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
    )
    environment.filters |= {"line": one_line, "printable": printable}
    style, script = (
        (_TEMPLATES / f"report.{kind}").read_text(encoding="utf-8") for kind in ("css", "js")
    )
    return environment.get_template("report.html").render(
        page=page,
        title=next((block.text for block in page if isinstance(block, Title)), "skillverdict"),
        style=style,
        script=script,
        style_hash=_policy_hash(style),
        script_hash=_policy_hash(script),
    )


def _policy_hash(source: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()
