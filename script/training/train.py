"""Adapt Moonshine to radio speech: python -m script.training.train MODEL WORK.

MODEL is the folder of the stock model. WORK keeps the clips, a checkpoint from which a second run goes on, each
stage's result, and the two files to ship. docs/training.md says what it needs.
"""

import random
import shutil
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import torch

from assistant.audio.sound import Samples
from assistant.hearing.moonshine.weights import END, START, read_pieces, read_weights
from script.training.examples import BATCHES_AT_ONCE, Examples
from script.training.losses import Losses
from script.training.network import Network, new_changes
from script.training.recipe import STAGES, WORDS_FROM
from script.training.tokens import Speller

WARM_UP, AVERAGING = 40, 0.99
RATES = {":up": 2e-3, ":down": 8e-4, ":shift": 2e-4, "spotter:": 3e-3}


def transcribe(stock: Network, pieces: list[str], speech: Samples) -> str:
    memory, tokens = stock.encode(torch.from_numpy(speech)[None]), [START]
    while len(tokens) < 40:
        hidden = stock.decode(memory, torch.tensor([tokens]))[0, -1].to(stock.precision)
        if (token := int((hidden @ stock.base["decoder.proj_out"]).argmax())) == END:
            break
        tokens.append(token)
    return "".join(pieces[token] for token in tokens[1:])


def train(model: Path, work: Path, index: int) -> None:
    torch.manual_seed(0)
    precision = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32
    stage, weights, speller = STAGES[index], read_weights(model), Speller(read_pieces(model))
    changes = new_changes(weights)
    if index:
        with np.load(work / f"stage{index}.npz") as before:
            changes = {name: torch.from_numpy(before[name]).float().requires_grad_() for name in changes}
    stock = Network(weights, {}, precision)
    losses = Losses(Network(weights, changes, precision), stock, speller, stage)
    groups = [{"params": [changes[name] for name in changes if part in name], "lr": RATES[part]} for part in RATES]
    optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.05, fused=True)
    average, step = {name: value.detach().clone() for name, value in changes.items()}, 0
    if (checkpoint := work / f"stage{index + 1}.pt").exists():
        step, average, latest, moments = torch.load(checkpoint)
        optimiser.load_state_dict(moments)
        for name, value in latest.items():
            changes[name].data = value.data
    examples = Examples(work / "corpus", stage, partial(transcribe, stock, speller.pieces))
    while step < stage.steps:
        began, seen, seed = time.process_time(), [], step + sum(done.steps for done in STAGES[:index])
        rng = random.Random(seed)
        for batch in examples.batches(seed, step / stage.steps if stage.new_clips else 1):
            step += 1
            for group, rate in zip(optimiser.param_groups, RATES.values(), strict=True):
                group["lr"] = stage.pace * rate * min(step / WARM_UP, 1.03 - stage.fade * step / stage.steps)
            parts = losses(batch, rng)
            optimiser.zero_grad()
            parts.sum().backward()
            torch.nn.utils.clip_grad_norm_(changes.values(), 10)
            optimiser.step()
            for name, value in changes.items():
                average[name].lerp_(value.detach(), max(1 - AVERAGING, 5 / (step + 4)))
            seen.append(parts.tolist())
        torch.save((step, average, changes, optimiser.state_dict()), work / "checkpoint.part")
        (work / "checkpoint.part").replace(checkpoint)
        pace = (time.process_time() - began) / BATCHES_AT_ONCE
        print(f"stage {index + 1}, step {step}: losses {np.mean(seen, 0).round(2)}, {pace:.1f} s a step", flush=True)
    halved = {name: value.half().numpy() for name, value in average.items()}
    np.savez_compressed(checkpoint.with_suffix(".npz"), **halved)


def main(model: Path, work: Path) -> None:
    torch.set_flush_denormal(True)
    for index in range(len(STAGES)):
        if not (work / f"stage{index + 1}.npz").exists():
            train(model, work, index)
    shutil.copy(work / f"stage{WORDS_FROM}.npz", work / "base_adapter.npz")
    with np.load(work / f"stage{len(STAGES)}.npz") as last:
        np.savez_compressed(work / "base_spotter.npz", **{k: last[k] for k in last if not k.startswith("decoder")})


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
