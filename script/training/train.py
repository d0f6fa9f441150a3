"""Adapt Moonshine to radio speech: python -m script.training.train MODEL WORK.

MODEL is the folder of the stock model. WORK keeps the clips, a checkpoint from which a second run goes on, and the
result, adapter.npz. docs/training.md says what it needs.
"""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.nn.utils.rnn import pad_sequence

from assistant.audio.sound import RATE, Samples
from assistant.hearing.moonshine.weights import END, START, read_pieces, read_weights
from script.training.examples import BATCHES_AT_ONCE, Example, Examples
from script.training.network import Network, new_changes
from script.training.tokens import Speller

STEPS, WARM_UP, AVERAGING = 2000, 40, 0.99
RATES = {":up": 2e-3, ":down": 8e-4, ":shift": 2e-4, "spotter:": 3e-3}
LIKENESS = 3.0
"""The weight, for each frame, of making the encoder hear the radio clip as the stock one hears the clean clip."""
MASKED_WORDS, SPOTTING = 0.3, 4.0
"""Words under a mask count for less, since to insist on them teaches guessing."""


def transcribe(stock: Network, pieces: list[str], speech: Samples) -> str:
    memory, tokens = stock.encode(torch.from_numpy(speech)[None]), [START]
    while len(tokens) < 40:
        hidden = stock.decode(memory, torch.tensor([tokens]))[0, -1].to(stock.precision)
        if (token := int((hidden @ stock.base["decoder.proj_out"]).argmax())) == END:
            break
        tokens.append(token)
    return "".join(pieces[token] for token in tokens[1:])


def _stacked(sounds: list[Samples], length: int) -> Tensor:
    return torch.from_numpy(np.stack([np.pad(sound, (0, length))[:length] for sound in sounds]))


def losses(network: Network, stock: Network, speller: Speller, projection: Tensor, batch: list[Example]) -> Tensor:
    """For the words, for likeness to the clean clip, and for spotting a mayday."""
    step = RATE // 8  # few distinct shapes keep the matrix library's cache useful
    length = -(-max(len(example.heard) for example in batch) // step) * step
    spelt = [speller.spell(example.text) for example in batch]
    given = pad_sequence([torch.tensor([START, *tokens[:-1]]) for tokens in spelt], batch_first=True)
    wanted = pad_sequence([torch.tensor([speller.columns[token] for token in tokens]) for tokens in spelt], True, -1)
    memory = network.encode(_stacked([example.heard for example in batch], length))
    scores = network.decode(memory, given)[wanted >= 0].to(network.precision) @ projection
    trust = torch.tensor([MASKED_WORDS if example.masked else 1.0 for example in batch])
    words = functional.cross_entropy(scores.float(), wanted[wanted >= 0], reduction="none")
    unlike = (memory - stock.encode(_stacked([example.clean for example in batch], length))).square().mean(2)
    maydays = torch.tensor([float("mayday" in example.text) for example in batch])
    spotting = functional.binary_cross_entropy_with_logits(network.spot(memory), maydays, reduction="sum")
    return torch.stack([words @ trust[:, None].expand_as(wanted)[wanted >= 0], unlike.sum(), spotting]) / 12


def main(model: Path, work: Path) -> None:
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    precision = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32
    weights, speller = read_weights(model), Speller(read_pieces(model))
    stock, network = Network(weights, {}, precision), Network(weights, new_changes(weights), precision)
    changes, projection = network.changes, network.base["decoder.proj_out"][:, speller.tokens].contiguous()
    groups = [{"params": [changes[name] for name in changes if part in name], "lr": RATES[part]} for part in RATES]
    optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.05, fused=True)
    average, step = {name: value.detach().clone() for name, value in changes.items()}, 0
    if (checkpoint := work / "checkpoint.pt").exists():
        step, average, latest, moments = torch.load(checkpoint)
        optimiser.load_state_dict(moments)
        for name, value in latest.items():
            changes[name].data = value.data
    examples = Examples(work / "corpus", partial(transcribe, stock, speller.pieces))
    while step < STEPS:
        began, seen = time.process_time(), []
        for batch in examples.batches(step, step / STEPS):
            step += 1
            for group, rate in zip(optimiser.param_groups, RATES.values(), strict=True):
                group["lr"] = rate * min(step / WARM_UP, 1.03 - step / STEPS)
            parts = losses(network, stock, speller, projection, batch)
            optimiser.zero_grad()
            (parts @ torch.tensor([1, LIKENESS, SPOTTING])).backward()
            torch.nn.utils.clip_grad_norm_(changes.values(), 10)
            optimiser.step()
            for name, value in changes.items():
                average[name].lerp_(value.detach(), max(1 - AVERAGING, 5 / (step + 4)))
            seen.append(parts.tolist())
        torch.save((step, average, changes, optimiser.state_dict()), work / "checkpoint.part")
        (work / "checkpoint.part").replace(checkpoint)
        np.savez_compressed(work / "adapter.npz", **{name: value.half().numpy() for name, value in average.items()})
        pace = (time.process_time() - began) / BATCHES_AT_ONCE
        print(f"step {step}: losses {np.mean(seen, 0).round(2)}, {pace:.1f} s a step", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
