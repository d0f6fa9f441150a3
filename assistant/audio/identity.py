"""Tell sound devices apart, and find the same one again after it has been plugged back in."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

SOUND_CARDS = Path("/sys/class/sound")
_ALSA_CARD = re.compile(r" \(hw:(\d+),\d+\)")
_WINDOWS_ORDINAL = re.compile(r"(?<=\()(\d+)- ")
_MME_LENGTH = 31
_KERNEL_STREAMING = "Windows WDM-KS"
"""It names devices differently and takes them from all other programs, so it is used only when asked for."""


@dataclass(frozen=True)
class Device:
    """One way to reach a device. Windows offers each through several host APIs."""

    index: int
    listed: str
    """The name as PortAudio gives it."""
    api: str
    model: str
    """The name without what changes on replugging. Like adapters share it."""
    mark: str
    """What tells it from a like adapter: its USB port, or the number that the system gave it."""
    label: str = ""


@dataclass(frozen=True)
class Identity:
    model: str
    mark: str
    strangers: tuple[str, ...] = ()
    """The marks of like adapters that are known to be other ones."""


def _port(card: str) -> str:
    """ALSA's card numbers follow the order of plugging in; the port does not."""
    link = SOUND_CARDS / f"card{card}" / "device"
    return f"port {link.resolve().name.partition(':')[0]}" if link.exists() else f"card {card}"


def describe(listed: Sequence[dict[str, Any]], apis: Sequence[dict[str, Any]]) -> list[Device]:
    """From PortAudio's lists, for one direction."""
    devices = []
    for entry in listed:
        name, api = entry["name"], apis[entry["hostapi"]]["name"]
        if api == "MME" and len(name) == _MME_LENGTH:
            others = (other for other in listed if apis[other["hostapi"]]["name"] not in ("MME", _KERNEL_STREAMING))
            whole = {other["name"] for other in others if other["name"].startswith(name)}
            if len(whole) > 1:
                continue  # the other host APIs can tell which is which
            name = whole.pop() if whole else name
        card, ordinal = _ALSA_CARD.search(name), _WINDOWS_ORDINAL.search(name)
        mark = _port(card[1]) if card else ordinal[1] if ordinal else ""
        devices.append(Device(entry["index"], entry["name"], api, _model(name), mark, _ALSA_CARD.sub("", name)))
    totals, seen = Counter((device.label, device.api) for device in devices), Counter[tuple[str, str]]()
    for at, device in enumerate(devices):
        seen[key := (device.label, device.api)] += 1
        which = f" ({device.mark or f'number {seen[key]}'})" if totals[key] > 1 else ""
        devices[at] = replace(device, label=f"{device.label}{which}, {device.api}")
    return devices


def _model(name: str) -> str:
    return _WINDOWS_ORDINAL.sub("", _ALSA_CARD.sub("", name))


def _best_routes(devices: list[Device]) -> list[Device]:
    """For each device, the host API that PortAudio lists first."""
    devices = [device for device in devices if device.api != _KERNEL_STREAMING] or devices
    first_api = {(device.model, device.mark): device.api for device in reversed(devices)}
    return [device for device in devices if device.api == first_api[device.model, device.mark]]


def named(devices: list[Device], name: str, any_like_it: bool = False) -> list[Device]:
    """Those that a user's name could mean. `any_like_it` also takes one that Windows has since renumbered."""
    tests = [
        lambda device: name in (device.label, device.listed, f"{device.listed}, {device.api}"),
        lambda device: any(name.lower() in known.lower() for known in (device.label, device.listed)),
        lambda device: name == f"{device.model} ({device.mark}), {device.api}",
        lambda device: (_model(name) if any_like_it else name).lower() in f"{device.model}, {device.api}".lower(),
    ]
    return _best_routes(next(filter(None, ([device for device in devices if test(device)] for test in tests)), []))


def like(devices: list[Device], model: str) -> list[Device]:
    return _best_routes([device for device in devices if device.model == model])


def identify(devices: list[Device], chosen: Device) -> Identity:
    marks = Counter(device.mark for device in like(devices, chosen.model)) - Counter([chosen.mark])
    return Identity(chosen.model, chosen.mark, tuple(marks))


def find_again(devices: list[Device], identity: Identity, just_lost: bool) -> tuple[Device | None, Identity]:
    """The device, if it is surely back, and what is now known. Another adapter would hear the cab, and seem to work."""
    alike = like(devices, identity.model)
    if just_lost:
        # Whatever stayed when this one went is not this one.
        stayed = (device.mark for device in alike if device.mark != identity.mark)
        identity = replace(identity, strangers=tuple(dict.fromkeys([*identity.strangers, *stayed])))
    possible = [device for device in alike if device.mark not in identity.strangers]
    possible = [device for device in possible if device.mark == identity.mark] or possible
    return (possible[0], replace(identity, mark=possible[0].mark)) if len(possible) == 1 else (None, identity)
