"""The narrow interface behind which every recogniser stands."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from assistant.audio.sound import Samples
from assistant.errors import InputError
from assistant.grammar.lexicon import Grammar
from assistant.native import explain_import

ENGINES = ("moonshine", "vosk")
Checkpoint = Callable[[], None]
"""Called often while an engine works. It raises to abandon the work."""


def carry_on() -> None:
    """The checkpoint of work that is always wanted."""


@dataclass(frozen=True)
class Reading:
    """One thing that may have been said."""

    text: str
    score: float
    """For ranking, in nats. Only differences between readings of the same audio mean anything."""
    fit: float = 0.0
    """The log-probability of the words with no grammar to favour them. Zero if the engine cannot tell."""
    word_fits: tuple[float, ...] = ()
    """The share of `fit` that falls to each word. Empty if the engine cannot tell."""

    @property
    def fit_per_word(self) -> float:
        return self.fit / (len(self.text.split()) + 1)


class Engine(Protocol):
    def read(self, samples: Samples, grammar: Grammar, checkpoint: Checkpoint = carry_on) -> list[Reading]:
        """The likeliest readings of a few seconds of speech, best first, close rivals included."""


@dataclass(frozen=True)
class EngineChoice:
    name: str = "moonshine"
    model: Path | None = None

    def __post_init__(self) -> None:
        if self.name not in ENGINES:
            raise InputError(f"There is no engine named '{self.name}'. Give --engine one of: {', '.join(ENGINES)}.")

    def load(self) -> Engine:
        try:
            if self.name == "vosk":
                from assistant.hearing.vosk_engine import VoskEngine

                return VoskEngine(self.model)
            from assistant.hearing.moonshine.search import MoonshineEngine

            return MoonshineEngine(self.model)
        except ImportError as error:
            raise InputError(explain_import(error)) from error
