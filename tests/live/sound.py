"""Real virtual sound devices: null sinks on a PulseAudio server of the test's own."""

import os
import subprocess

from assistant.audio.sound import RATE, to_pcm
from tests.support import traffic, wait_for


class SoundServer:
    def __init__(self, folder):
        self.env = os.environ | {
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "PULSE_SERVER": f"unix:{folder}/socket",
        }
        socket = f"module-native-protocol-unix socket={folder}/socket auth-anonymous=1"
        self.process = subprocess.Popen(
            ["pulseaudio", "-n", "--exit-idle-time=-1", "-L", socket], env=self.env, stderr=subprocess.DEVNULL
        )
        wait_for((folder / "socket").exists)
        self._modules = {}
        for name in ("radio", "speaker", "cab"):
            self.plug(name)

    def run(self, *command, **options):
        return subprocess.run(command, env=self.env, check=True, capture_output=True, timeout=60, **options).stdout

    def plug(self, name):
        self._modules[name] = self.run(
            "pactl", "load-module", "module-null-sink", f"sink_name={name}", "norewinds=1"
        ).strip()

    def pull(self, name):
        self.run("pactl", "unload-module", self._modules[name])

    def raw(self, program, device):
        return [
            program,
            "-d",
            device,
            "--raw",
            "--format=s16le",
            f"--rate={RATE}",
            "--channels=1",
            "--latency-msec=100",
        ]

    def record(self, name, folder):
        """Until the server stops."""
        with (folder / "spoken.raw").open("wb") as file:
            subprocess.Popen(self.raw("parec", name), stdout=file, stderr=subprocess.DEVNULL, env=self.env)

    def play(self, name, *texts):
        self.run(*self.raw("pacat", name), input=to_pcm(traffic(*texts, gap=0.8)))
