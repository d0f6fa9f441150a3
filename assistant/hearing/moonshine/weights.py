"""Moonshine's weights and tokens, read from its packaged graphs, with a radio adapter added."""

import importlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.errors import InputError
from assistant.native import load_onnxruntime

Weights = dict[str, NDArray[np.float32]]
FILES = ("encoder_model.ort", "decoder_model_merged.ort", "tokenizer.bin")
HEADS, ROTARY_WIDTH = 8, 32
START, END = 1, 2
_TYPES = {1: np.float32, 2: np.uint8, 3: np.int8}
_TINYS_NAMES = {"up_proj": "fc1", "down_proj": "fc2", "dense": "o_proj"}


class Size(NamedTuple):
    name: str
    layers: int
    width: int

    @property
    def head_width(self) -> int:
        return self.width // HEADS

    @property
    def adapter(self) -> Path:
        return Path(__file__).with_name(f"{self.name}_adapter.npz")


TINY, BASE = Size("tiny", 6, 288), Size("base", 8, 416)


def size_of(weights: Weights) -> Size:
    return next(size for size in (TINY, BASE) if size.width == len(weights["encoder.layer_norm.weight"]))


def read_pieces(folder: Path) -> list[str]:
    """Each token's text, with a space where it starts a word."""
    data, at, pieces = (folder / "tokenizer.bin").read_bytes(), 0, []
    while at < len(data):
        size, at = data[at], at + 1
        if size > 127:
            size, at = data[at] * 128 + size - 128, at + 1
        pieces.append(data[at : at + size].decode(errors="replace").replace("\u2581", " "))
        at += size
    return pieces


def read_weights(folder: Path, encoder_only: bool = False) -> Weights:
    """Matrices are [inputs, outputs], named like `encoder.layers.0.mlp.fc1`."""
    weights: Weights = {}
    for side, name in (("encoder", FILES[0]), ("decoder", FILES[1]))[: 1 if encoder_only else 2]:
        try:
            for key, value in _read_model(folder / name):
                weights[".".join([side, *(_TINYS_NAMES.get(part, part) for part in key.split("."))])] = value
        except ImportError:
            raise
        except Exception as error:  # a damaged flatbuffer fails in many ways
            raise InputError(
                f"{folder / name}: damaged, or not Moonshine tiny or base ({error}). Install the model again."
            ) from error
    if not encoder_only:
        weights.setdefault("decoder.proj_out", weights["decoder.embed_tokens"].T)
    return weights


def adapt(weights: Weights, adapter: Path) -> Weights:
    """Add the low-rank changes that script/training/train.py learnt. Returns the mayday head, if there is one."""
    spotter = {}
    with np.load(adapter) as stored:
        for key in stored.files:
            name, _, part = key.rpartition(":")
            if part == "down":
                change = stored[key].astype(np.float32) @ stored[f"{name}:up"].astype(np.float32)
                weights[name] += change.reshape(weights[name].shape)
            elif part == "shift":
                weights[name] += stored[key]
            elif name == "spotter":
                spotter[part] = stored[key].astype(np.float32)
    return spotter


def _graphs(graph: Any) -> Iterator[Any]:
    yield graph
    for node in map(graph.Nodes, range(graph.NodesLength())):
        if node.OpType() == b"If":
            branches = map(node.Attributes, range(node.AttributesLength()))
            yield from (branch.G() for branch in branches if branch.Name() == b"else_branch")


def _read_model(path: Path) -> Iterator[tuple[str, NDArray[np.float32]]]:
    # The schema ships inside onnxruntime.tools, whose own import would load PyTorch wherever that is installed.
    schemas = str(Path(load_onnxruntime().__file__).parent / "tools" / "ort_format_model")
    sys.path += [schemas] * (schemas not in sys.path)
    schema = importlib.import_module("ort_flatbuffers_py.fbs.InferenceSession")
    graphs = list(_graphs(schema.InferenceSession.GetRootAs(path.read_bytes(), 0).Model().Graph()))
    tensors = {
        tensor.Name().decode(): tensor.RawDataAsNumpy()
        .view(_TYPES[tensor.DataType()])
        .reshape([tensor.Dims(axis) for axis in range(tensor.DimsLength())])
        for graph in graphs
        for tensor in map(graph.Initializers, range(graph.InitializersLength()))
        if tensor.DataType() in _TYPES and tensor.RawDataLength()
    }

    def expand(quantized: str) -> NDArray[np.float32]:
        stem = quantized.removesuffix("quantized")
        values = tensors[quantized].astype(np.float32)
        zero, scale = tensors[stem + "zero_point"], tensors[stem + "scale"]
        values *= scale
        # Tiny's zero is a whole number, taken off before scaling. Base's is added after.
        values += zero if zero.dtype == np.float32 else -scale * zero
        return values

    # The exporter numbered the matrices; only the nodes that use them keep their names.
    for node in map(graphs[-1].Nodes, range(graphs[-1].NodesLength())):
        found = re.search(r"(layers\.\d/.*|proj_out)/MatMul(_quant)?$", node.Name().decode())
        if found and (matrix := node.Inputs(1).decode().replace("add_tensor", "quantized")) in tensors:
            yield found[1].replace("/", "."), expand(matrix)
    for name, tensor in tensors.items():
        short = re.sub(r"^model\.decoder\.|_merged_0|_add_tensor", "", name)
        if short.endswith((".weight", ".bias")):
            yield short, tensor.copy()
        elif short == "embed_tokens.weight_quantized":
            yield "embed_tokens", expand(name)
        elif re.fullmatch(r"conv\d\.weight_quantized", short):
            yield short.removesuffix("_quantized"), expand(name)
        elif name.startswith(("onnx::Mul_", "onnx::Add_")) and tensor.shape[1:] == (1,) and tensor.size > ROTARY_WIDTH:
            yield "groupnorm.weight" if "Mul" in name else "groupnorm.bias", tensor.ravel().copy()
