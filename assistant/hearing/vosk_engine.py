"""Vosk as an engine. Its "grammar" is only a bigram model over the listed words, so the parser does the checking."""

import json
import logging
import random
from collections.abc import Iterable
from pathlib import Path

from assistant.audio.sound import RATE, Samples, to_pcm
from assistant.errors import InputError
from assistant.grammar import template
from assistant.grammar.lexicon import Grammar
from assistant.hearing.reading import Checkpoint, Reading, carry_on
from assistant.roster.callsign import words_of
from assistant.words.numbers import TEENS, TENS, UNITS

log = logging.getLogger(__name__)
_SUITABLE = "Use vosk-model-small-en-us-0.15 or vosk-model-en-us-0.22-lgraph"
_ESSENTIAL = (*UNITS, *TEENS, *TENS, "par", "mayday", "missing", "not", "no", "negative", "power", "part")
_ALTERNATIVES, _SAMPLES_A_PHRASE = 10, 12
_UNKNOWN = "[unk]"


class VoskModel:
    """The library, used in the ways that are known not to crash it or reach the network."""

    def __init__(self, folder: Path | None) -> None:
        if folder is None:
            raise InputError(f"The vosk engine needs --model DIR. {_SUITABLE}, unpacked.")
        if not folder.is_dir():
            raise InputError(f"{folder}: no such folder. {_SUITABLE}, unpacked.")
        graph = folder / "graph" if (folder / "graph").is_dir() else folder
        if (graph / "HCLG.fst").exists() or not all((graph / name).exists() for name in ("HCLr.fst", "Gr.fst")):
            raise InputError(
                f"{folder}: this model takes no grammar (it needs graph/HCLr.fst and graph/Gr.fst, "
                f"and no HCLG.fst). {_SUITABLE}."
            )
        try:
            import vosk
        except (ImportError, OSError) as error:
            raise InputError(f"vosk cannot be loaded here ({error}). Use the default engine.") from error
        vosk.SetLogLevel(-2)
        self.folder, self._vosk = folder, vosk
        try:
            self._model = vosk.Model(model_path=str(folder))
        except Exception as error:  # vosk raises nothing narrower
            raise InputError(
                f"{folder}: vosk could not load this model. Unpack it again, to a path of plain ASCII."
            ) from error

    def lacking(self, words: Iterable[str]) -> list[str]:
        return sorted({word for word in words if self._model.vosk_model_find_word(word) < 0})

    def read(self, samples: Samples, phrases: list[str], checkpoint: Checkpoint = carry_on) -> list[Reading]:
        # A new recogniser each time: changing a live one's grammar can abort the process.
        recogniser = self._vosk.KaldiRecognizer(self._model, RATE, json.dumps([*phrases, _UNKNOWN], ensure_ascii=False))
        recogniser.SetMaxAlternatives(_ALTERNATIVES)
        pcm, results = to_pcm(samples), []
        for at in range(0, len(pcm), RATE // 2):
            checkpoint()
            # A pause ends an utterance, and the final result holds only the last.
            if recogniser.AcceptWaveform(pcm[at : at + RATE // 2]):
                results.append(recogniser.Result())
        results.append(recogniser.FinalResult())
        readings = [Reading("", 0.0)]
        for result in results:
            # "unknown" is a word that the parser refuses in a report.
            options = [
                (o["text"].replace(_UNKNOWN, "unknown"), o["confidence"])
                for o in json.loads(result).get("alternatives", [])
            ]
            longer = [
                Reading(f"{so_far.text} {text.strip()}".strip(), so_far.score + score)
                for so_far in readings
                for text, score in options
            ]
            readings = sorted(longer, key=lambda reading: -reading.score)[:_ALTERNATIVES] or readings
        return readings


class VoskEngine:
    def __init__(self, folder: Path | None) -> None:
        self._model = VoskModel(folder)
        self._require(_ESSENTIAL, f"{_SUITABLE}.")
        self._grammar: Grammar | None = None
        self._phrases: list[str] = []

    def read(self, samples: Samples, grammar: Grammar, checkpoint: Checkpoint = carry_on) -> list[Reading]:
        if grammar is not self._grammar:
            spoken = (
                unit.aliases[0] if unit.aliases and self._model.lacking(_letters(name)) else name
                for name, unit in grammar.roster.units.items()
            )
            self._require(
                [*grammar.wake, *(word for name in spoken for word in _letters(name))],
                "Give the unit an alias in words that it has.",
            )
            lacking = set(self._model.lacking(word for word in grammar.vocabulary if word[0].isalpha()))
            log.info("The vosk model lacks these words, which will not be recognised: %s", ", ".join(sorted(lacking)))
            self._phrases = [phrase for phrase in example_phrases(grammar) if lacking.isdisjoint(phrase.split())]
            self._grammar = grammar
        return self._model.read(samples, self._phrases, checkpoint)

    def _require(self, words: Iterable[str], remedy: str) -> None:
        if lacking := self._model.lacking(words):
            raise InputError(f"{self._model.folder}: the model lacks the words {', '.join(lacking)}. {remedy}")


def _letters(name: str) -> list[str]:
    return [word for word in words_of(name) if not word.isdigit()]


def example_phrases(grammar: Grammar) -> list[str]:
    """Every word of the grammar, rivals included, and samples of each phrase from which vosk learns word order."""
    rng = random.Random(0)
    nodes = [
        node for table in (grammar.book.phrases, grammar.book.commands) for nodes in table.values() for node in nodes
    ]
    sayable = [node for node in nodes if template.sayable(node, grammar.rules, {})]
    examples = [
        " ".join(template.sample(node, grammar.rules, rng, {})) for node in sayable for _ in range(_SAMPLES_A_PHRASE)
    ]
    return sorted({*examples, *(word for word in grammar.vocabulary if word[0].isalpha())} - {""})
