from random import Random

from skillverdict.core.fences import blocks
from skillverdict.core.text import fenced_lines

PIECES = ["\n", "\n", "\n```", "\n~~~", "```", "`", "~", " ", "\t", "\r", "sh"]


def test_blocks_agree_with_reading_line_by_line():
    random = Random(0)
    for _ in range(5_000):
        markdown = "".join(random.choices(PIECES, k=random.randrange(20)))
        lines = [
            (line, block.first_line if block.is_fenced else None)
            for block in blocks(markdown)
            for line in block.text.split("\n")
        ]
        assert lines == list(fenced_lines(markdown))
