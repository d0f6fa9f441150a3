"""Synthetic speakers for research. A name is `family:voice`."""

import json
import os
import random
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from assistant.audio.sound import Samples, resample
from assistant.native import load_onnxruntime
from assistant.voice import embedded

onnxruntime = load_onnxruntime()
KOKORO = {
    "train": """
    af_heart af_sky af_alloy af_nova bf_lily bf_emma am_eric am_eric am_onyx am_onyx bm_daniel bm_daniel em_alex
    hm_omega hm_psi im_nicola pm_alex hf_alpha ef_dora
    """.split(),
    "tune": "af_aoede af_jessica am_liam bm_fable".split(),
    "report": "af_river am_santa bf_isabella bf_alice".split(),
}


def speak(name: str, text: str, speed: float) -> Samples:
    family, voice = name.split(":")
    if family == "embedded":
        timbre = embedded.Timbre.pick(random.Random(voice))
        return embedded.synthesise(text, embedded.Timbre(timbre.pitch, timbre.formants, speed, timbre.liveliness))
    if family == "kokoro":
        return _kokoro(voice, text, speed)
    if family == "piper":
        return _piper(text, speed)
    with tempfile.TemporaryDirectory() as folder:
        wav = f"{folder}/speech.wav"
        commands = {
            "flite": ["flite", "-voice", voice, "--setf", f"duration_stretch={1 / speed}", "-t", text, "-o", wav],
            "espeak": ["espeak-ng", "-v", voice, "-s", str(round(165 * speed)), "-w", wav, text],
        }
        subprocess.run(commands[family], check=True, capture_output=True)
        return resample(*soundfile.read(wav, dtype="float32"))


@cache
def _session(path: str) -> Any:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    return onnxruntime.InferenceSession(path, options)


def _kokoro(voice: str, text: str, speed: float) -> Samples:
    """KOKORO_MODEL is the ONNX file, and KOKORO_VOICES the folder of styles. Voices joined by + are blended."""
    front = embedded._model()
    ids = front.ids(" ".join(front.phonemize(text)))
    styles = [np.fromfile(Path(os.environ["KOKORO_VOICES"], f"{name}.bin"), np.float32) for name in voice.split("+")]
    style = np.mean(styles, axis=0).reshape(-1, 1, 256)[len(ids) - 2]
    session = _session(os.environ["KOKORO_MODEL"])
    tokens = session.get_inputs()[0].name  # exports differ in what they call it
    feed = {tokens: [ids], "style": style, "speed": np.array([speed], np.float32)}
    return resample(session.run(None, feed)[0].ravel(), 24000)


def _piper(text: str, speed: float) -> Samples:
    """PIPER_MODEL is the ONNX file, with its JSON beside it."""
    model = os.environ["PIPER_MODEL"]
    table = json.loads(Path(model + ".json").read_text())["phoneme_id_map"]
    clauses = subprocess.run(
        ["espeak-ng", "-q", "--ipa", "-v", "en-us", text], check=True, capture_output=True, text=True
    )
    sounds = ", ".join(line.strip() for line in clauses.stdout.splitlines() if line.strip()) + "."
    ids = [1, 0, *(code for sound in sounds if sound in table for code in (table[sound][0], 0)), 2]
    feed = {"input": [ids], "input_lengths": [len(ids)], "scales": np.array([0.667, 1 / speed, 0.8], np.float32)}
    return resample(_session(model).run(None, feed)[0].ravel(), 22050)
