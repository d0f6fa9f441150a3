"""Senders for loopback. RTP is packed by FFmpeg and uploads are made by curl. The rest follow the published layouts."""

import json
import socket
import struct
import subprocess
import time

import av
import numpy as np

from assistant.audio.mdc import BAUD, ON_AIR, SYNC, checksum, parity
from assistant.audio.sound import RATE, resample, to_pcm

HOST = "127.0.0.1"


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(type=kind) as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


def mdc(operation, argument, radio_id):
    four = struct.pack(">BBH", operation, argument, radio_id)
    data = np.unpackbits(np.frombuffer(four + checksum(four) + b"\0", np.uint8), bitorder="little")
    block = np.zeros(len(ON_AIR), np.uint8)
    block[ON_AIR] = np.concatenate([data, parity(data)])
    bits = np.concatenate([np.arange(56) % 2, SYNC, block, np.zeros(4, np.uint8)])
    hertz = np.repeat(np.where(np.diff(bits, prepend=0) != 0, 1800, 1200), 40)
    return resample((0.3 * np.sin(2 * np.pi * np.cumsum(hertz) / (40 * BAUD))).astype(np.float32), 40 * BAUD)


def plain(samples, size=320):
    pcm = to_pcm(resample(samples, RATE, 8000))
    return [pcm[at : at + size] for at in range(0, len(pcm), size)]


def simplestream(samples, talkgroup=4107, source=-1):
    head = {"audio_sample_rate": 8000, "event": "audio", "src": source, "src_tag": "É", "talkgroup": talkgroup}
    text = json.dumps(head, ensure_ascii=False).encode()
    return [struct.pack("<I", len(text)) + text + pcm for pcm in plain(samples)]


class _Packets(list):
    def write(self, packet):
        if packet[1] & 127 in (0, 8):  # not RTCP
            self.append(bytes(packet))


def rtp(samples, codec="pcm_mulaw"):
    packets, narrow = _Packets(), resample(samples, RATE, 8000)
    with av.open(packets, "w", "rtp", container_options={"packetsize": "172", "flush_packets": "1"}) as container:
        stream = container.add_stream(codec, rate=8000, layout="mono")
        for at in range(0, len(narrow), 160):
            frame = av.AudioFrame.from_ndarray(narrow[None, at : at + 160].copy(), format="fltp", layout="mono")
            frame.sample_rate, frame.pts = 8000, at
            container.mux(stream.encode(frame))
    return list(packets)


def troubled(packets, seed, share=0.05):
    """Half of that share is lost, and half comes up to 0.4 s late."""
    random, slots = np.random.default_rng(seed), [[] for _ in range(len(packets) + 20)]
    for at, packet in enumerate(packets):
        luck = random.random()
        if luck > share / 2:
            slots[at + (random.integers(1, 20) if luck < share else 0)].append(packet)
    return slots


def send(port, slots, speed=1.0):
    """Each slot is a packet, or a list of them, and takes 20 ms."""
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind((HOST, 0))
        began = time.monotonic()
        for at, slot in enumerate(slots):
            time.sleep(max(0, began + at * 0.02 / speed - time.monotonic()))
            for packet in slot if isinstance(slot, list) else [slot]:
                sender.sendto(packet, (HOST, port))


def upload(port, audio=None, headers=(), **fields):
    """The status and the answer."""
    options = [part for name, value in fields.items() for part in ("--form-string", f"{name}={value}")]
    options += ["-F", f"audio=@{audio}"] if audio else []
    options += [part for header in headers for part in ("-H", header)]
    command = ["curl", "-s", "--noproxy", "*", "--http2", "-w", "\n%{http_code}", *options]
    done = subprocess.run([*command, f"http://{HOST}:{port}/api/call-upload"], capture_output=True, text=True)
    answer, _, status = done.stdout.rpartition("\n")
    return int(status), answer
