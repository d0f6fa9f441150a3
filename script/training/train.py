"""Adapt Moonshine tiny to radio speech.

python -m script.training.train CORPUS OUT.npz STEPS [START.npz]. Needs torch and pycodec2.
"""

import multiprocessing
import random
import re
import sys
import time
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import soundfile
import torch

from assistant.hearing.moonshine.front import prepare, writable
from assistant.hearing.moonshine.weights import END, START, model_folder, read_pieces, read_weights
from assistant.simulation.noise import NOISES, noise
from assistant.words.numbers import is_number
from script.corpora.channels import any_channel
from script.training.network import Network

BATCH, RATE_OF_LEARNING, WARM_UP, AVERAGING = 10, 3e-3, 30, 0.99
REPEATS = {"kokoro": 4, "piper": 2}
"""The more natural voices are slow to make, so each of their clips is used more often."""

PIECES = read_pieces(model_folder())
TOKENS = writable(PIECES)
IDS = {PIECES[token]: token for token in TOKENS}
COLUMNS = {token: column for column, token in enumerate(TOKENS)}


@cache
def spell(word: str) -> list[int]:
    """Byte-pair encoding: the tokens are numbered in the order of their merges."""
    parts = list(" " + word)
    while pairs := [(IDS[a + b], at) for at, (a, b) in enumerate(pairwise(parts)) if a + b in IDS]:
        at = min(pairs)[1]
        parts[at : at + 2] = [parts[at] + parts[at + 1]]
    return [IDS[part] for part in parts]


def target(text: str) -> list[int]:
    words = re.findall(r"[a-z']+|,", text)
    tokens = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if word != ",":
            tokens += spell(word)
        elif is_number(before) and is_number(after):
            tokens.append(IDS[","])
    return [*tokens, END]


def batches(corpus: Path, rng: np.random.Generator) -> Iterator[list[tuple[np.ndarray, list[int]]]]:
    """Clips of like length, each through a new channel. The folder is listed afresh, so it may still be growing."""
    while True:
        labels = [(path, *path.read_text().split("\n")) for path in sorted(corpus.glob("*.txt")) if path.stat().st_size]
        weights = [REPEATS.get(name.split(":")[0], 1) for _, name, _ in labels]
        clips = []
        for path, _, text in random.choices(labels, weights, k=BATCH * 40):
            speech = soundfile.read(path.with_suffix(".flac"), dtype="float32")[0]
            if rng.random() < 0.015:
                speech, text = noise(str(rng.choice(list(NOISES))), len(speech), rng).astype(np.float32), ""
            clips.append((prepare(any_channel(speech, rng)), target(text)))
        clips.sort(key=lambda clip: len(clip[0]))
        for start in rng.permutation(range(0, len(clips), BATCH)):
            yield clips[start : start + BATCH]


def in_background(corpus: Path, seed: int) -> Iterator[list[tuple[np.ndarray, list[int]]]]:
    """Simulate the radios on another core."""
    ready = multiprocessing.Queue(80)
    multiprocessing.Process(
        target=lambda: [ready.put(batch) for batch in batches(corpus, np.random.default_rng(seed))], daemon=True
    ).start()
    return iter(ready.get, None)


def summed_loss(network: Network, projection: torch.Tensor, batch: list[tuple[np.ndarray, list[int]]]) -> torch.Tensor:
    pad = torch.nn.utils.rnn.pad_sequence
    audio = pad([torch.from_numpy(samples) for samples, _ in batch], batch_first=True)
    given = pad([torch.tensor([START, *tokens[:-1]]) for _, tokens in batch], batch_first=True)
    wanted = pad(
        [torch.tensor([COLUMNS[token] for token in tokens]) for _, tokens in batch], batch_first=True, padding_value=-1
    )
    hidden = network.decode(network.encode(audio), given)[wanted >= 0]
    return torch.nn.functional.cross_entropy(hidden @ projection, wanted[wanted >= 0], reduction="sum")


def main(corpus: Path, out: Path, steps: int, start: Path | None) -> None:
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    random.seed(steps)
    network = Network(read_weights(model_folder()))
    for name, value in np.load(start).items() if start else ():
        network.changes[name].data = torch.from_numpy(value).float()
    projection = network.base["decoder.proj_out"][:, TOKENS].contiguous()
    groups = [
        {
            "params": [value for name, value in network.changes.items() if name.endswith(part)],
            "lr": RATE_OF_LEARNING * share,
        }
        for part, share in ((":up", 1), (":down", 0.4), (":shift", 0.1))
    ]
    optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimiser, lambda step: min((step + 1) / WARM_UP, 1.05 - step / steps))
    average = {name: value.detach().clone() for name, value in network.changes.items()}
    began, losses = time.time(), []
    for step, batch in zip(range(1, steps + 1), in_background(corpus, steps), strict=False):
        loss = summed_loss(network, projection, batch) / BATCH
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.changes.values(), 5)
        optimiser.step()
        schedule.step()
        for name, value in network.changes.items():
            average[name].lerp_(value.detach(), max(1 - AVERAGING, 5 / (step + 4)))
        losses.append(loss.item())
        if step % 40 == 0 or step == steps:
            print(f"step {step}: {np.mean(losses[-40:]):.2f} nats a clip, {time.time() - began:.0f} s", flush=True)
            network.save(out, average)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), Path(sys.argv[4]) if sys.argv[4:] else None)
