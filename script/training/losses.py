"""What training makes small."""

import random

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.nn.utils.rnn import pad_sequence

from assistant.audio.sound import RATE, Samples
from assistant.hearing.moonshine.weights import START
from assistant.words.numbers import is_number
from script.training.examples import Example
from script.training.network import Network
from script.training.recipe import Stage
from script.training.tokens import Speller

LIKENESS = 3.0
"""The weight, for each frame, of making the encoder hear the radio clip as the stock one hears the clean clip."""
MASKED_WORDS, SPOTTING, SPOTTING_ALONE = 0.3, 4.0, 16.0
"""Words under a mask count for less, since to insist on them teaches guessing."""
_LEAD_INS = {
    "par": (
        "", "we have", "we have a", "has", "is", "engine six", "ladder two has", "command we've got", "i need a",
        "all units stand by for a", "give me a", "do you have", "we're", "negative", "one four",
    ),
    "mayday": ("", "", "mayday", "mayday", "mayday mayday", "command", "we have a", "engine one"),
    "down": ("firefighter", "member", "we have a man", "we have a firefighter"),
}  # fmt: skip


def _stacked(sounds: list[Samples], length: int) -> Tensor:
    return torch.from_numpy(np.stack([np.pad(sound, (0, length))[:length] for sound in sounds]))


def _decoy(text: str, rng: random.Random) -> str:
    """The first few words that were said, if any, and then a phrase that was not."""
    word = rng.choices(list(_LEAD_INS), [6, 3, 1])[0]
    said = text.replace(",", "").split()[: rng.choice([0, 0, 1, 2, 3, 5])]
    return "" if word in text else " ".join([*said, rng.choice(_LEAD_INS[word]), word])


class Losses:
    def __init__(self, network: Network, stock: Network, speller: Speller, stage: Stage) -> None:
        self._network, self._stock, self._speller, self._stage = network, stock, speller, stage
        self._projection = network.base["decoder.proj_out"][:, speller.tokens].contiguous()

    def _targets(self, text: str, example: Example, decoy: bool) -> list[tuple[int, float]]:
        """Each token with its weight. A decoy's last word has a negative one, and its other words none."""
        spelt = self._speller.spell(text)
        if decoy:
            last = max(len(spelt) - 1 - len(self._speller.spell(text.rpartition(" ")[2])[:-1]), 0)
            return [(token, -self._stage.decoys * (at == last and bool(text))) for at, (token, _) in enumerate(spelt)]
        trust = MASKED_WORDS if example.masked else 1.0
        return [(token, trust * (self._stage.numbers if is_number(word) else 1)) for token, word in spelt]

    def _words(self, memory: Tensor, batch: list[Example], rng: random.Random) -> tuple[Tensor, Tensor]:
        rows = []
        for example in batch:
            rows.append(self._targets(example.text, example, False))
            if self._stage.decoys:
                rows.append(self._targets(_decoy(example.text, rng), example, True))
        given = pad_sequence([torch.tensor([START, *(token for token, _ in row[:-1])]) for row in rows], True)
        wanted = pad_sequence([torch.tensor([self._speller.columns[token] for token, _ in row]) for row in rows], True)
        weights = pad_sequence([torch.tensor([float(weight) for _, weight in row]) for row in rows], True)
        scores = self._network.decode(memory, given)[weights != 0].to(self._network.precision) @ self._projection
        surprise = functional.cross_entropy(scores.float(), wanted[weights != 0], reduction="none")
        weights = weights[weights != 0]
        refusal = -torch.log1p(-torch.exp(-surprise).clamp(max=0.999))
        return surprise @ weights.relu(), refusal @ (-weights).relu()

    def __call__(self, batch: list[Example], rng: random.Random) -> Tensor:
        """For the words, the decoys, likeness to the clean clip, and spotting a distress call."""
        step = RATE // 8  # few distinct shapes keep the matrix library's cache useful
        length = -(-max(len(example.heard) for example in batch) // step) * step
        memory = self._network.encode(_stacked([example.heard for example in batch], length))
        clean = self._stock.encode(_stacked([example.clean for example in batch], length))
        unlike = (memory - clean).square().mean(2).sum()
        calls = torch.tensor([float(example.is_a_call) for example in batch])
        spotting = functional.binary_cross_entropy_with_logits(self._network.spot(memory), calls, reduction="sum")
        if self._stage.only_spotting:
            return torch.stack([LIKENESS * unlike, SPOTTING_ALONE * spotting]) / 12
        return torch.stack([*self._words(memory, batch, rng), LIKENESS * unlike, SPOTTING * spotting]) / 12
