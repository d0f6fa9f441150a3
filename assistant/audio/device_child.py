"""Capture from, play to or list sound devices, in a process of its own.

PortAudio lists devices once and can hang when one is pulled. A fresh process sees today's devices and can be killed.
The first line of output is JSON: the device opened, or an error. Captured 16-bit mono PCM follows, in packets.
"""

import json
import os
import re
import shutil
import struct
import subprocess
import sys
import threading
from dataclasses import asdict
from typing import Any

from assistant.audio.identity import Device, Identity, describe, find_again, identify, named

PACKET = struct.Struct("<I?")
"""The length of the PCM that follows, and whether samples were lost before it."""
PLAYBACK_RATE = 16000
_LIVELY_BLOCKS = 100


def _say(**fields: object) -> None:
    sys.stdout.buffer.write(json.dumps(fields).encode() + b"\n")
    sys.stdout.buffer.flush()


def _pactl(*arguments: str) -> str:
    if not shutil.which("pactl"):
        return ""
    return subprocess.run(
        ["pactl", *arguments], capture_output=True, text=True, timeout=3, env=os.environ | {"LC_ALL": "C"}
    ).stdout


def _pulse_devices(kind: str) -> dict[str, str]:
    listing = _pactl("list", "short", "sources" if kind == "input" else "sinks")
    return {fields[0]: fields[1] for fields in map(str.split, listing.splitlines())}


def _pulse_source() -> str | None:
    """The PulseAudio or PipeWire source that this process records from, if it goes through one."""
    for stream in _pactl("list", "source-outputs").split("Source Output #"):
        if f'application.process.id = "{os.getpid()}"' in stream and (found := re.search(r"Source: (\d+)", stream)):
            return _pulse_devices("input").get(found[1])
    return None


def _exit_if_moved(source: str) -> None:
    """The sound server moves a stream to another microphone when its own is pulled. That must not pass unnoticed."""
    # `cat` ends with this process, however that dies, and takes the subscription with it.
    script = "pactl subscribe & cat >/dev/null; kill $!"
    events = subprocess.Popen(["sh", "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    for event in events.stdout or ():
        if "source" in event and _pulse_source() != source:
            break
    os._exit(3)


def _devices(sounddevice: Any, kind: str) -> list[Device]:
    found = [device for device in sounddevice.query_devices() if device[f"max_{kind}_channels"]]
    return describe(found, sounddevice.query_hostapis())


def _choose(sounddevice: Any, kind: str, name: str, through_pulse: bool) -> Device:
    devices = _devices(sounddevice, kind)
    if through_pulse:
        matches = [device for device in devices if device.listed == "pulse"]
    elif name:
        matches = named(devices, name, any_like_it=kind == "output")
    else:
        index = sounddevice.default.device[kind]
        matches = [device for device in devices if device.index == index]
        if not matches and index >= 0:
            matches = named(devices, sounddevice.query_devices(index)["name"])[:1]
    if len(matches) != 1:
        choices = "; ".join([*(device.label for device in matches or devices), *_pulse_devices(kind).values()])
        raise LookupError(
            f"{'more than one' if matches else 'no'} {kind} device "
            f"{f'named {name!r}' if name else 'is set'} (found: {choices or 'none'})"
        )
    return matches[0]


def _capture_again(sounddevice: Any, known: dict[str, Any]) -> None:
    just_lost = known.pop("just_lost")
    device, identity = find_again(_devices(sounddevice, "input"), Identity(**known), just_lost)
    if device:
        _capture(sounddevice, device, identity, None)
    else:
        _say(error=f"{identity.model} is not back", identity=asdict(identity))


def _capture(sounddevice: Any, device: Device, identity: Identity, wanted_source: str | None) -> None:
    import numpy as np

    details = sounddevice.query_devices(device.index)
    rate, channels = int(details["default_samplerate"]), min(2, details["max_input_channels"])
    with sounddevice.InputStream(rate, device=device.index, channels=channels, dtype="int16", latency=0.1) as stream:
        source = _pulse_source()
        if wanted_source and source != wanted_source:
            raise LookupError(f"the sound server offered {source} in place of {wanted_source}")
        if source:
            threading.Thread(target=_exit_if_moved, args=(source,), daemon=True).start()
        _say(name=source or device.label, rate=rate, identity=None if source else asdict(identity))
        quietest, lively, side = 1e9, 0, 0
        while True:
            # Short blocks reach the board sooner, and long ones cost less on a quiet channel.
            block, overflowed = stream.read(rate // (50 if lively else 10))
            levels = np.abs(block.astype(np.int32)).mean(axis=0)
            quietest = min(1.002 * quietest, levels.max() + 1)
            lively = _LIVELY_BLOCKS if levels.max() > 3 * quietest else max(0, lively - 1)
            # A mono plug fills one side of a stereo jack. Two sides may be in opposite phase, so do not flit.
            side = int(levels.argmax()) if levels.max() > 2 * levels[side] else side
            pcm = block[:, side].astype("<i2").tobytes()
            sys.stdout.buffer.write(PACKET.pack(len(pcm), overflowed) + pcm)
            sys.stdout.buffer.flush()


def _play(sounddevice: Any, device: Device) -> None:
    import numpy as np
    import soxr

    rate = int(sounddevice.query_devices(device.index)["default_samplerate"])
    sound = soxr.resample(np.frombuffer(sys.stdin.buffer.read(), "<i2"), PLAYBACK_RATE, rate)
    with sounddevice.OutputStream(rate, device=device.index, channels=1, dtype="int16", latency=0.1) as stream:
        _say(name=device.label, rate=rate)
        stream.write(np.pad(sound, (0, rate // 5)))


def main(action: str, name: str) -> None:
    kind = "output" if action == "play" else "input"
    try:
        through_pulse = name in _pulse_devices(kind).values()
        if through_pulse:
            os.environ["PULSE_SOURCE" if kind == "input" else "PULSE_SINK"] = name
        import sounddevice

        if action == "list":
            _say(
                **{
                    side: [*(d.label for d in _devices(sounddevice, side)), *_pulse_devices(side).values()]
                    for side in ("input", "output")
                }
            )
        elif action == "capture":
            device = _choose(sounddevice, kind, name, through_pulse)
            _capture(
                sounddevice, device, identify(_devices(sounddevice, kind), device), name if through_pulse else None
            )
        elif action == "recapture":
            _capture_again(sounddevice, json.loads(name))
        else:
            _play(sounddevice, _choose(sounddevice, kind, name, through_pulse))
    except BrokenPipeError:
        os._exit(0)
    except Exception as error:  # whatever went wrong is the parent's to report
        _say(error=str(error))
        sys.exit(1)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
