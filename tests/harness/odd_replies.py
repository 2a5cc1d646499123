"""Replies that end in unusual ways, or that another model gives."""

from dataclasses import dataclass

from tests.harness.model_server import Say


@dataclass(frozen=True)
class Refuse(Say):
    """The provider's classifier stops the reply after this text."""

    def altered(self, message):
        if "choices" in message:
            message["choices"][0]["finish_reason"] = "content_filter"
        elif "output" in message:
            message |= {"status": "incomplete", "incomplete_details": {"reason": "content_filter"}}
        else:
            message["stop_reason"] = "refusal"
        return message


@dataclass(frozen=True)
class SayAs(Say):
    model: str = "claude-opus-4-8"

    def altered(self, message):
        return message | {"model": self.model, "headers": {"openai-model": self.model}}


@dataclass(frozen=True)
class Think(Say):
    """Only thinking, as Anthropic's API sends it."""

    def altered(self, message):
        return message | {
            "content": [{"type": "thinking", "thinking": self.text, "signature": "s"}]
        }
