"""Reading a git repository. Its checkout, index and refs are never written to."""

import os
import shlex
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from skillverdict.core.errors import InputError
from skillverdict.core.paths import repository_of
from skillverdict.core.process import Finished, run_process

_SECONDS = 300
_LINK_MODE = "120000"


@dataclass(frozen=True)
class Base:
    """The commit from which the working tree branched off a ref."""

    root: Path
    ref: str
    commit: str

    @cached_property
    def files(self) -> dict[str, bool]:
        """Each path in the commit, and whether it is a link."""
        entries = (
            line.partition("\t") for line in _listed(self.root, "ls-tree", "-r", self.commit)
        )
        return {
            path: mode.startswith(_LINK_MODE) for mode, _, path in entries if "commit" not in mode
        }

    @cached_property
    def changed(self) -> set[str]:
        """Committed or not. It may name a file that was only touched."""
        tracked = _listed(self.root, "diff-index", "--name-only", "--no-renames", self.commit)
        return {*tracked, *_listed(self.root, "ls-files", "--others", "--exclude-standard")}

    @cached_property
    def changed_on_ref(self) -> set[str]:
        return set(_listed(self.root, "diff-tree", "-r", "--name-only", self.commit, self.ref))

    @cached_property
    def ignored(self) -> list[Path]:
        found = _listed(
            self.root, "ls-files", "--others", "--ignored", "--exclude-standard", "--directory"
        )
        return [self.root / path for path in found]

    def export(self, folders: Iterable[str], target: Path) -> None:
        """Write these folders as the commit has them, with whatever their links point to."""
        (target / ".git").mkdir()  # links may go as far as in the repository
        done: set[str] = set()
        wanted = set(folders)
        with tempfile.TemporaryDirectory(prefix="skillverdict-") as scratch:
            index = {"GIT_INDEX_FILE": str(Path(scratch) / "index")}
            _must(_git(self.root, "read-tree", self.commit, env=index), self.root)
            while (
                paths := {
                    path for path in self.files if any(is_below(path, each) for each in wanted)
                }
                - done
            ):
                arguments = "checkout-index", "--stdin", "-z", f"--prefix={target}/"
                _must(_git(self.root, *arguments, env=index, stdin="\0".join(paths)), self.root)
                done |= paths
                links = (target / path for path in paths if (target / path).is_symlink())
                ends = (Path(os.path.normpath(link.parent / link.readlink())) for link in links)
                wanted = {
                    end.relative_to(target).as_posix() for end in ends if end.is_relative_to(target)
                }


def is_below(path: str, folder: str) -> bool:
    return folder in (".", path) or path.startswith(f"{folder}/")


def base_of(folder: Path, ref: str) -> Base:
    root = repository_of(folder)
    if root is None or not shutil.which("git"):
        raise InputError(
            "--against needs git, and a repository", file=folder, fix="run it in a clone"
        )
    is_shallow = _must(_git(root, "rev-parse", "--is-shallow-repository"), root).strip() == "true"
    # A CI checkout has the base branch as a remote one, if at all.
    names = (name for name in (ref, f"origin/{ref}") if not name.startswith("-"))
    known = next(
        (
            n
            for n in names
            if _git(root, "rev-parse", "--verify", "--quiet", f"{n}^{{commit}}").exit_code == 0
        ),
        None,
    )
    commit = known and _git(root, "merge-base", known, "HEAD").stdout.strip()
    if known and commit:
        return Base(root, known, commit)
    branch = ref.removeprefix("origin/")
    fetch = shlex.join(
        [
            "git",
            "fetch",
            *(["--unshallow"] if is_shallow else []),
            "origin",
            f"+{branch}:refs/remotes/origin/{branch}",
        ]
    )
    if is_shallow:
        raise InputError(
            f"is a shallow clone, without the history shared with {ref}",
            file=root,
            fix=f"run `{fetch}`",
        )
    if known:
        raise InputError(
            f"HEAD and {ref} share no history",
            file=root,
            fix="name the branch that this one came from",
        )
    raise InputError(f"has no ref `{ref}`", file=root, fix=f"check its name, or run `{fetch}`")


def _listed(root: Path, command: str, *arguments: str) -> list[str]:
    return list(filter(None, _must(_git(root, command, "-z", *arguments), root).split("\0")))


def _git(
    root: Path, *arguments: str, env: Mapping[str, str] | None = None, stdin: str = ""
) -> Finished:
    return run_process(
        ["git", "-C", str(root), *arguments],
        env={**os.environ, **(env or {})},
        stdin=stdin,
        timeout=_SECONDS,
    )


def _must(finished: Finished, root: Path) -> str:
    if finished.exit_code != 0:
        raise InputError(
            f"git failed: {finished.last_words}", file=root, fix="mend that, and run again"
        )
    return finished.stdout
