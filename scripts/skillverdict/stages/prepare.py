"""Before any stage: from the user's files and choices to a run folder, new or resumed."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from skillverdict import __version__
from skillverdict.backends.registry import open_backend
from skillverdict.core.cases import Suite
from skillverdict.core.clock import now
from skillverdict.core.config import Choices
from skillverdict.core.errors import InputError
from skillverdict.core.manifest import Arm, InstalledSkill, Manifest
from skillverdict.core.rubric import Rubric
from skillverdict.core.run_folder import MANIFEST, RunFolder, exclusive, read_manifest
from skillverdict.core.settings import Settings, flag, in_scope
from skillverdict.graders.rubric_file import load_rubric
from skillverdict.skills.load import load_skill, locate
from skillverdict.skills.skill import Skill
from skillverdict.stages.models import with_judge, with_model
from skillverdict.suites.load import load_suite, locate_suite

_RUBRIC_KINDS = ("quality", "practices")


@dataclass(frozen=True)
class Inputs:
    """One skill for a baseline run; the old and the new one for a comparison."""

    sources: tuple[str, ...]
    skills: tuple[Skill, ...]
    suite: Suite


def read_inputs(skill_paths: Sequence[Path], prompts: Path) -> Inputs:
    suite, suite_file = load_suite(prompts), locate_suite(prompts).resolve()
    # A suite inside one version's folder is withheld from both, since the other has a copy.
    folders = [folder.resolve() for path in skill_paths if (folder := locate(path)[1])]
    withheld = {
        suite_file.relative_to(f).as_posix() for f in folders if suite_file.is_relative_to(f)
    }
    skills = tuple(load_skill(path, withheld) for path in skill_paths)
    return Inputs(tuple(map(str, skill_paths)), skills, suite)


def new_folder(name: str) -> Path:
    results = Path(os.environ.get("EVAL_OUTPUT_DIR") or "results")
    return results / f"{datetime.now():%Y%m%d-%H%M%S}-{name}-{secrets.token_hex(2)}"


def plan(path: Path, inputs: Inputs | None, choices: Choices) -> RunFolder:
    """Writes nothing. Without inputs, the folder must hold a run already."""
    if inputs is None or (path / MANIFEST).exists():
        manifest = _resumed(path, inputs, choices)
    else:
        manifest = _fresh(inputs, choices)
        _refuse_to_overwrite(path)
    if manifest.judges:
        manifest = replace(manifest, settings=with_judge(manifest.settings))
    _refuse_contradictions(manifest)
    return RunFolder(path, manifest)


@contextmanager
def opened(run: RunFolder, inputs: Inputs | None = None) -> Iterator[RunFolder]:
    """Save the plan, and keep other commands out of the folder meanwhile."""
    with exclusive(run.path):
        if inputs and not (run.path / MANIFEST).exists():
            for arm, skill in zip(run.manifest.arms, inputs.skills, strict=False):
                shutil.rmtree(run.snapshot_path(arm.label) / skill.name, ignore_errors=True)
                skill.install(run.snapshot_path(arm.label))
        run.save_manifest()
        yield run


def _fresh(inputs: Inputs, choices: Choices) -> Manifest:
    settings = with_model(Settings(**choices))
    for source, skill in zip(inputs.sources, inputs.skills, strict=True):
        if settings.load == "auto" and not skill.model_may_load:
            raise InputError(
                "sets `disable-model-invocation`, so no agent would load it by itself",
                file=source,
                fix="add --load force",
            )
    backend = open_backend(settings.backend)
    return Manifest(
        mode="baseline" if len(inputs.skills) == 1 else "compare",
        created=now(),
        versions={"skillverdict": __version__, settings.backend: backend.version() or "unknown"},
        settings=settings,
        arms=_arms(inputs),
        suite=inputs.suite,
        rubrics=_rubrics(settings, _RUBRIC_KINDS),
        notes=tuple(backend.limits(settings)),
    )


def _resumed(path: Path, inputs: Inputs | None, choices: Choices) -> Manifest:
    saved = read_manifest(path)
    forgotten = {name: getattr(Settings(), name) for name in in_scope("pace")}
    if choices.get("judge_backend", saved.settings.judge_backend) != saved.settings.judge_backend:
        forgotten["judge_model"] = ""
    if choices.get("perspective") in ("cost", "performance"):
        forgotten["metric"] = ""
    settings = with_model(replace(saved.settings, **forgotten | choices))
    rubrics = saved.rubrics | _rubrics(
        settings, [k for k in _RUBRIC_KINDS if f"{k}_rubric" in choices]
    )
    manifest = replace(saved, settings=settings, rubrics=rubrics)
    if manifest.metric != saved.metric and "margin" not in choices:
        manifest = replace(manifest, settings=replace(settings, margin=None))
    if changed := list(_changes(saved, inputs, settings)):
        raise InputError(
            f"holds a run made with other inputs: {'; '.join(changed)}",
            file=path,
            fix="use a new --run-dir, or leave it out",
        )
    return manifest


def _changes(saved: Manifest, inputs: Inputs | None, settings: Settings) -> Iterator[str]:
    for name in in_scope("response"):
        if (before := getattr(saved.settings, name)) != getattr(settings, name):
            yield f"{flag(name)} was {'not set' if before is None else before}"
    if inputs is None:
        return
    if [s.digest for s in inputs.skills] != [a.skill.digest for a in saved.arms if a.skill]:
        yield "the skill has changed"
    if inputs.suite.cases != saved.suite.cases:
        yield "the cases have changed"


def _arms(inputs: Inputs) -> tuple[Arm, ...]:
    installed = [
        InstalledSkill(skill.name, source, skill.digest, skill.tokens, skill.notes)
        for source, skill in zip(inputs.sources, inputs.skills, strict=True)
    ]
    if len(installed) == 1:
        return Arm("A", installed[0], "with the skill"), Arm("B", None, "without")
    return Arm("A", installed[0], "old"), Arm("B", installed[1], "new")


def _rubrics(settings: Settings, kinds: Sequence[str]) -> dict[str, Rubric]:
    return {kind: load_rubric(kind, getattr(settings, f"{kind}_rubric")) for kind in kinds}


def _refuse_to_overwrite(path: Path) -> None:
    if path.is_file():
        raise InputError("is a file", file=path, fix="name a folder as the run folder")
    for name in ("trials.jsonl", "judgments.jsonl", "cost.json", "verdict.json", "verdict.md"):
        if (path / name).exists():
            raise InputError(f"holds {name} but no {MANIFEST}", file=path, fix="use a new folder")


def _refuse_contradictions(manifest: Manifest) -> None:
    settings = manifest.settings
    if manifest.metric == "quality" and not manifest.judges:
        raise InputError(
            f"--metric quality needs the judge that --perspective {settings.perspective} skips",
            fix="leave out one of the two",
        )
    if not manifest.cases:
        raise InputError(
            "has no hard checks for --metric checks to score",
            file=manifest.suite.source,
            fix="use an eval.yaml with `assertions`, or another --metric",
        )
    quality, practices = (set(manifest.rubrics[kind].names) for kind in _RUBRIC_KINDS)
    if shared := quality & practices:
        raise InputError(
            f"`{min(shared)}` is a dimension of both rubrics",
            file=settings.quality_rubric or settings.practices_rubric,
            fix="rename it in one of them",
        )
