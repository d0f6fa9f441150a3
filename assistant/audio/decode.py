"""Read any common audio file as a stream of blocks."""

import logging
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import av
import numpy as np

from assistant.audio.sound import RATE, Samples
from assistant.errors import InputError
from assistant.textfile import mend_stray_bytes

log = logging.getLogger(__name__)
SUFFIXES = frozenset(
    [".wav", ".flac", ".mp3", ".m4a", ".mp4", ".aac", ".ogg", ".oga", ".opus", ".aif", ".aiff", ".au", ".wma", ".amr"]
)
_CONTAINERS = "wav,w64,flac,mp3,mov,mp4,m4a,aac,ogg,aiff,au,asf,amr,matroska,webm"
"""Playlist formats are left out: they could make the decoder open other files or the network."""
_BLOCK = 5 * RATE
_DEAD_SIDE, _ALIKE = 1e-5, 0.5
_ANY_TAGS: dict[str, Any] = {"metadata_errors": "surrogateescape"} if int(av.__version__.split(".")[0]) < 19 else {}
"""Tags need not be UTF-8. PyAV 19 always lets them through, and refuses to be told to."""


class AudioFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.damaged = False
        """Set once part of the file has proved unreadable."""
        try:
            self._file = path.open("rb")
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Check the path.") from error
        try:
            if not path.stat().st_size:
                raise InputError(f"{path}: the file is empty. Export the recording again.")
            self._big_endian = self._file.peek(4)[:4] == b"RIFX"
            self._container = av.open(self._file, "r", options={"format_whitelist": _CONTAINERS}, **_ANY_TAGS)
            self._stream = self._container.streams.audio[0]
            if self._stream.codec_context is None:
                raise IndexError
        except (av.FFmpegError, IndexError, OSError, InputError) as error:
            self._file.close()
            if isinstance(error, InputError):
                raise
            raise InputError(
                f"{path}: not readable as audio; it may be half-written. Export it as WAV, FLAC, MP3, M4A or Ogg."
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._container.close()
        self._file.close()

    @property
    def seconds(self) -> float:
        """The length that the header claims; 0 if it claims none."""
        return (self._container.duration or 0) / av.time_base

    @property
    def tags(self) -> dict[str, str]:
        return {key.lower(): mend_stray_bytes(value)[0] for key, value in self._container.metadata.items()}

    def blocks(self, side: int | None = None) -> Iterator[Samples]:
        """Of one side of a stereo file, or of all mixed down."""
        for channels in self._gathered():
            yield _mono(channels if side is None else channels[min(side, len(channels) - 1)][None])

    def sides(self) -> tuple[int | None, ...]:
        """What to pass to `blocks`: each side apart, if the two hold different sound. It may use up the file."""
        if self._stream.codec_context.layout.nb_channels != 2:
            return (None,)
        products = np.zeros((2, 2))
        for channels in (np.nan_to_num(block, posinf=0, neginf=0) for block in self._gathered() if len(block) == 2):
            products += channels @ channels.T
        quieter, louder = sorted(products.diagonal())
        apart = quieter > _DEAD_SIDE * louder and products[0, 1] ** 2 < _ALIKE * quieter * louder
        return (0, 1) if apart else (None,)

    def _gathered(self) -> Iterator[Samples]:
        held: list[Samples] = []
        size = 0
        for channels in self._decode():
            if held and len(channels) != len(held[0]):
                yield np.concatenate(held, axis=1)
                held, size = [], 0
            held.append(channels)
            size += channels.shape[1]
            if size >= _BLOCK:
                yield np.concatenate(held, axis=1)
                held, size = [], 0
        if held:
            yield np.concatenate(held, axis=1)
        if self.damaged:
            log.warning("%s: part of the file is damaged, and was passed over.", self.path)

    def _decode(self) -> Iterator[Samples]:
        resampler, form = None, None
        for frame in self._frames():
            # Joined recordings can change rate or layout part-way.
            if resampler is None or form != (frame.sample_rate, frame.layout.name, frame.format.name):
                resampler, form = (
                    av.AudioResampler("fltp", rate=RATE),
                    (frame.sample_rate, frame.layout.name, frame.format.name),
                )
            yield from (_planes(out) for out in resampler.resample(frame))
        yield from (_planes(out) for out in (resampler.resample(None) if resampler else ()))

    def _frames(self) -> Iterator[av.AudioFrame]:
        decoder = self._big_endian_decoder() or self._stream.codec_context
        try:
            for packet in self._container.demux(self._stream):
                try:
                    yield from decoder.decode(packet if packet.size else None)
                except av.FFmpegError:
                    self.damaged |= packet.size > 1  # a WAV pads its data to an even length, and some count that byte
        except av.FFmpegError:
            self.damaged = True

    def _big_endian_decoder(self) -> av.AudioCodecContext | None:
        """FFmpeg reads such a WAV's header, but takes its samples the wrong way round."""
        given = self._stream.codec_context
        if not self._big_endian or not given.name.endswith("le"):
            return None
        decoder = av.CodecContext.create(f"{given.name[:-2]}be", "r")
        assert isinstance(decoder, av.AudioCodecContext)
        decoder.sample_rate, decoder.layout = given.sample_rate, given.layout
        return decoder


def _planes(frame: av.AudioFrame) -> Samples:
    return np.asarray(frame.to_ndarray(), np.float32)


def _mono(channels: Samples) -> Samples:
    """Mix down, turning over any channel wired in opposite phase, which would cancel the speech."""
    channels = np.nan_to_num(channels, posinf=0, neginf=0)
    if len(channels) == 1:
        return channels[0]
    signs = np.where(channels @ channels[0] < -0.5 * (channels[0] @ channels[0]), -1, 1).astype(np.float32)
    return signs @ channels / np.float32(len(channels))


def sides_of(path: Path) -> tuple[int | None, ...]:
    with AudioFile(path) as audio:
        return audio.sides()


def read_samples(path: Path) -> Samples:
    """A short file, whole."""
    with AudioFile(path) as audio:
        return np.concatenate([np.zeros(0, np.float32), *audio.blocks()])
