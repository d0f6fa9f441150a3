"""The narrow interface behind which every recogniser stands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from assistant.audio.sound import Samples
from assistant.grammar.lexicon import Grammar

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
    model: str = ""
    """Which of the fitted confidences suits it."""
    mayday: float | None = None
    """The log-odds that the sound holds that word, judged apart from the text. None if the engine cannot tell."""
    faint_mayday: float | None = None
    """Likewise, by an ear for it or "firefighter down" under another voice. None if it was not asked."""

    @property
    def spotted(self) -> float | None:
        """By the second spotter where it listened, since it is the better."""
        return self.mayday if self.faint_mayday is None else self.faint_mayday

    @property
    def fit_per_word(self) -> float:
        return self.fit / (len(self.text.split()) + 1)


class Engine(Protocol):
    def read(self, samples: Samples, grammar: Grammar, checkpoint: Checkpoint = carry_on) -> list[Reading]:
        """The likeliest readings of a few seconds of speech, best first, close rivals included."""
