"""What a model is told when it writes prompts for a skill."""

from skillverdict.graders.judge import TEXT, JudgePrompt, fence
from skillverdict.records.questions import strict_object
from skillverdict.skills.skill import SKILL_FILE, Skill
from skillverdict.support.basics.text import clip

_MAX_SKILL_CHARS = 30_000

_ROLE = (
    "You write test prompts for an agent skill. Each is a message that a real user might send: "
    "concrete, complete without attachments, and unlike the others in subject, length and tone. "
    "Users do not know that the skill exists, so never name it or borrow its sentences."
)
_CATEGORIES = {
    "positive": "requests that the skill is meant for, spread over all the occasions it lists",
    "description": "requests that need the skill, but use none of its description's key words",
    "negative": "near misses: requests in the skill's vocabulary or in a neighbouring field, "
    "for which its author would clearly not want it loaded. No unrelated small talk",
    "quality": "demanding tasks that can be answered in text, where knowing the skill should make "
    "for a better answer than general knowledge. Give no part of the answer away",
}


def writing_prompt(category: str, skill: Skill, wanted: int) -> JudgePrompt:
    return JudgePrompt(
        f"{_ROLE}\n\nWrite exactly {wanted} {category} prompts: {_CATEGORIES[category]}.",
        fence(SKILL_FILE, clip(skill.document.text, _MAX_SKILL_CHARS)),
        strict_object({"prompts": {"type": "array", "items": TEXT}}),
    )
