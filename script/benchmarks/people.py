"""Real people, never trained or tuned on, through simulated radios: python -m script.benchmarks.people.

RADIOPAR_SOURCES is as for training.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from rapidfuzz.distance import Levenshtein

from assistant.audio.segment import transmissions
from assistant.audio.sound import Samples, silence
from assistant.grammar.lexicon import Grammar
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import understand
from assistant.hearing.pool import read_all
from assistant.messages.hearing import Hearing
from assistant.roster.callsign import key_of
from assistant.understanding.typed import interpret_typed
from script.corpora import held_out
from script.corpora.channels import through

Radio = Callable[[str, Samples, np.random.Generator], Samples]
CHANNELS, SENTENCES, CALL_SIGNS = ("analog", "p25"), 80, 150
GRAMMAR = Grammar(held_out.BY_NUMBER)


def heard_in(sound: Samples) -> Iterator[Hearing]:
    for pair in read_all(transmissions([silence(0.3), sound, silence(0.3)]), EngineChoice(), GRAMMAR):
        yield understand(*pair, GRAMMAR)


def transcript(sound: Samples) -> str:
    return " ".join(hearing.text for hearing in heard_in(sound))


def word_errors(clips: Iterable[held_out.Clip], channel: str, radio: Radio) -> float:
    errors = total = 0
    for index, clip in enumerate(clips):
        got = transcript(radio(channel, clip.speech, np.random.default_rng(index)))
        truth, words = (key_of(re.findall(r"\w+", text.lower().replace("'", ""))) for text in (clip.text, got))
        errors, total = errors + Levenshtein.distance(truth, words), total + len(truth)
    return errors / total


def call_signs(channel: str, radio: Radio) -> Counter[str]:
    tally = Counter[str]()
    for index, clip in enumerate(held_out.call_signs("report", CALL_SIGNS)):
        heard = heard_in(radio(channel, clip.speech, np.random.default_rng(index)))
        sure = {hearing.message.unit for hearing in heard if hearing.verdict == "sure"} - {None}
        tally[
            "unsure" if not sure else "right" if sure == {interpret_typed(clip.text, GRAMMAR)[0].unit} else "wrong"
        ] += 1
    return tally


def main(radio: Radio) -> None:
    """A `radio` of your own, such as a real vocoder, can replace the simulated one."""
    for channel in CHANNELS:
        for name, clips in (("read", held_out.sentences("report", SENTENCES)), ("frightened", held_out.frightened())):
            print(f"{channel}, {name}: {word_errors(clips, channel, radio):.1%} word errors")
        print(f"{channel}, call signs: {dict(call_signs(channel, radio))}", flush=True)


if __name__ == "__main__":
    main(through)
