"""Moonshine as two ONNX graphs, built from its weights.

The packaged graphs cannot take the adapter, and they copy the audio's keys and values for every path of a search.
These share them, and score only the tokens that may be written.
"""

from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from assistant.hearing.moonshine.weights import HEADS, ROTARY_WIDTH, Size, Weights
from assistant.native import load_onnxruntime

BEST_TOKENS = 24


class _Builder:
    def __init__(self, weights: Weights, size: Size, side: str) -> None:
        self._weights, self._size, self._side = weights, size, side
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        quarter_turn = np.zeros((size.head_width, size.head_width), np.float32)
        for even in range(0, ROTARY_WIDTH, 2):
            quarter_turn[even + 1, even], quarter_turn[even, even + 1] = -1, 1
        self._quarter_turn = self.constant(quarter_turn)

    def weight(self, name: str) -> np.ndarray:
        """Each is used once, and let go so that loading needs less memory."""
        return self._weights.pop(f"{self._side}.{name}")

    def constant(self, value: Any) -> str:
        array = value if isinstance(value, np.ndarray) else np.array(value, np.int64)
        self._constants.append(numpy_helper.from_array(array, f"c{len(self._constants)}"))
        return str(self._constants[-1].name)

    def many(self, kind: str, outputs: int, *inputs: Any, **attributes: Any) -> list[str]:
        names = [f"n{len(self._nodes)}_{index}" for index in range(outputs)]
        given = [value if isinstance(value, str) else self.constant(value) for value in inputs]
        self._nodes.append(helper.make_node(kind, given, names, **attributes))
        return names

    def op(self, kind: str, *inputs: Any, **attributes: Any) -> str:
        return self.many(kind, 1, *inputs, **attributes)[0]

    def product(self, x: str, matrix: np.ndarray) -> str:
        # Seven bits, because eight-bit products saturate on processors without VNNI.
        scale = np.maximum(matrix.max(axis=0), -matrix.min(axis=0)) / 63 + 1e-9
        matrix /= scale
        whole = np.rint(matrix, out=matrix).astype(np.int8)
        return self.op("DynamicQuantizeMatMul", x, whole, scale.astype(np.float32), domain="com.microsoft")

    def linear(self, x: str, name: str, exact: bool = False) -> str:
        y = self.op("MatMul", x, self.weight(name)) if exact else self.product(x, self.weight(name))
        return self.op("Add", y, self.weight(f"{name}.bias")) if f"{self._side}.{name}.bias" in self._weights else y

    def norm(self, x: str, name: str) -> str:
        return self.op("LayerNormalization", x, self.weight(f"{name}.weight"))

    def gelu(self, x: str) -> str:
        return self.op("Gelu", x, domain="com.microsoft")

    def heads(self, x: str, name: str, rotary: bool = False) -> str:
        """[rows, width] to [rows, heads, head width]."""
        y = self.op("Reshape", self.linear(x, name), [-1, HEADS, self._size.head_width])
        if rotary:
            y = self.op(
                "Add", self.op("Mul", y, "cos"), self.op("Mul", self.op("MatMul", y, self._quarter_turn), "sin")
            )
        return y

    def attend(self, queries: str, keys: str, values: str) -> str:
        scores = self.op("Mul", self.op("MatMul", queries, keys), np.array(self._size.head_width**-0.5, np.float32))
        return self.op("MatMul", self.op("Softmax", scores), values)

    def swap(self, x: str, *order: int) -> str:
        return self.op("Transpose", x, perm=order)

    def add_back(self, x: str, heads: str, name: str) -> str:
        return self.op("Add", x, self.linear(self.op("Reshape", heads, [-1, self._size.width]), name))

    def session(self, inputs: dict[str, Any], outputs: list[str]) -> Any:
        given = [helper.make_tensor_value_info(name, kind, None) for name, kind in inputs.items()]
        graph = helper.make_graph(
            self._nodes, self._side, given, list(map(helper.make_empty_tensor_value_info, outputs)), self._constants
        )
        versions = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        onnxruntime = load_onnxruntime()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level, options.enable_mem_pattern = 1, 3, False
        model = helper.make_model(graph, opset_imports=versions, ir_version=8).SerializeToString()
        del graph, self._constants
        return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])


