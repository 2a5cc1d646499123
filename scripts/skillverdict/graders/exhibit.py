"""A trial as a judge sees it."""

from skillverdict.core.text import clip
from skillverdict.core.trace import Trace, events_of, final_answer

MAX_ANSWER_CHARS = 100_000
MAX_FILES_CHARS = 60_000


def exhibit(trace: Trace) -> str:
    parts = [clip(final_answer(trace), MAX_ANSWER_CHARS) or "(no answer was given)"]
    written = events_of(trace, "file.written")
    for file in written:
        content = "(not text)" if file.content is None else file.content
        share = max(MAX_FILES_CHARS // len(written), 200)
        parts.append(f"[File written: {file.path}]\n{clip(content, share)}")
    return "\n\n".join(parts)
