"""The real sounddevice, over device lists as Windows, Linux and macOS give them."""

import json
from contextlib import closing

import pytest

from assistant.audio import identity
from assistant.audio.devices import Capture, DeviceError, Playback, list_devices
from assistant.audio.sound import silence
from tests.support import standing_in

RADIO, CAB = 11, 22


def on_windows(*devices):
    apis = {"MME": 31, "Windows DirectSound": 99, "Windows WASAPI": 99}
    return [[name[:length], api, sound] for api, length in apis.items() for name, sound in devices]


def on_linux(*cards):
    return [[f"USB Audio Device: - (hw:{card},0)", "ALSA", sound] for card, sound in cards]


@pytest.fixture
def plug(tmp_path, monkeypatch):
    for name, value in standing_in("portaudio", DEVICES=tmp_path / "devices.json").items():
        monkeypatch.setenv(name, value)

    def now_plugged_in(rows):
        (tmp_path / "draft").write_text(json.dumps(rows))
        (tmp_path / "draft").replace(tmp_path / "devices.json")

    return now_plugged_in


def hears(capture):
    with closing(capture):
        return next(capture.packets())[0][0]


def lose(capture):
    capture.close()
    with pytest.raises(DeviceError):
        capture.again()


@pytest.mark.parametrize("model", ["USB Audio", "USB Audio Device", "USB PnP Sound Device"])
def test_windows_renumbers_a_replugged_adapter_and_cuts_its_name(plug, model):
    laptop = ("Microphone Array (Realtek(R) Audio)", CAB)
    plug(on_windows(laptop, (f"Microphone ({model})", RADIO)))
    capture = Capture(f"Microphone ({model})")
    plug(on_windows(laptop))
    assert all(pcm[0] == RADIO for pcm, _ in capture.packets())
    lose(capture)
    plug(on_windows(laptop, (f"Microphone (2- {model})", RADIO)))
    assert hears(capture.again()) == RADIO
    assert hears(Capture(f"Microphone ({model})")) == RADIO


def test_names_that_windows_cuts_alike_are_told_apart(plug):
    plug(on_windows(("Line In (Behringer Interface, Left)", CAB), ("Line In (Behringer Interface, Long)", RADIO)))
    assert hears(Capture("interface, long")) == RADIO
    with pytest.raises(DeviceError, match=r"more than one.*Left.*Long"):
        Capture("Behringer")


def test_a_cut_name_from_an_earlier_release_still_opens(plug):
    plug(on_windows(("Microphone Array", CAB), ("Microphone (USB PnP Sound Device)", RADIO)))
    assert hears(Capture("Microphone (USB PnP Sound Devic, MME")) == RADIO


def test_a_renumbered_headset_is_still_spoken_to(plug):
    plug(on_windows(("Speakers (Realtek)", 0), ("Headset (3- USB Audio)", 0)))
    playback = Playback(silence(0.1), "Headset (2- USB Audio)")
    playback.wait()
    assert playback.details["name"] == "Headset (3- USB Audio), MME"


@pytest.mark.parametrize(
    ("name", "at_first", "pulled", "back"),
    [
        ("hw:1", on_linux((1, RADIO), (2, CAB)), on_linux((2, CAB)), on_linux((2, CAB), (3, RADIO))),
        ("hw:1", on_linux((1, RADIO)), on_linux((2, CAB)), on_linux((1, RADIO), (2, CAB))),
        (
            "2- USB",
            on_windows(("Line (USB Audio)", CAB), ("Line (2- USB Audio)", RADIO)),
            on_windows(("Line (USB Audio)", CAB)),
            on_windows(("Line (USB Audio)", CAB), ("Line (3- USB Audio)", RADIO)),
        ),
    ],
)
def test_a_like_adapter_is_never_taken_for_the_radios(plug, name, at_first, pulled, back):
    plug(at_first)
    capture = Capture(name)
    plug(pulled)
    lose(capture)
    lose(capture)
    plug(back)
    assert hears(capture.again()) == RADIO


def test_like_adapters_that_nothing_tells_apart_can_be_chosen_but_are_not_reopened(plug):
    plug([["USB Audio", "Core Audio", CAB], ["USB Audio", "Core Audio", RADIO]])
    capture = Capture(list_devices()["input"][1])
    assert hears(capture) == RADIO
    plug([["USB Audio", "Core Audio", CAB]])
    lose(capture)


def test_on_linux_the_usb_port_outlasts_the_card_number(tmp_path, monkeypatch):
    def listed(folder, *ports):
        monkeypatch.setattr(identity, "SOUND_CARDS", tmp_path / folder)
        for card, port in enumerate(ports):
            (tmp_path / port).mkdir(exist_ok=True)
            (tmp_path / folder / f"card{card}").mkdir(parents=True)
            (tmp_path / folder / f"card{card}/device").symlink_to(tmp_path / port)
        rows = [{"name": f"USB Audio (hw:{card},0)", "index": card, "hostapi": 0} for card in range(len(ports))]
        return identity.describe(rows, [{"name": "ALSA"}])

    before, swapped = listed("before", "1-1.2", "1-1.3"), listed("swapped", "1-1.3", "1-1.2")
    assert before[0].label == swapped[1].label == "USB Audio (port 1-1.2), ALSA"
    assert identity.find_again(swapped, identity.identify(before, before[0]), just_lost=True)[0].index == 1
