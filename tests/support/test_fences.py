import re
from random import Random

from skillverdict.support.parsing.fences import fenced_lines

PIECES = ["\n", "\n", "\n```", "\n~~~", "```", "`", "~", " ", "\t", "\r", "sh"]


def line_by_line(markdown):
    marker, opened_on = "", None
    for number, line in enumerate(markdown.split("\n"), 1):
        fence = re.match(r"\s*(`{3,}(?=[^`]*$)|~{3,})(.*)", line)
        if fence and opened_on is None:
            marker, opened_on = fence[1], number
        yield line, opened_on
        if fence and opened_on != number and fence[1].startswith(marker) and not fence[2].strip():
            opened_on = None


def test_fences_are_where_reading_line_by_line_puts_them():
    random = Random(0)
    for _ in range(5_000):
        markdown = "".join(random.choices(PIECES, k=random.randrange(20)))
        assert list(fenced_lines(markdown)) == list(line_by_line(markdown))
