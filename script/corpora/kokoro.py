"""Kokoro-82M, for development only. KOKORO_MODEL is the ONNX file, and KOKORO_VOICES the folder of style vectors."""

import os
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from assistant.audio.sound import Samples, resample
from assistant.native import load_onnxruntime
from assistant.voice import embedded


@cache
def _session() -> Any:
    onnxruntime = load_onnxruntime()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    return onnxruntime.InferenceSession(os.environ["KOKORO_MODEL"], options)


def speak(voice: str, text: str, speed: float) -> Samples:
    """Voices joined by + are blended into a new one."""
    front = embedded._model()
    ids = front.ids(" ".join(front.phonemize(text)))
    styles = [np.fromfile(Path(os.environ["KOKORO_VOICES"], f"{name}.bin"), np.float32) for name in voice.split("+")]
    style = np.mean(styles, axis=0).reshape(-1, 1, 256)[len(ids) - 2]
    feed = {"tokens": [ids], "style": style, "speed": np.array([speed], np.float32)}
    return resample(_session().run(None, feed)[0].ravel(), 24000)
