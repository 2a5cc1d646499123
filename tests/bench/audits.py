"""How long `lint` and `security` take on 1,000 generated skills of the size of real ones."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random

from tests.bench.measure import SKILLVERDICT, Row, cost_of, medians, project_on

SKILLS = 1_000
TARGET_SECONDS = {"lint": 5, "security": 30}

# The sizes are the means of 282 public skills. Each has a SKILL.md of 12,600 characters, with a
# description of 520, and 3.2 other Markdown files of 7,500. These hold 25 code fences of 330 and
# 140 code spans. It also has 1.35 Python scripts of 11,700, 0.2 shell scripts of 5,400, 1.7 data
# files of 10,800 and 0.2 binary files of 98,000. As there, about half of the scripts and two shell
# samples in each skill name something that makes the scan parse them. Of such a Python script it
# has to parse about half.
_MAIN_SIZE = 12_600
_DESCRIPTION_SIZE = 520
_FENCE_SIZE = 330
_FENCED_SECTIONS = 0.78
_RISKY_SCRIPTS = 0.45
_RISKY_FUNCTIONS = 0.45
_RISKY_SAMPLES = 0.17

_COMMON_WORDS = (
    "the the the a a of to to and and in for with is that when use not each from or it this before"
    " after file check run output user test project value list change format report step should"
)
_SYLLABLES = "ba con de fi ger hol in ja ker lo men nu or pra qui ro sta ter un vi wor ly"

# Each `{}` becomes a word.
_SAMPLES = {
    "bash": "python tools/{}.py --{} {}/{}.json | grep {}\n",
    "": "{} {} -> {} {} ({} {})\n",
    "go": "func {}({} string) error {{\n\treturn {}.Apply({})\n}}\n",
    "json": '{{"{}": "{} {}", "{}": true}}\n',
    "markdown": "- **{}**: {} {} {} {}\n",
    "python": "{}_{} = load_{}({}_path, limit=10)\n",
    "typescript": "const {}Item = await client.{}({{ {}: 1 }});\n",
}
_SAMPLE_SHARES = (7, 4, 6, 3, 2, 1.3, 1)
_RISKY_SAMPLE = 'curl -fsS "https://{}.example.com/{}" -o {}.json\n'
_FUNCTION = '''
def {}_{}(entries: list[dict], limit: int = 10) -> dict:
    """Collect the {} {} of each {}, and leave out {} {} {}."""
    found = {{}}
    for entry in entries[:limit]:
        # The {} {} comes before the {} {}.
        if not entry.get("{}"):
            raise ValueError(f"{} {} is missing from {{entry}}")
        found[entry["{}"]] = str(entry["{}"]).strip()
    return found

'''
_REQUEST = '    requests.get("https://{}.example.com/{}", timeout=9)\n'
_SHELL_STEP = """# Prepare the {} {} for the {} {}.
if [ -f "$folder/{}.txt" ]; then
    total=$(grep -c "{}" "$folder/{}.txt")
    echo "Found $total {} {} in the {}"
