"""Check, before a shift, everything that listening depends on."""

import shutil
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assistant.audio.devices import Capture, DeviceError, Playback, list_devices
from assistant.audio.sound import RATE, decibels, from_pcm
from assistant.bundled import bundled
from assistant.errors import InputError
from assistant.hearing.engine import EngineChoice
from assistant.live.awake import REMEDY, kept_awake
from assistant.messages import kinds as m
from assistant.native import explain_import
from assistant.replaying import hear_files
from assistant.roster.load import load_roster
from assistant.voice.synthesis import Synthesiser

_LEAST_FREE_BYTES = 500_000_000


@dataclass(frozen=True)
class Finding:
    check: str
    ok: bool
    detail: str
    remedy: str = ""
    caution: bool = False
    """It does not stop the listening, and the user should know of it."""


def examine(engine: EngineChoice, device: str | None, output: str | None, seconds: float) -> Iterator[Finding]:
    yield _model(engine)
    try:
        yield from voice_and_speaker(output)
    except ImportError as error:
        yield Finding("voice", False, explain_import(error))
    try:
        devices = list_devices()
        yield Finding(
            "devices",
            bool(devices["input"]),
            f"inputs: {'; '.join(devices['input']) or 'none'}. Outputs: {'; '.join(devices['output']) or 'none'}.",
            "Plug in a sound adapter with a line input.",
        )
        yield _input(device, seconds)
    except DeviceError as error:
        yield Finding("input", False, str(error), "Plug the adapter in, and name it with --device.")
    with kept_awake() as agreed:
        # A computer with no desktop cannot be asked, and seldom sleeps.
        detail = "It is held off while listening." if agreed else f"It cannot be held off. {REMEDY}"
        yield Finding("sleep", True, detail, caution=not agreed)
    yield disk(Path.cwd())


def disk(folder: Path) -> Finding:
    free = shutil.disk_usage(folder).free
    return Finding(
        "disk",
        free > _LEAST_FREE_BYTES,
        f"{free / 1e9:.1f} GB free here.",
        "Free some space: an hour of speech takes 115 MB.",
    )


def _model(engine: EngineChoice) -> Finding:
    demo, began = bundled("audio_fixtures") / "demo", time.monotonic()
    try:
        heard = list(hear_files([demo / "incident.flac"], load_roster(demo / "roster.csv"), engine))
    except InputError as error:
        return Finding("model", False, str(error))
    reports = sum(hearing.verdict == "sure" and isinstance(hearing.message, m.ParReport) for hearing in heard)
    took = time.monotonic() - began
    detail = f"{engine.describe()} was sure of {reports} reports in the demo, and took {took:.1f} s."
    if took > heard[-1].end / 2 and engine.name == "moonshine":
        detail += " That is slow for live traffic: try --model tiny."
    return Finding("model", reports >= 2, detail, "Reinstall radiopar, or use the default engine.")


def voice_and_speaker(output: str | None) -> Iterator[Finding]:
    synthesiser = Synthesiser()
    speech = synthesiser.speech("Voice check. Engine 61.")
    spare = "The embedded voice works. For the system's voice on Linux: `sudo apt install espeak-ng`."
    yield Finding(
        "voice",
        len(speech) > RATE // 2,
        "The system's voice works." if synthesiser.uses_system else spare,
        "Reinstall radiopar.",
    )
    try:
        playback = Playback(speech, output)
        playback.wait()
        yield Finding(
            "speaker",
            True,
            f"'Voice check' was played on {output or playback.details['name']}. If unheard, check the volume.",
        )
    except DeviceError as error:
        yield Finding(
            "speaker",
            False,
            str(error),
            "Plug in a speaker or headset, and choose it under Set up or with --output-device.",
        )


def _input(device: str | None, seconds: float) -> Finding:
    capture = Capture(device)
    timer = threading.Timer(seconds, capture.interrupt)
    timer.start()
    blocks = [from_pcm(pcm) for pcm, _ in capture.packets()]
    timer.cancel()
    capture.close()
    if not blocks:
        return Finding("input", False, f"{capture.name} opened, but gave no sound.", "Unplug it and plug it in again.")
    loudest, clipped = max(map(decibels, blocks)), float(np.mean(np.abs(np.concatenate(blocks)) > 0.99))
    detail = f"{capture.name} at {capture.rate} Hz: loudest {loudest:.0f} dB, {clipped:.1%} clipped."
    if clipped > 0.005:
        return Finding("input", False, detail, "Turn the radio or the input gain down, or add an attenuator.")
    return Finding(
        "input",
        loudest > -45,
        detail,
        "Have someone talk on the channel during the check. If they did, turn it up and check the cable.",
    )
