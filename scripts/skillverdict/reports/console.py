"""A page for a terminal: wrapped, and in colour where that is wanted."""

import shutil
import textwrap

from click import style

from skillverdict.reports import blocks
from skillverdict.reports.blocks import Page

MAX_WIDTH = 100

_COLOURS = {"good": "green", "bad": "red", "neutral": "yellow"}


def to_console(page: Page) -> str:
    width = max(min(shutil.get_terminal_size((MAX_WIDTH, 24)).columns, MAX_WIDTH), 40)
    return (
        "\n\n".join(filter(None, (_block(block, width) for block in blocks.text_blocks(page))))
        + "\n"
    )


def _block(block: blocks.TextBlock, width: int) -> str:
    match block:
        case blocks.Title(text, tone):
            return style(blocks.one_line(text), bold=True, fg=_COLOURS[tone])
        case blocks.Heading(text):
            return style(blocks.one_line(text), bold=True)
        case blocks.Paragraph(text):
            return _hanging("", text, width)
        case blocks.Verbatim(text):
            return textwrap.indent(blocks.printable(text), "    ")
        case blocks.Facts(facts):
            column = max((len(label) for label, _ in facts), default=0) + 2
            return "\n".join(_hanging(blocks.one_line(a).ljust(column), b, width) for a, b in facts)
        case blocks.Warnings(items):
            return "\n".join(style(_hanging("! ", item, width), fg="yellow") for item in items)
        case blocks.Steps(items):
            return "\n".join(_hanging(f"{n}. ", item, width) for n, item in enumerate(items, 1))
        case blocks.Table():
            return _table(block, width)


def _hanging(label: str, text: str, width: int) -> str:
    lines = textwrap.wrap(
        blocks.one_line(text),
        max(width - len(label), 30),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return label + f"\n{' ' * len(label)}".join(lines)


def _table(table: blocks.Table, width: int) -> str:
    """If the table is too wide, its last text column wraps."""
    header = [blocks.one_line(cell) for cell in table.header]
    rows = [[blocks.one_line(cell) for cell in row] for row in table.rows]
    text = blocks.lay_out(header, rows, table.text_columns, "simple")
    excess = max(map(len, text.split("\n"))) - width
    if excess <= 0 or not rows:
        return text
    column = table.text_columns - 1
    room = max(max(len(row[column]) for row in rows) - excess, 20)
    for row in rows:
        row[column] = textwrap.fill(row[column], room)
    return blocks.lay_out(header, rows, table.text_columns, "simple")
