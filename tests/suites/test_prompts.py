import random

import pytest

from skillverdict.suites.load import load_suite
from skillverdict.support.basics.errors import InputError

PIECES = [
    "Café?",
    "a --- b",
    "  indented",
    "```yaml\n---\nx: 1\n```",
    "~~~\n```\n---\n~~~",
    "- item",
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


def prompts_in(tmp_path, content):
    path = tmp_path / "prompts.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [case.prompt for case in load_suite(path).cases]


def test_prompts_survive_every_way_of_saving_them(tmp_path):
    generator = random.Random(1)
    for _ in range(200):
        prompts = [
            "\n".join([f"Prompt {n}", *generator.choices(PIECES, k=generator.randrange(4))])
            for n in range(generator.randint(1, 5))
        ]
        separator = generator.choice(["\n---\n", "\n\n---  \n\n", "\n---\n---\n"])
        text = (
            generator.choice(["", "---\n"])
            + separator.join(prompts)
            + generator.choice(["", "\n---"])
        )
        saved = text.replace("\n", generator.choice(["\n", "\r\n", "\r"]))
        assert prompts_in(tmp_path, saved.encode(generator.choice(ENCODINGS))) == prompts


@pytest.mark.parametrize("first", ["Review this:\ntasks:\n  - name: x", '{"a": 1} Is this JSON?'])
def test_a_prompt_may_look_like_a_suite(tmp_path, first):
    assert prompts_in(tmp_path, f"{first}\n---\nTwo") == [first, "Two"]


@pytest.mark.parametrize(
    ("prompt", "encoding"),
    [
        ("Was ist „groß“?", "cp1252"),
        ("Explain “CAFÉ” et «\xa0café\xa0»", "cp1252"),
        ("Объясните пожалуйста этот запрос", "utf-16-le"),
        ("Объясни\xadли пожалуйста этот запрос", "utf-16-be"),
        ("请解释这个查询为什么很慢。" * 20, "utf-16-le"),
    ],
)
def test_an_encoding_without_a_mark_is_told_by_the_text(tmp_path, prompt, encoding):
    assert prompts_in(tmp_path, f"{prompt}\n---\nTwo".encode(encoding)) == [prompt, "Two"]


def test_a_suite_may_end_in_a_rule_and_a_comment(tmp_path):
    assert prompts_in(tmp_path, "scenarios:\n  - prompt: One\n---\n# More to come") == ["One"]


def test_a_repeated_prompt_counts_once(tmp_path):
    assert prompts_in(tmp_path, "One\n---\nTwo\n---\nOne") == ["One", "Two"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("\n---\n", "no prompts found"),
        ("Привет".encode("cp1251"), "save it as UTF-8"),
        ("One\n```sql\nselect 1\n---\nTwo", "prompts.txt:2: a code fence is never closed"),
        ("One\n```sql\nx```\n---\nTwo\n```sql\ny\n```\n", "prompts.txt:2: a code fence is never"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 200, "is not a text file"),
        ("é\n".encode() + b"\xff", "prompts.txt:2: is not valid utf-8"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        prompts_in(tmp_path, content)
