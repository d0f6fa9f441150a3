"""Run the adapted Moonshine model, one token at a time."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from assistant.audio.sound import Samples
from assistant.hearing.moonshine import front, graphs, models, weights
from assistant.hearing.moonshine.weights import END, HEADS, ROTARY_WIDTH, START


def _rotation(positions: np.ndarray, head_width: int) -> dict[str, np.ndarray]:
    angles = np.zeros((len(positions), 1, head_width), np.float32)
    speeds = np.repeat(10000.0 ** (-np.arange(0, ROTARY_WIDTH, 2) / ROTARY_WIDTH), 2)
    angles[:, 0, :ROTARY_WIDTH] = positions[:, None] * speeds
    return {"cos": np.cos(angles), "sin": np.sin(angles)}


SPOTTER = Path(__file__).with_name("base_spotter.npz")


def _encode(encoder: Any, size: weights.Size, samples: Samples) -> list[np.ndarray]:
    audio = front.prepare(samples)
    frames = len(audio)
    for width, stride in ((127, 64), (7, 3), (3, 2)):
        frames = (frames - width) // stride + 1
    return list(encoder.run(None, {"audio": audio[None, None], **_rotation(np.arange(frames), size.head_width)}))


def _spot(features: np.ndarray, spotter: weights.Weights) -> float:
    """The log-odds that "mayday" is said, from the encoder alone."""
    frames = np.maximum(features @ spotter["frame"], 0)
    windows = sliding_window_view(frames, spotter["word"].shape[1], axis=0)
    return float(np.einsum("tcw,cw->t", windows, spotter["word"]).max() + spotter["bias"][0])


class Network:
    """Tokens are numbered by their place in `pieces`; the piece at `end` closes the text."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder = models.model_folder(folder)
        values, pieces = weights.read_weights(folder), weights.read_pieces(folder)
        self.size = weights.size_of(values)
        self.spotter = weights.adapt(values, self.size.adapter)
        tokens = front.writable(pieces)
        self.pieces = [pieces[token] for token in tokens]
        self.end, self.start = tokens.index(END), len(tokens)
        self.embeddings = values.pop("decoder.embed_tokens")[[*tokens, START]].astype(np.float16)
        values["decoder.proj_out"] = values["decoder.proj_out"][:, tokens]
        self.encoder, self.decoder = graphs.build_encoder(values, self.size), graphs.build_decoder(values, self.size)

    @cached_property
    def _second_ear(self) -> tuple[Any, weights.Weights]:
        values = weights.read_weights(self._folder, encoder_only=True)
        head = weights.adapt(values, SPOTTER)
        return graphs.build_encoder(values, self.size), head

    def faint_mayday(self, samples: Samples) -> float | None:
        """The encoder for words follows the louder of two voices. This follows "mayday" or "firefighter down"."""
        if self.size != weights.BASE:
            return None
        encoder, head = self._second_ear
        return _spot(_encode(encoder, self.size, samples)[0], head)


class Decoding:
    """The model's state for one piece of audio."""

    def __init__(self, network: Network, samples: Samples) -> None:
        self._network = network
        size = network.size
        features, *memory = _encode(network.encoder, size, samples)
        self.mayday = _spot(features, network.spotter) if network.spotter else None
        self._memory = {f"memory{slot}": value for slot, value in enumerate(memory)}
        self._past = [np.zeros((1, HEADS, 0, size.head_width), np.float32)] * (2 * size.layers)

    def step(self, tokens: list[int], parents: list[int]) -> tuple[list[list[float]], list[list[int]]]:
        """Extend path `parents[i]` of the last step by `tokens[i]`. Returns each path's best next tokens."""
        feed = {"x": self._network.embeddings[tokens].astype(np.float32), "parents": np.array(parents, np.int64)}
        feed |= _rotation(np.array([self._past[0].shape[2]]), self._network.size.head_width) | self._memory
        feed |= {f"past{slot}": value for slot, value in enumerate(self._past)}
        scores, columns, *self._past = self._network.decoder.run(None, feed)
        return scores.tolist(), columns.tolist()
