"""Moonshine tiny's weights and tokens, read from the moonshine-voice package, with the radio adapter added."""

import importlib
import importlib.util
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assistant.errors import InputError
from assistant.native import load_onnxruntime

Weights = dict[str, NDArray[np.float32]]
ADAPTER = Path(__file__).with_name("radio_adapter.npz")
FILES = ("encoder_model.ort", "decoder_model_merged.ort", "tokenizer.bin")
LAYERS, WIDTH, HEADS, HEAD_WIDTH, ROTARY_WIDTH = 6, 288, 8, 36, 32
START, END = 1, 2
_TYPES = {1: np.float32, 2: np.uint8, 3: np.int8}


def model_folder(given: Path | None = None) -> Path:
    """Find the files without importing the package, whose import loads a large native library."""
    spec = importlib.util.find_spec("moonshine_voice")
    folder = given or (
        Path(spec.origin).parent / "assets" / "tiny-en" if spec and spec.origin else Path("moonshine_voice")
    )
    if lacking := [name for name in FILES if not (folder / name).is_file()]:
        raise InputError(
            f"{folder}: no Moonshine tiny model here (it lacks {', '.join(lacking)}). "
            "Leave out --model, or install the model as docs/installing.md says."
        )
    return folder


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


def read_weights(folder: Path) -> Weights:
    """Matrices are [inputs, outputs], named like `encoder.layers.0.mlp.fc1`."""
    weights: Weights = {}
    for side, name in (("encoder", FILES[0]), ("decoder", FILES[1])):
        try:
            weights |= {f"{side}.{key}": value for key, value in _read_model(folder / name)}
        except ImportError:
            raise
        except Exception as error:  # a damaged flatbuffer fails in many ways
            raise InputError(
                f"{folder / name}: damaged or not Moonshine tiny ({error}). Reinstall moonshine-voice."
            ) from error
    return weights


def adapt(weights: Weights, adapter: Path = ADAPTER) -> Weights:
    """Add the low-rank changes that script/training/train.py learnt from simulated radio speech."""
    with np.load(adapter) as stored:
        for key in stored.files:
            name, _, part = key.rpartition(":")
            if part == "down":
                change = stored[key].astype(np.float32) @ stored[f"{name}:up"].astype(np.float32)
                weights[name] += change.reshape(weights[name].shape)
            elif part == "shift":
                weights[name] += stored[key]
    return weights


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
        values -= tensors[stem + "zero_point"]
        values *= tensors[stem + "scale"]
        return values

    # The exporter numbered the matrices; only the nodes that use them keep their names.
    for node in map(graphs[-1].Nodes, range(graphs[-1].NodesLength())):
        if found := re.search(r"(layers\.\d/.*|proj_out)/MatMul_quant$", node.Name().decode()):
            yield found[1].replace("/", "."), expand(node.Inputs(1).decode())
    for name, tensor in tensors.items():
        short = re.sub(r"^model\.decoder\.|_merged_0|_add_tensor", "", name)
        if short.endswith((".weight", ".bias")):
            yield short, tensor.copy()
        elif short == "embed_tokens.weight_quantized":
            yield "embed_tokens", expand(name)
        elif name.startswith(("onnx::Mul_", "onnx::Add_")) and tensor.shape == (WIDTH, 1):
            yield "groupnorm.weight" if "Mul" in name else "groupnorm.bias", tensor.ravel().copy()