def build_encoder(weights: Weights, size: Size) -> Any:
    """audio [1, 1, samples], cos, sin -> each frame's features, then the keys and values for any decoder layer."""
    net = _Builder(weights, size, "encoder")
    x = net.op("Tanh", net.op("Conv", "audio", net.weight("conv1.weight"), strides=[64]))
    flat = net.op(
        "InstanceNormalization", net.op("Reshape", x, [1, 1, -1]), np.ones(1, np.float32), np.zeros(1, np.float32)
    )
    x = net.op("Mul", net.op("Reshape", flat, [1, size.width, -1]), net.weight("groupnorm.weight")[:, None])
    x = net.op("Add", x, net.weight("groupnorm.bias")[:, None])
    for name, stride in (("conv2", 3), ("conv3", 2)):
        x = net.gelu(net.op("Conv", x, net.weight(f"{name}.weight"), net.weight(f"{name}.bias"), strides=[stride]))
    x = net.swap(net.op("Reshape", x, [size.width, -1]), 1, 0)
    for layer in (f"layers.{index}" for index in range(size.layers)):
        y = net.norm(x, f"{layer}.input_layernorm")
        q, k, v = (net.heads(y, f"{layer}.self_attn.{part}_proj", rotary=part != "v") for part in "qkv")
        mixed = net.attend(net.swap(q, 1, 0, 2), net.swap(k, 1, 2, 0), net.swap(v, 1, 0, 2))
        x = net.add_back(x, net.swap(mixed, 1, 0, 2), f"{layer}.self_attn.o_proj")
        hidden = net.gelu(net.linear(net.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.mlp.fc1"))
        # A few very large activations here would leave no precision for the rest.
        x = net.op("Add", x, net.linear(hidden, f"{layer}.mlp.fc2", exact=True))
    x = net.norm(x, "layer_norm")
    memory = [
        net.swap(
            net.op(
                "Reshape",
                net.product(x, weights.pop(f"decoder.layers.{index}.encoder_attn.{part}_proj")),
                [-1, HEADS, size.head_width],
            ),
            *order,
        )
        for index in range(size.layers)
        for part, order in (("k", (1, 2, 0)), ("v", (1, 0, 2)))
        if f"decoder.layers.{index}.encoder_attn.{part}_proj" in weights
    ]
    return net.session(dict.fromkeys(("audio", "cos", "sin"), TensorProto.FLOAT), [x, *memory])


def build_decoder(weights: Weights, size: Size) -> Any:
    """One step for all paths: x, parents, cos, sin, memory*, past* -> best log-probabilities, their columns, past*."""
    net = _Builder(weights, size, "decoder")
    x, past = "x", []
    for index in range(size.layers):
        layer = f"layers.{index}"
        y = net.norm(x, f"{layer}.input_layernorm")
        q, k, v = (net.heads(y, f"{layer}.self_attn.{part}_proj", rotary=part != "v") for part in "qkv")
        for slot, new in enumerate((k, v), 2 * index):
            past.append(
                net.op("Concat", net.op("Gather", f"past{slot}", "parents"), net.op("Unsqueeze", new, [2]), axis=2)
            )
        mixed = net.attend(net.op("Unsqueeze", q, [2]), net.swap(past[-2], 0, 1, 3, 2), past[-1])
        x = net.add_back(x, mixed, f"{layer}.self_attn.o_proj")
        q = net.heads(net.norm(x, f"{layer}.post_attention_layernorm"), f"{layer}.encoder_attn.q_proj")
        mixed = net.attend(net.swap(q, 1, 0, 2), f"memory{2 * index}", f"memory{2 * index + 1}")
        x = net.add_back(x, net.swap(mixed, 1, 0, 2), f"{layer}.encoder_attn.o_proj")
        hidden, gate = net.many(
            "Split", 2, net.linear(net.norm(x, f"{layer}.final_layernorm"), f"{layer}.mlp.fc1"), axis=1
        )
        x = net.op(
            "Add",
            x,
            net.linear(net.op("Mul", hidden, net.op("Mul", gate, net.op("Sigmoid", gate))), f"{layer}.mlp.fc2"),
        )
    scores = net.op("LogSoftmax", net.product(net.norm(x, "norm"), net.weight("proj_out")))
    floats = ["x", "cos", "sin", *(f"{kind}{slot}" for kind in ("memory", "past") for slot in range(2 * size.layers))]
    inputs = dict.fromkeys(floats, TensorProto.FLOAT) | {"parents": TensorProto.INT64}
    return net.session(inputs, [*net.many("TopK", 2, scores, [BEST_TOKENS]), *past])