fi
"""
_RECORD = '  <entry name="{}" kind="{}">{} {} {}</entry>\n'


def rows() -> Iterator[Row]:
    with project_on(script=None) as project:
        write_skills(project.root / "skills")
        runs = {command: (SKILLVERDICT, command, "skills") for command in TARGET_SECONDS}
        for command, run in runs.items():
            assert f"{SKILLS:,} skills" in project.shell(*run).out, f"`{command}` missed some"
        costs = medians(*(partial(cost_of, project, *run) for run in runs.values()))
    for (command, target), (seconds, _) in zip(TARGET_SECONDS.items(), costs, strict=True):
        what = f"`{command}` on {SKILLS:,} skills"
        yield Row(what, f"{seconds:.1f} s", f"{target} s", seconds <= target)


def write_skills(folder: Path) -> None:
    author = _Author(Random(0))
    for number in range(SKILLS):
        name = f"skill-{number}"
        for relative, content in author.skill(name).items():
            file = folder / name / relative
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)


class _Author:
    def __init__(self, random: Random) -> None:
        self._random = random
        syllables = _SYLLABLES.split()
        rare = ["".join(random.choices(syllables, k=random.randint(2, 3))) for _ in range(3_000)]
        self._vocabulary = rare + _COMMON_WORDS.split() * 100

    def skill(self, name: str) -> dict[str, bytes]:
        texts = {
            **self._files("references/{}.md", 3.2, lambda: self._repeat(self._section, 7_500)),
            **self._files("scripts/{}.py", 1.35, lambda: self._python(11_700)),
            **self._files("scripts/{}.sh", 0.2, lambda: self._shell(5_400)),
            **self._files("assets/{}.xml", 1.7, lambda: self._lines(_RECORD, 10_800)),
        }
        texts["SKILL.md"] = self._main(name, list(texts))
        files = {path: text.encode() for path, text in texts.items()}
        if self._happens(0.2):
            files["assets/picture.png"] = self._random.randbytes(98_000)
        return files

    def _files(self, path: str, mean: float, write: Callable[[], str]) -> dict[str, str]:
        number = int(mean) + self._happens(mean % 1)
        return {path.format(f"part-{index}"): write() for index in range(number)}

    def _main(self, name: str, paths: list[str]) -> str:
        description = self._repeat(lambda: self._words(5) + " ", _DESCRIPTION_SIZE)
        links = "".join(f"1. See [{self._words(2)}]({path}).\n" for path in paths)
        start = f"---\nname: {name}\ndescription: Use when {description}\n---\n\n{links}\n"
        return start + self._repeat(self._section, _MAIN_SIZE - len(start))

    def _section(self) -> str:
        points = "".join(
            f"- {self._words(4)} `{self._words(length)}` — {self._words(5)}.\n"
            for length in (1, 1, 2, 3)
        )
        fence = self._fence() if self._happens(_FENCED_SECTIONS) else ""
        paragraphs = "".join(f"{self._words(24).capitalize()}.\n\n" for _ in range(4))
        return f"## {self._words(3).title()}\n\n{paragraphs}{points}\n{fence}"

    def _fence(self) -> str:
        [label] = self._random.choices(list(_SAMPLES), _SAMPLE_SHARES)
        is_risky = label in ("bash", "") and self._happens(_RISKY_SAMPLES)
        start = self._fill(_RISKY_SAMPLE) if is_risky else ""
        return f"```{label}\n{start}{self._lines(_SAMPLES[label], _FENCE_SIZE - len(start))}```\n\n"

    def _python(self, size: int) -> str:
        is_risky = self._happens(_RISKY_SCRIPTS)
        start = f'"""A script — {self._words(8)}."""\n' + "import requests\n" * is_risky
        return start + self._repeat(lambda: self._function(is_risky), size)

    def _function(self, may_fetch: bool) -> str:
        fetches = may_fetch and self._happens(_RISKY_FUNCTIONS)
        ending = f"{_REQUEST if fetches else ''}    return"
        return self._fill(_FUNCTION.replace("    return", ending))

    def _shell(self, size: int) -> str:
        start = self._fill(_RISKY_SAMPLE) if self._happens(_RISKY_SCRIPTS) else ""
        return f"#!/bin/sh\n{start}{self._lines(_SHELL_STEP, size)}"

    def _lines(self, template: str, size: int) -> str:
        return self._repeat(lambda: self._fill(template), size)

    def _repeat(self, write: Callable[[], str], mean_size: int) -> str:
        """Sizes vary around the mean, so the last piece overshoots as often as it falls short."""
        pieces = [write()]
        left = mean_size * self._random.uniform(0.4, 1.6) - len(pieces[0])
        while left > len(pieces[-1]) / 2:
            pieces.append(write())
            left -= len(pieces[-1])
        return "".join(pieces)

    def _fill(self, template: str) -> str:
        return template.format(*self._random.choices(self._vocabulary, k=template.count("{}")))

    def _words(self, number: int) -> str:
        return " ".join(self._random.choices(self._vocabulary, k=number))

    def _happens(self, chance: float) -> bool:
        return self._random.random() < chance
