"""A real `radiopar listen`, run as a user would."""

import re
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

import assistant
from assistant.audio.sound import RATE, silence, to_pcm
from tests.support import COMMAND, DEMO, QUICK_MODEL, wait_for


class Listening:
    def __init__(self, folder, *options, roster=DEMO / "roster.csv", **popen):
        self.folder, self._output = folder, []
        command = [*COMMAND, "listen", "--roster", roster, "--incident", folder, *options]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            list(map(str, command)), stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, bufsize=0, **popen
        )
        self._reader = threading.Thread(target=lambda: self._output.extend(self.process.stdout), daemon=True)
        self._reader.start()
        wait_for(lambda: "Listening to" in self.output or self.process.poll() is not None)
        assert "Listening to" in self.output, self.output

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()

    @property
    def output(self):
        return b"".join(self._output).decode()

    @property
    def addresses(self):
        return re.findall(r"http://\S+", self.output)

    def status(self):
        return assistant.status(self.folder)

    def send(self, data):
        with suppress(BrokenPipeError):
            self.process.stdin.write(data)

    def shows(self, words, times=1):
        try:
            wait_for(lambda: self.output.count(words) >= times)
        except AssertionError:
            raise AssertionError(f"{words!r} never came:\n{self.output}") from None

    def child(self, marker):
        """The process ID of a helper, on Linux."""
        pids = [
            pid
            for tasks in Path(f"/proc/{self.process.pid}/task").glob("*/children")
            for pid in tasks.read_text().split()
        ]
        return next(int(pid) for pid in pids if marker in Path(f"/proc/{pid}/cmdline").read_text())

    def kill(self):
        self.process.kill()
        self.process.wait()
        self._reader.join(5)


class Piped(Listening):
    """Fed through standard input, with silence between whatever is played, as a radio would."""

    def __init__(self, folder, *options, model=QUICK_MODEL, **more):
        super().__init__(folder, "--input", "-", "--rate", RATE, "--silent", *model, *options, **more)
        self._lock, self.flowing = threading.Lock(), True
        threading.Thread(target=self._idle, daemon=True).start()

    def _idle(self):
        while self.process.poll() is None:
            if self.flowing:
                self.play(silence(0.1))
            threading.Event().wait(0.1)

    def play(self, samples):
        with self._lock:
            self.send(to_pcm(samples))
