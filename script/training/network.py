"""Moonshine in PyTorch, frozen, with trainable low-rank changes."""

import re

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from assistant.hearing.moonshine.weights import HEADS, ROTARY_WIDTH, Weights, size_of

RANKS = {"encoder": 32, "decoder": 4}
"""The encoder learns the channel. The decoder, which holds the model's English, is given little room to change."""
SPOTTER_WIDTH, SPOTTER_FRAMES = 24, 13


def rotate(heads: Tensor) -> Tensor:
    angles = torch.arange(heads.shape[2])[:, None] * 10000 ** (-torch.arange(0, ROTARY_WIDTH, 2) / ROTARY_WIDTH)
    pairs = torch.view_as_complex(heads[..., :ROTARY_WIDTH].float().unflatten(-1, (-1, 2)).contiguous())
    turned = torch.view_as_real(pairs * torch.polar(torch.ones_like(angles), angles)).flatten(-2)
    return torch.cat([turned, heads[..., ROTARY_WIDTH:].float()], -1)


def new_changes(weights: Weights) -> dict[str, Tensor]:
    """An adapter that changes nothing yet, and a spotter for distress calls."""
    changes = {}
    for name, value in weights.items():
        if value.ndim == 1:
            changes[f"{name}:shift"] = torch.zeros(len(value))
        elif ".layers." in name or name in ("encoder.conv2.weight", "encoder.conv3.weight"):
            rank = RANKS["encoder" if re.search(r"^encoder|encoder_attn\.[kv]", name) else "decoder"]
            changes[f"{name}:down"] = torch.randn(len(value), rank) / len(value) ** 0.5
            changes[f"{name}:up"] = torch.zeros(rank, value[0].size)
    changes["spotter:frame"] = torch.randn(size_of(weights).width, SPOTTER_WIDTH) * 0.05
    changes["spotter:word"] = torch.randn(SPOTTER_WIDTH, SPOTTER_FRAMES) * 0.05
    changes["spotter:bias"] = torch.tensor([-3.0])
    return {name: change.requires_grad_() for name, change in changes.items()}


class Network:
    """With no changes, it is the stock model. Matrices are multiplied in `precision`."""

    def __init__(self, weights: Weights, changes: dict[str, Tensor], precision: torch.dtype) -> None:
        self.size, self.changes, self.precision = size_of(weights), changes, precision
        self.base = {
            name: torch.from_numpy(np.ascontiguousarray(value)).to(precision if value.ndim > 1 else torch.float32)
            for name, value in weights.items()
        }

    def vector(self, name: str) -> Tensor:
        return self.base[name] + self.changes.get(f"{name}:shift", 0)

    def factors(self, name: str) -> tuple[Tensor, Tensor]:
        return self.changes[f"{name}:down"].to(self.precision), self.changes[f"{name}:up"].to(self.precision)

    def linear(self, x: Tensor, name: str) -> Tensor:
        rows = x.to(self.precision).flatten(0, 1)
        y = rows @ self.base[name]
        if self.changes:
            down, up = self.factors(name)
            y = y.addmm_(rows @ down, up)
        if f"{name}.bias" in self.base:
            y = y.add_(self.vector(f"{name}.bias").to(self.precision))
        return y.unflatten(0, x.shape[:2])

    def convolve(self, x: Tensor, name: str, stride: int) -> Tensor:
        """As a product of matrices, so that the frozen one needs no gradient."""
        kernel = self.base[f"{name}.weight"]
        rows = x.to(self.precision).unfold(1, kernel.shape[2], stride).transpose(2, 3).reshape(-1, kernel[0].numel())
        y = rows @ kernel.transpose(1, 2).flatten(1).T
        if self.changes:
            down, up = self.factors(f"{name}.weight")
            y = y + rows @ up.unflatten(1, kernel.shape[1:]).transpose(1, 2).flatten(1).T @ down.T
        return functional.gelu(y + self.vector(f"{name}.bias").to(self.precision)).unflatten(0, (len(x), -1))

    def norm(self, x: Tensor, name: str) -> Tensor:
        return functional.layer_norm(x, (self.size.width,), self.vector(f"{name}.weight"))

    def attend(self, x: Tensor, name: str, memory: Tensor | None = None, causal: bool = False) -> Tensor:
        x = x.to(self.precision)
        source = x if memory is None else memory
        q, k, v = (
            self.linear(given, f"{name}.{part}_proj").unflatten(-1, (HEADS, -1)).transpose(1, 2)
            for given, part in ((x, "q"), (source, "k"), (source, "v"))
        )
        if memory is None:
            q, k = rotate(q), rotate(k)
        # In bfloat16 its gradient takes several times as long.
        mixed = functional.scaled_dot_product_attention(q.float(), k.float(), v.float(), is_causal=causal)
        return self.linear(mixed.transpose(1, 2).flatten(2), f"{name}.o_proj")

    def encode(self, audio: Tensor) -> Tensor:
        x = (audio.unfold(1, 127, 64).contiguous() @ self.base["encoder.conv1.weight"][:, 0].T.float()).tanh_()
        x = functional.layer_norm(x, x.shape[1:])
        x = torch.addcmul(self.base["encoder.groupnorm.bias"], x, self.base["encoder.groupnorm.weight"])
        x = self.convolve(self.convolve(x, "encoder.conv2", 3), "encoder.conv3", 2).float()
        for layer in (f"encoder.layers.{index}" for index in range(self.size.layers)):
            x = x + self.attend(self.norm(x, f"{layer}.input_layernorm"), f"{layer}.self_attn")
            hidden = self.linear(self.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.mlp.fc1")
            x = x + self.linear(functional.gelu(hidden), f"{layer}.mlp.fc2")
        return self.norm(x, "encoder.layer_norm")

    def decode(self, memory: Tensor, tokens: Tensor) -> Tensor:
        """A clip may have several texts, one after another in `tokens`."""
        x, memory = self.base["decoder.embed_tokens"][tokens].float(), memory.to(self.precision)
        for layer in (f"decoder.layers.{index}" for index in range(self.size.layers)):
            x = x + self.attend(self.norm(x, f"{layer}.input_layernorm"), f"{layer}.self_attn", causal=True)
            asking = self.norm(x, f"{layer}.post_attention_layernorm").reshape(len(memory), -1, self.size.width)
            x = x + self.attend(asking, f"{layer}.encoder_attn", memory).reshape(x.shape)
            hidden, gate = self.linear(self.norm(x, f"{layer}.final_layernorm"), f"{layer}.mlp.fc1").chunk(2, -1)
            x = x + self.linear(hidden * functional.silu(gate), f"{layer}.mlp.fc2")
        return self.norm(x, "decoder.norm")

    def spot(self, memory: Tensor) -> Tensor:
        """For each clip, the log-odds that a distress call is said anywhere in it."""
        frames = torch.relu(memory @ self.changes["spotter:frame"]).transpose(1, 2)
        return functional.conv1d(frames, self.changes["spotter:word"][None], self.changes["spotter:bias"]).amax((1, 2))
