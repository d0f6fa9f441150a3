"""Moonshine tiny in PyTorch, frozen, with trainable low-rank changes."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from assistant.hearing.moonshine.weights import HEAD_WIDTH, HEADS, LAYERS, ROTARY_WIDTH, WIDTH, Weights

RANKS = {"encoder": 32, "decoder": 8}


def rotate(heads: Tensor) -> Tensor:
    angles = torch.arange(heads.shape[2])[:, None] * 10000 ** (-torch.arange(0, ROTARY_WIDTH, 2) / ROTARY_WIDTH)
    pairs = torch.view_as_complex(heads[..., :ROTARY_WIDTH].unflatten(-1, (-1, 2)).contiguous())
    turned = torch.view_as_real(pairs * torch.polar(torch.ones_like(angles), angles)).flatten(-2)
    return torch.cat([turned, heads[..., ROTARY_WIDTH:]], -1)


class Network(nn.Module):
    def __init__(self, weights: Weights) -> None:
        super().__init__()
        self.base = {name: torch.from_numpy(np.ascontiguousarray(value)) for name, value in weights.items()}
        self.changes: dict[str, Tensor] = {}
        for name, value in self.base.items():
            if value.ndim == 1:
                self.changes[f"{name}:shift"] = torch.zeros_like(value)
            elif ".layers." in name or name in ("encoder.conv2.weight", "encoder.conv3.weight"):
                rows, columns = value.flatten(1).shape
                rank = RANKS[name.split(".")[0]]
                self.changes[f"{name}:down"] = torch.randn(rows, rank) / rows**0.5
                self.changes[f"{name}:up"] = torch.zeros(rank, columns)
        for change in self.changes.values():
            change.requires_grad_()

    def weight(self, name: str) -> Tensor:
        value = self.base[name]
        if value.ndim == 1:
            return value + self.changes[f"{name}:shift"]
        return value + (self.changes[f"{name}:down"] @ self.changes[f"{name}:up"]).view(value.shape)

    def linear(self, x: Tensor, name: str) -> Tensor:
        y = x @ self.base[name] + x @ self.changes[f"{name}:down"] @ self.changes[f"{name}:up"]
        return y + self.weight(f"{name}.bias") if f"{name}.bias" in self.base else y

    def norm(self, x: Tensor, name: str) -> Tensor:
        return functional.layer_norm(x, (WIDTH,), self.weight(f"{name}.weight"))

    def attend(self, x: Tensor, name: str, memory: Tensor | None = None, causal: bool = False) -> Tensor:
        source = x if memory is None else memory
        q, k, v = (
            self.linear(given, f"{name}.{part}_proj").unflatten(-1, (HEADS, HEAD_WIDTH)).transpose(1, 2)
            for given, part in ((x, "q"), (source, "k"), (source, "v"))
        )
        if memory is None:
            q, k = rotate(q), rotate(k)
        mixed = functional.scaled_dot_product_attention(q, k, v, is_causal=causal)
        return self.linear(mixed.transpose(1, 2).flatten(2), f"{name}.o_proj")

    def encode(self, audio: Tensor) -> Tensor:
        x = torch.tanh(audio.unfold(1, 127, 64) @ self.base["encoder.conv1.weight"][:, 0].T).transpose(1, 2)
        x = functional.group_norm(x, 1, self.base["encoder.groupnorm.weight"], self.base["encoder.groupnorm.bias"])
        for name, stride in (("encoder.conv2", 3), ("encoder.conv3", 2)):
            x = functional.gelu(
                functional.conv1d(x, self.weight(f"{name}.weight"), self.weight(f"{name}.bias"), stride)
            )
        x = x.transpose(1, 2).contiguous()
        for layer in (f"encoder.layers.{index}" for index in range(LAYERS)):
            x = x + self.attend(self.norm(x, f"{layer}.input_layernorm"), f"{layer}.self_attn")
            hidden = self.linear(self.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.mlp.fc1")
            x = x + self.linear(functional.gelu(hidden), f"{layer}.mlp.fc2")
        return self.norm(x, "encoder.layer_norm")

    def decode(self, memory: Tensor, tokens: Tensor) -> Tensor:
        x = self.base["decoder.embed_tokens"][tokens]
        for layer in (f"decoder.layers.{index}" for index in range(LAYERS)):
            x = x + self.attend(self.norm(x, f"{layer}.input_layernorm"), f"{layer}.self_attn", causal=True)
            x = x + self.attend(self.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.encoder_attn", memory)
            hidden, gate = self.linear(self.norm(x, f"{layer}.final_layernorm"), f"{layer}.mlp.fc1").chunk(2, -1)
            x = x + self.linear(hidden * functional.silu(gate), f"{layer}.mlp.fc2")
        return self.norm(x, "decoder.norm")

    def save(self, path: Path, changes: dict[str, Tensor]) -> None:
        np.savez_compressed(
            path, **{name: value.detach().numpy().astype(np.float16) for name, value in changes.items()}
        )
