"""A skill as a value: all its files in memory, so that it can be installed anywhere."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from skillverdict.skills.placeholders import filled_body
from skillverdict.support.parsing.frontmatter import Markdown, parse_markdown
from skillverdict.support.system.files import File, write_files

SKILL_FILE = "SKILL.md"


@dataclass(frozen=True)
class Skill:
    name: str
    files: tuple[File, ...]
    notes: tuple[str, ...] = ()  # what the author should know about how it was read

    @cached_property
    def document(self) -> Markdown:
        """Empty for an executable skill."""
        main = next((file.content for file in self.files if file.path == SKILL_FILE), b"")
        return parse_markdown(main.decode(), SKILL_FILE)

    @property
    def description(self) -> str:
        return self.document.fields["description"].text("").strip()

    @property
    def model_may_load(self) -> bool:
        return not self.document.fields["disable-model-invocation"].boolean(default=False)

    @property
    def user_may_load(self) -> bool:
        return self.document.fields["user-invocable"].boolean(default=True)

    @property
    def other_files(self) -> list[File]:
        return [file for file in self.files if file.path != SKILL_FILE]

    @cached_property
    def digest(self) -> str:
        hashed = hashlib.sha256(self.name.encode())
        for file in sorted(self.files, key=lambda file: file.path):
            hashed.update(f"\0{file.path}\0{len(file.content)}\0".encode(errors="replace"))
            hashed.update(file.content)
        return hashed.hexdigest()[:16]

    @property
    def executables(self) -> tuple[str, ...]:
        """The digest, which stored runs rely on, leaves these out."""
        return tuple(sorted(file.path for file in self.files if file.executable))

    def install(self, parent: Path) -> Path:
        """Write the skill below `parent` under its own name, and return its folder."""
        write_files(parent / self.name, self.files)
        return parent / self.name

    def instructions(self, folder: Path, arguments: str = "", *, in_body: str = "") -> str:
        """What a model is given when the skill loads. `in_body` stands for the folder there."""
        body = filled_body(self.document, in_body or str(folder), arguments)
        # The folder may differ by trial. Standing last, it leaves the rest to a prompt cache.
        files = f"\n\nIts files are in {folder}" if self.other_files else ""
        return f"Skill `{self.name}`:\n\n{body}{files}"
