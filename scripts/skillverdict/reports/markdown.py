"""A page as Markdown in which no text can turn into markup."""

import re

from skillverdict.reports import blocks
from skillverdict.reports.blocks import Page

_SYMBOL = re.compile(r"[\\`*\[\]<>|~]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|\$(?![\d\s])")
_CODE_SPAN = re.compile(r"(`[^`]+`)")
# A code span is kept only if it would be harmless as plain text too.
_HARMLESS_SPAN = re.compile(r"`[^`<>\[\]|@&\\*$]+`")
_BLOCK_MARKER = re.compile(r"^(?=#+ |[+-] |[-= ]+$)")


def to_markdown(page: Page) -> str:
    return "\n\n".join(filter(None, map(_block, blocks.text_blocks(page)))) + "\n"


def escape(text: str) -> str:
    escaped = "".join(
        part if _HARMLESS_SPAN.fullmatch(part) else _SYMBOL.sub(r"\\\g<0>", part)
        for part in _CODE_SPAN.split(blocks.one_line(text))
    )
    escaped = _BLOCK_MARKER.sub(r"\\", escaped)
    return escaped.replace("@", "@\u2060")  # or GitHub would notify whoever has that name


def _block(block: blocks.TextBlock) -> str:
    match block:
        case blocks.Title(text):
            return f"## {escape(text)}"
        case blocks.Heading(text):
            return f"### {escape(text)}"
        case blocks.Paragraph(text):
            return escape(text)
        case blocks.Verbatim(text):
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
            return f"{fence}text\n{blocks.printable(text)}\n{fence}"
        case blocks.Facts(facts):
            return "\n".join(f"- **{escape(label)}:** {escape(text)}" for label, text in facts)
        case blocks.Warnings(items):
            return "\n>\n".join(f"> **Note:** {escape(item)}" for item in items)
        case blocks.Steps(items):
            return "\n".join(f"{n}. {escape(item)}" for n, item in enumerate(items, 1))
        case blocks.Table(header, rows, text_columns):
            cells = [[escape(cell) for cell in row] for row in (header, *rows)]
            return blocks.lay_out(cells[0], cells[1:], text_columns, "pipe")
