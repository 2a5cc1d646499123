import random

import pytest
import yaml

from skillverdict.support.basics.errors import InputError
from skillverdict.support.parsing.documents import parse_yaml


def random_tree(generator, depth=0):
    kind = generator.choice("sssld" if depth < 4 else "s")
    if kind == "s":
        return generator.choice(["a: b", "007", "null", "", "two\nlines", "é", "yes", None])
    items = [random_tree(generator, depth + 1) for _ in range(generator.randrange(4))]
    return items if kind == "l" else {f"key {n}": item for n, item in enumerate(items)}


def test_what_pyyaml_writes_reads_back():
    generator = random.Random(1)
    for _ in range(300):
        shared = random_tree(generator)
        tree = {"one": shared, "again": shared, "other": random_tree(generator)}
        text = yaml.safe_dump(tree, default_flow_style=generator.choice([True, False]))
        assert parse_yaml(text, "file").value == tree


def test_scalars_stay_as_written_and_merges_apply():
    document = parse_yaml("a: &a {x: 1.10, y: no}\nb: {<<: *a, y: 2024-01-02}", "file")
    assert document["b"].value == {"x": "1.10", "y": "2024-01-02"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[" * 150 + "]" * 150, "nested over 100 levels"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)),
            "expands to over",
        ),
        ("a: &a [*a]", "names no anchor"),
        ("a: 1\n---\nb: 2", "second document"),
    ],
    ids=["deep", "aliases", "loop", "two documents"],
)
def test_yaml_past_the_limits_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        parse_yaml(text, "file")
