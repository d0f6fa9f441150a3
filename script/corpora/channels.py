"""Radio channels for research: the product's simulator, with Codec 2 as a second vocoder and wider variation."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

import av
import numpy as np
import parselmouth
import pycodec2
from numpy.random import Generator

from assistant.audio.sound import RATE, Samples, from_pcm, resample, rms, silence, to_pcm
from assistant.simulation.noise import NOISES, Signal, noise, shaped
from assistant.simulation.radio import CHANNELS, Channel, transmit, vocode
from script.corpora import real

_CODEC2_DELAY, _MP3_DELAY = RATE // 50, 1105
_TWO_RECEIVERS = 0.4
"""The share of overlaps that are added after the radios, as on a console, and not before one microphone."""


def codec2(signal: Signal, rng: Generator) -> Signal:
    codec = pycodec2.Codec2(int(rng.choice([3200, 3200, 2400])))
    narrow = resample((0.5 * signal / np.abs(signal).max()).astype(np.float32), RATE, 8000)
    frames = np.frombuffer(to_pcm(narrow), np.int16)[: len(narrow) // 160 * 160].reshape(-1, 160).copy()
    decoded = resample(from_pcm(b"".join(codec.decode(codec.encode(frame)).tobytes() for frame in frames)), 8000)
    return np.pad(decoded[_CODEC2_DELAY:], (0, 2 * _CODEC2_DELAY))[: len(signal)]


def shout(speech: Samples) -> Samples:
    """Raised effort, roughly: a brighter spectrum into an overdriven microphone."""
    bright = shaped(speech, lambda f: np.minimum(1 + f / 500, 5))
    return np.tanh(bright / (2 * rms(bright))).astype(np.float32)


def _personal_alarm(length: int, rng: Generator) -> Signal:
    """Sweeps, warbles or beeps, with the overtones of a small sounder."""
    beat = (np.arange(length) / RATE * rng.uniform(1, 9) + rng.random()) % 1
    shape = [beat, 1 - beat, np.abs(2 * beat - 1), beat > 0.5, 0 * beat][rng.integers(5)]
    hertz = rng.uniform(700, 2600) + rng.uniform(200, 1600) * shape
    tone = np.tanh(rng.uniform(0.5, 4) * np.sin(2 * np.pi * np.cumsum(hertz) / RATE))
    return tone * (beat < rng.choice([0.5, 0.8, 1, 1]))


def _low_air_rattle(length: int, rng: Generator) -> Signal:
    strikes = np.diff(np.floor(np.arange(length) / RATE * rng.uniform(9, 60)), prepend=0)
    time = np.arange(1200)
    ring = np.sin(2 * np.pi * rng.uniform(500, 2800) * time / RATE) + rng.uniform(0, 2) * rng.standard_normal(1200)
    return np.convolve(strikes, ring * np.exp(-time / rng.uniform(40, 400)))[:length]


def _recorded(length: int, rng: Generator, split: real.Split) -> Signal:
    noises = real.noises(split)
    chosen = noises[rng.integers(len(noises))]
    return np.resize(np.roll(resample(chosen, RATE * rng.uniform(0.8, 1.25)), rng.integers(RATE)), length)


def talking_over(length: int, rng: Generator, voice: Samples) -> Signal:
    return np.resize(np.roll(voice, rng.integers(RATE)), length)


def masking(length: int, rng: Generator, other_voice: Samples, split: real.Split = "train") -> Signal:
    """What a mayday is called over."""
    kind = rng.choice(["alarm", "alarm", "rattle", "saw", "recorded", "voice"])
    if kind == "voice":
        return talking_over(length, rng, other_voice)
    if kind == "recorded":
        return _recorded(length, rng, split)
    made = {"alarm": _personal_alarm, "rattle": _low_air_rattle, "saw": partial(noise, "saw")}[kind](length, rng)
    return made / rms(made) + rng.uniform(0, 0.15) * noise("rain", length, rng)


def _with_signalling(sound: Samples, rng: Generator) -> Samples:
    """A sub-audible tone that the receiver lets through, or a data burst after the speech."""
    if rng.random() < 0.4:
        hum = np.sin(2 * np.pi * rng.uniform(67, 254) * np.arange(len(sound)) / RATE)
        return (sound + hum * rms(sound) * rng.uniform(0.1, 1)).astype(np.float32)
    bits = np.repeat(rng.random(int(rng.uniform(150, 500))) < 0.5, 13)
    burst = np.sin(2 * np.pi * np.cumsum(1200 + 600 * bits) / RATE) * rng.uniform(0.1, 0.6)
    return np.concatenate([sound, burst.astype(np.float32)])


def hurried(speech: Samples, rng: Generator) -> Samples:
    """Faster, at the same pitch."""
    graph = av.filter.Graph()
    source = graph.add_abuffer(sample_rate=RATE, format="flt", layout="mono", time_base=Fraction(1, RATE))
    graph.link_nodes(source, graph.add("atempo", f"{rng.uniform(1.1, 1.45):.2f}"), graph.add("abuffersink")).configure()
    graph.push(_frame(speech, "flt"))
    graph.push(None)
    pieces = [silence(0.02)]
    with suppress(EOFError):
        while True:
            pieces.append(graph.pull().to_ndarray()[0])
    return np.concatenate(pieces)


def revoiced(speech: Samples, rng: Generator) -> Samples:
    """As another person might say it: the throat's size, the pitch, its range and the pace all change apart."""
    sound = parselmouth.Sound(np.pad(speech, RATE // 20).astype(float), RATE)
    pitch = sound.to_pitch(pitch_floor=70, pitch_ceiling=600)
    voiced = (hertz := pitch.selected_array["frequency"])[hertz > 0]
    if len(voiced) < 5:
        return speech
    # Fear raises the pitch by up to an octave.
    median = np.clip(np.median(voiced) * 2 ** rng.uniform(-0.5, 1), 80, 420)
    changes = rng.uniform(0.86, 1.18), median, rng.uniform(0.5, 1.3), rng.uniform(0.8, 1.2)
    changed: Samples = parselmouth.praat.call([sound, pitch], "Change gender", *changes).values[0].astype(np.float32)
    return changed if rms(changed) > 0 else speech


def through_mp3(sound: Samples, rng: Generator) -> Samples:
    """At a logging recorder's or a scanner feed's bit rate."""
    encoder, decoder = av.CodecContext.create("libmp3lame", "w"), av.CodecContext.create("mp3float", "r")
    encoder.sample_rate, encoder.layout, encoder.format = RATE, "mono", "fltp"
    encoder.bit_rate = int(rng.choice([8000, 16000, 16000]))
    packets = encoder.encode(_frame(np.pad(sound, (0, 2 * _MP3_DELAY)), "fltp")) + encoder.encode(None)
    decoded = np.concatenate(
        [frame.to_ndarray()[0] for packet in packets for frame in decoder.decode(av.Packet(bytes(packet)))]
    )
    return decoded[_MP3_DELAY : _MP3_DELAY + len(sound)]


def _frame(sound: Samples, sample_format: str) -> av.AudioFrame:
    frame = av.AudioFrame.from_ndarray(sound[None].astype(np.float32), sample_format, "mono")
    frame.sample_rate, frame.pts = RATE, 0
    return frame


def as_anyone(speech: Samples, rng: Generator) -> Samples:
    """A random size of speaker, and open carrier each side."""
    return np.pad(resample(speech, RATE * rng.uniform(0.9, 1.12)), rng.integers(RATE // 20, RATE // 3, 2))


def any_channel(
    speech: Samples,
    rng: Generator,
    mask: Signal | None = None,
    split: real.Split = "train",
    over_mask_db: tuple[float, float] = (-7, 6),
    may_be_hard: bool = True,
) -> Samples:
    """A random room, microphone, noise and vocoder. The result keeps time with `speech`, and may run on past it."""
    colour = np.exp(rng.normal(0, 0.4, 9))
    speech = shaped(speech, lambda f: np.interp(f, np.linspace(0, 4000, 9), colour)).astype(np.float32)
    if rng.random() < 0.15:
        tail = rng.standard_normal(1500) * np.exp(-np.arange(1500) / rng.uniform(150, 700)) * 0.04
        speech = (speech + np.convolve(speech, tail)[: len(speech)]).astype(np.float32)
    if rng.random() < 0.15:
        speech = shout(speech)
    hard = may_be_hard and mask is None and rng.random() < 0.3
    channel = Channel(
        snr_db=rng.uniform(*over_mask_db) if mask is not None else rng.uniform(4, 11) if hard else rng.uniform(10, 28),
        noises=(*NOISES, "engine", "engine", "rain", "rain"),
        digital=rng.random() < (0.9 if hard else 0.3 if mask is not None else 0.55),
        mask_hz=rng.uniform(1100, 2400) if rng.random() < (0.7 if hard else 0.1) else None,
        drive=rng.uniform(0.3, 3.0),
        band=(rng.uniform(100, 350), rng.uniform(2800, 3700)),
    )
    vocoder = codec2 if rng.random() < 0.6 else partial(vocode, hoarseness=rng.uniform(0.2, 0.6))
    recorded = _recorded(len(speech), rng, split) if rng.random() < 0.5 else None
    sound = transmit(speech, channel, rng, vocoder, margin=0, background=recorded if mask is None else mask)
    return _with_signalling(sound, rng) if not channel.digital and rng.random() < 0.15 else sound


def keyed_over(
    speech: Samples, voice: Samples, rng: Generator, over_voice_db: float, split: real.Split = "train"
) -> tuple[Samples, Samples, slice]:
    """`speech` breaks into the longer `voice`. Returns both as heard, the voice alone, and where the speech lies."""
    spare = int(RATE * rng.uniform(0.5, 3))
    start = 0 if rng.random() < 0.3 else int(rng.integers(spare))
    other = np.resize(np.pad(voice, (RATE // 5, 0)), len(speech) + spare)
    gain = 10 ** (over_voice_db / 20)
    if rng.random() < _TWO_RECEIVERS:
        heard, ours = (any_channel(sound, rng, None, split, may_be_hard=False) for sound in (other, speech))
        ours = ours[: len(heard) - start] * np.float32(gain * rms(heard) / rms(ours))
        heard[start : start + len(ours)] += ours
    else:
        level = over_voice_db + 10 * np.log10(len(speech) / len(other))  # the channel measures over the whole clip
        heard = any_channel(np.pad(speech, (start, spare - start)), rng, other, split, (level, level))
    return heard, other, slice(start, start + len(speech))


def through(channel: str, speech: Samples, rng: Generator) -> Samples:
    return transmit(speech, CHANNELS[channel], rng, codec2 if rng.random() < 0.5 else vocode)
