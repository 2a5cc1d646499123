import random
import re

from markdown_it import MarkdownIt

from skillverdict.reports.blocks import Facts, Heading, Paragraph, Table, Warnings
from skillverdict.reports.console import to_console
from skillverdict.reports.markdown import to_markdown

PIECES = [
    *"`*_|\\<>[]()!#~& \n",
    "a",
    "``",
    "<img src=x>",
    "![a](b)",
    "&lt;",
    "---",
    "**b**",
    "@team",
    "\x1b[2J",
]
STRUCTURE = {
    "h3",
    "p",
    "ul",
    "li",
    "strong",
    "blockquote",
    "table",
    "thead",
    "tbody",
    "tr",
    "th",
    "td",
}


def page_of(text):
    return [
        Heading(f"x {text}"),
        Paragraph(text),
        Facts([("Label", text)]),
        Warnings([text]),
        Table(["a", "b"], [[text, "end"]]),
    ]


def test_no_text_becomes_markup_or_a_mention_or_a_terminal_command():
    generator, parser = (
        random.Random(1),
        MarkdownIt("commonmark").enable(["table", "strikethrough"]),
    )
    for _ in range(1500):
        text = "".join(generator.choices(PIECES, k=generator.randint(1, 8))) + "z"
        html = parser.render(to_markdown(page_of(text)))
        tags = re.findall(r"<(\w+)", html)
        assert set(tags) - {"code"} == STRUCTURE, text
        assert (tags.count("strong"), tags.count("li")) == (2, 1), text
        assert ">end</td>" in html and "@team" not in html
        assert "\x1b[2J" not in to_console(page_of(text))


def test_ordinary_text_is_left_readable():
    text = "Run `make demo` on fct_orders with --load force for $0.25 (a + b)."
    assert to_markdown([Paragraph(text)]) == text + "\n"
