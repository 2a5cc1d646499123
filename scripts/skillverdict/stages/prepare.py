"""Before any stage: from the user's files and choices to a run folder, new or resumed."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from skillverdict import __version__
from skillverdict.backends.registry import canonical_name
from skillverdict.core.cases import Suite
from skillverdict.core.clock import now
from skillverdict.core.cluster import ask_workers
from skillverdict.core.config import Choices
from skillverdict.core.errors import InputError
from skillverdict.core.manifest import JUDGE_KINDS, Arm, InstalledSkill, Manifest, Mode
from skillverdict.core.profile import profile_of
from skillverdict.core.records import LIMITS, is_done
from skillverdict.core.rubric import Rubric
from skillverdict.core.run_folder import MANIFEST, RunFolder, exclusive, read_manifest
from skillverdict.core.settings import Settings, flag, in_scope
from skillverdict.graders.rubric_file import load_rubric
from skillverdict.skills.executable import ADAPTERS
from skillverdict.skills.load import load_versions, locate
from skillverdict.skills.placebo import placebo_of
from skillverdict.skills.skill import Skill
from skillverdict.stages.models import backend_limits, backend_version, with_judge, with_model
from skillverdict.suites.load import load_suite, locate_suite

# Those that a user can replace, and whose scores stand side by side in a report.
_RUBRIC_KINDS = ("quality", "practices")


class NothingToRun(InputError):
    """The suite is sound, but these settings leave none of its cases."""


class NeverLoads(InputError):
    """The skill is sound, but forbids an agent to load it by itself."""


@dataclass(frozen=True)
class Inputs:
    """One skill for a baseline run; the old and the new one for a comparison."""

    sources: tuple[str, ...]
    skills: tuple[Skill, ...]
    suite: Suite
    mode: Mode = "baseline"
    alongside: dict[str, Skill] = field(default_factory=dict)  # by source
    withheld: tuple[str, ...] = ()

    def skills_of(self, position: int, settings: Settings) -> tuple[Skill, ...]:
        """What the arm at this position installs."""
        if position and self.mode == "baseline" and settings.placebo:
            return (placebo_of(self.skills[0]),)
        own = self.skills[position : position + 1]
        return (*own, *self.alongside.values()) if own else ()


def read_inputs(skill_paths: Sequence[Path], prompts: Path, reports: Sequence[Path] = ()) -> Inputs:
    folder = locate(skill_paths[-1])[0].parent
    suite = load_suite(prompts, folder)
    skills = load_versions(skill_paths, withheld=[locate_suite(prompts), *reports])
    return Inputs(
        tuple(map(str, skill_paths)), skills, suite, "compare" if skills[1:] else "baseline"
    )


def plan(path: Path, inputs: Inputs | None, choices: Choices) -> RunFolder:
    """Writes nothing. Without inputs, the folder must hold a run already."""
    if choices.get("placebo") and inputs and inputs.mode == "compare":
        raise InputError("--placebo takes the place of the other arm", fix="use it with --baseline")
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
        before = read_manifest(run.path) if (run.path / MANIFEST).exists() else None
        if before:  # another command may have worked here since this one made its plan
            _refuse_changes(RunFolder(run.path, before), inputs, run.manifest.settings)
        elif inputs:
            for position, arm in enumerate(run.manifest.arms):
                for skill in inputs.skills_of(position, run.manifest.settings):
                    shutil.rmtree(run.snapshot_path(arm.label) / skill.name, ignore_errors=True)
                    skill.install(run.snapshot_path(arm.label))
        run.save_manifest()
        try:
            yield run
        finally:
            if before and before.judges != run.manifest.judges:
                _keep_the_judge_that_worked(run, before)


def _keep_the_judge_that_worked(run: RunFolder, before: Manifest) -> None:
    """A mistyped judge must not take the verdict from a finished run."""
    worked = {judgment.judge for judgment in run.judgment_log if not judgment.error}
    new = set(run.manifest.judges.values()) - set(before.judges.values())
    if new and not new & worked and worked & set(before.judges.values()):
        old = {name: getattr(before.settings, name) for name in in_scope("judge")}
        settings = replace(run.manifest.settings, **old)
        RunFolder(
            run.path, replace(run.manifest, settings=settings, rubrics=before.rubrics)
        ).save_manifest()


def _fresh(inputs: Inputs, choices: Choices) -> Manifest:
    settings = with_model(replace(Settings(runs=inputs.suite.runs or 1), **choices))
    for source, skill in zip(inputs.sources, inputs.skills, strict=True):
        if settings.load == "auto" and not skill.model_may_load:
            raise NeverLoads(
                "sets `disable-model-invocation`, so no agent would load it by itself",
                file=source,
                fix="measure its content with `eval --load force`",
            )
    version = ask_workers(settings.scheduler, backend_version, settings.backend)
    return Manifest(
        mode=inputs.mode,
        created=now(),
        versions={"skillverdict": __version__, settings.backend: version},
        settings=settings,
        arms=_arms(inputs, settings),
        suite=inputs.suite,
        rubrics=_rubrics(settings, JUDGE_KINDS),
        withheld=inputs.withheld,
        notes=ask_workers(settings.scheduler, backend_limits, settings),
    )


def _resumed(path: Path, inputs: Inputs | None, choices: Choices) -> Manifest:
    saved = read_manifest(path)
    # A command line that names the inputs also says in full how to decide.
    names = in_scope("pace", "folders", *(("verdict", "triggers", "bench") if inputs else ()))
    if canonical_name(choices.get("backend", saved.settings.backend)) != saved.settings.backend:
        names += ["model", "judge_backend", "judge_model"]
    if choices.get("judge_backend", saved.settings.judge_backend) != saved.settings.judge_backend:
        names.append("judge_model")
    if choices.get("perspective") in ("cost", "performance"):
        names.append("metric")
    forgotten = {name: getattr(Settings(), name) for name in names}
    settings = with_model(replace(saved.settings, **forgotten | choices))
    rubrics = saved.rubrics | _rubrics(
        settings, [k for k in _RUBRIC_KINDS if f"{k}_rubric" in choices]
    )
    manifest = replace(saved, settings=settings, rubrics=rubrics)
    if manifest.metric != saved.metric and "margin" not in choices:
        manifest = replace(manifest, settings=replace(settings, margin=None))
    _refuse_changes(RunFolder(path, saved), inputs, settings)
    return manifest


def _refuse_changes(run: RunFolder, inputs: Inputs | None, settings: Settings) -> None:
    if changed := list(_changes(run, inputs, settings)):
        raise InputError(
            f"holds a run made with other inputs: {'; '.join(changed)}",
            file=run.path,
            fix="use a new --run-dir, or leave it out",
        )


def _changes(run: RunFolder, inputs: Inputs | None, settings: Settings) -> Iterator[str]:
    saved = run.manifest
    is_paid_for = any(map(is_done, run.trial_log))
    for name in in_scope("response") if is_paid_for else ():
        before, after = getattr(saved.settings, name), getattr(settings, name)
        # A higher limit changes only the trials that ran into it, and those are made again.
        is_raised = name in LIMITS.values() and after is not None and after > (before or 0)
        if before != after and not is_raised:
            yield f"{flag(name)} was {'not set' if before is None else before}"
    if inputs is None:
        return
    if inputs.mode != saved.mode:
        yield f"it is a {saved.mode} run"
    elif _digests(_arms(inputs, settings)) != _digests(saved.arms):
        yield "the skill has changed"
    if inputs.suite.cases != saved.suite.cases:
        yield "the cases have changed"


def _digests(arms: Sequence[Arm]) -> list[list[str]]:
    return [[skill.digest for skill in arm.skills] for arm in arms]


def _arms(inputs: Inputs, settings: Settings) -> tuple[Arm, ...]:
    own = list(map(_installed, inputs.sources, inputs.skills))
    if inputs.mode == "compare":
        return Arm("A", own[0], "old"), Arm("B", own[1], "new")
    others = tuple(_installed(*each) for each in inputs.alongside.items())
    with_skill = Arm("A", own[0], "with the skill", others)
    if inputs.mode != "baseline":
        return (with_skill,)
    placebo = next(
        (_installed("a placebo", skill) for skill in inputs.skills_of(1, settings)), None
    )
    return with_skill, Arm("B", placebo, "with a placebo" if placebo else "without")


def _installed(source: str, skill: Skill) -> InstalledSkill:
    return InstalledSkill(skill.name, source, skill.digest, profile_of(skill.document), skill.notes)


def _rubrics(settings: Settings, kinds: Sequence[str]) -> dict[str, Rubric]:
    return {kind: load_rubric(kind, getattr(settings, f"{kind}_rubric", "")) for kind in kinds}


def _refuse_to_overwrite(path: Path) -> None:
    if path.is_file():
        raise InputError("is a file", file=path, fix="name a folder as the run folder")
    for name in ("trials.jsonl", "judgments.jsonl", "cost.json", "verdict.json", "verdict.md"):
        if (path / name).exists():
            raise InputError(f"holds {name} but no {MANIFEST}", file=path, fix="use a new folder")


def _refuse_contradictions(manifest: Manifest) -> None:
    settings = manifest.settings
    if (settings.backend in ADAPTERS) != (manifest.mode == "bench"):
        raise InputError(
            f"`{settings.backend}` is an adapter, not a backend",
            fix="run a skill.json with `bench`",
        )
    if manifest.metric in ("quality", "improvement") and not manifest.judges:
        raise InputError(
            f"--metric {manifest.metric} needs the judge that "
            f"--perspective {settings.perspective} skips",
            fix="leave out one of the two",
        )
    if not manifest.cases:
        raise NothingToRun(
            f"has no case to run. In the first, {manifest.why_left_out(manifest.suite.cases[0])}",
            file=manifest.suite.source,
            fix="change that setting, or the cases",
        )
    quality, practices = (set(manifest.rubrics[kind].names) for kind in _RUBRIC_KINDS)
    if shared := quality & practices:
        raise InputError(
            f"`{min(shared)}` is a dimension of both rubrics",
            file=settings.quality_rubric or settings.practices_rubric,
            fix="rename it in one of them",
        )
