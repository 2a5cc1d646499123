"""Every skill below some paths, each on its own suite. One that is broken stops no other."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from skillverdict.analysis.caveats import not_run
from skillverdict.backends.registry import NoBackendError
from skillverdict.core.batch import SUMMARY_FILE, Batch, Member
from skillverdict.core.clock import now
from skillverdict.core.codec import digest
from skillverdict.core.config import Choices
from skillverdict.core.errors import InputError
from skillverdict.core.layout import SUITE_FILES, is_named_like
from skillverdict.core.results import Result
from skillverdict.core.run_folder import BATCH_FILE, RunFolder
from skillverdict.core.storage import read_record, write_record
from skillverdict.core.text import count, slug
from skillverdict.skills.find import files_below, find_skills
from skillverdict.skills.load import load_skill, load_versions
from skillverdict.stages.estimate import estimate
from skillverdict.stages.prepare import Inputs, NothingToRun, plan
from skillverdict.stages.verdict import RunResult
from skillverdict.suites.discover import Found, common_root, discover_suites
from skillverdict.suites.load import load_suite

DEFAULT_RUNS = 5


@dataclass(frozen=True)
class PlannedBatch:
    path: Path
    batch: Batch
    runs: list[tuple[RunFolder, Inputs | None]]  # one for each member that is ready, in order

    def save(self) -> None:
        write_record(self.path / BATCH_FILE, self.batch)

    def estimated(self) -> Batch:
        runs = {run.path.name: run for run, _ in self.runs}
        members = (
            self._held_to_strict(replace(each, plan=estimate(runs[each.folder])), runs[each.folder])
            if each.folder
            else each
            for each in self.batch.skills
        )
        return replace(self.batch, skills=tuple(members))

    def concluded(self, results: Sequence[RunResult]) -> Batch:
        done = {
            run.path.name: (run, result)
            for (run, _), result in zip(self.runs, results, strict=True)
            if isinstance(result, Result)
        }
        members = list(self.batch.skills)
        for position, member in enumerate(members):
            if member.folder:
                run, result = done[member.folder]
                judged = replace(member, status=Member.of(result).status, result=result)
                members[position] = self._held_to_strict(judged, run)
        summary = replace(self.batch, skills=tuple(members))
        write_record(self.path / SUMMARY_FILE, summary)
        return summary

    def _held_to_strict(self, member: Member, run: RunFolder) -> Member:
        if not self.batch.strict or member.status in ("failed", "not measured"):
            return member
        gaps = [*not_run(run.manifest), *(_unscored(member.result) if member.result else ())]
        return replace(member, status="failed", reason=f"--strict: {gaps[0]}") if gaps else member


def plan_batch(
    paths: Sequence[Path],
    path: Path,
    choices: Choices,
    *,
    require_evals: bool,
    strict: bool,
    reports: Sequence[Path] = (),
) -> PlannedBatch:
    """Writes nothing."""
    skills = find_skills(list(paths))
    if not skills:
        raise InputError(
            "no SKILL.md was found",
            file=", ".join(map(str, paths)),
            fix="name a folder that holds skills",
        )
    choices = {"fail_on": "not-passed"} | choices
    found = {skill: discover_suites(skill) for skill in skills}
    members: list[Member] = []
    runs: list[tuple[RunFolder, Inputs | None]] = []
    for skill, name in zip(skills, folder_names(skills), strict=True):
        if not found[skill].suites:
            members.append(_without_suite(skill, found[skill], required=require_evals or strict))
            continue
        member = Member(name, str(skill), "ready", suite=str(found[skill].suites[0]))
        try:
            inputs = _inputs(skill, found[skill], paths, reports)
            runs.append((plan(path / name, inputs, choices), inputs))
            members.append(replace(member, folder=name))
        except NoBackendError:
            raise
        except NothingToRun as error:
            members.append(
                replace(member, status="failed" if strict else "skipped", reason=str(error))
            )
        except (InputError, OSError) as error:
            members.append(replace(member, status="broken", reason=str(error)))
    model = runs[0][0].manifest.settings.model if runs else ""
    notes = tuple(_unused_files(paths, list(found.values())))
    return PlannedBatch(path, Batch(now(), str(path), model, strict, tuple(members), notes), runs)


def saved_batch(path: Path, choices: Choices, *, strict: bool) -> PlannedBatch:
    batch = read_record(path / BATCH_FILE, Batch)
    batch = replace(batch, strict=batch.strict or strict)
    folders = (member.folder for member in batch.skills if member.folder)
    return PlannedBatch(path, batch, [(plan(path / name, None, choices), None) for name in folders])


def _inputs(skill: Path, found: Found, paths: Sequence[Path], reports: Sequence[Path]) -> Inputs:
    file, *others = found.suites
    named = [path.resolve() for path in paths if file.resolve().is_relative_to(path.resolve())]
    root = min([common_root(skill, file), *named], key=lambda folder: len(folder.parts))
    suite = load_suite(file, skill, root)
    notes = (
        f"{other} is a suite too, but only the first is run; --prompts runs any."
        for other in others
    )
    suite = replace(suite, notes=(*suite.notes, *notes), runs=suite.runs or DEFAULT_RUNS)
    return Inputs((str(skill),), load_versions([skill], [*found.suites, *reports]), suite)


def _without_suite(skill: Path, found: Found, *, required: bool) -> Member:
    reason = "no suite was found"
    try:
        load_skill(skill)
    except InputError as error:
        reason += f", and the skill is broken: {error}"
    places = tuple(map(str, found.looked_in))
    return Member(
        skill.resolve().name,
        str(skill),
        "failed" if required else "skipped",
        reason,
        looked_in=places,
    )


def _unscored(result: Result) -> Iterator[str]:
    for case in result.prompts:
        if case.lead is None:
            yield f"case {case.id} has no result."
        if any(check.scored and None in check.pass_rate.values() for check in case.checks):
            yield f"a check of case {case.id} could not be run."


def folder_names(skills: Sequence[Path]) -> list[str]:
    names = [slug(skill.resolve().name) for skill in skills]
    times = Counter(name.lower() for name in names)
    return [
        name if times[name.lower()] == 1 else f"{name}-{digest(str(skill.resolve()))[:6]}"
        for name, skill in zip(names, skills, strict=True)
    ]


def _unused_files(paths: Sequence[Path], found: Sequence[Found]) -> Iterator[str]:
    """No suite goes unmentioned."""
    for file in (file for each in found for file in each.trigger_sets):
        try:
            yield (
                f"{file} is a trigger set of "
                f"{count(len(load_suite(file).cases), 'prompt')}, for `triggers`."
            )
        except InputError as error:
            yield str(error)
    claimed = {file.resolve() for each in found for file in (*each.suites, *each.trigger_sets)}
    for file in (file for path in paths for file in files_below(path)):
        is_case = file.name == "case.yaml" or (
            file.name == "prompt.md" and (file.parent / "graders").is_dir()
        )
        looks_like_one = is_case or (
            is_named_like(file, SUITE_FILES) and ".github" not in file.parts
        )
        if looks_like_one and claimed.isdisjoint([file.resolve(), *file.resolve().parents]):
            yield f"{file} belongs to no skill that was found; --baseline and --prompts can run it."
