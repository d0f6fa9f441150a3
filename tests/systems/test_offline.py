import shutil
import subprocess

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, to_pcm
from tests.support import COMMAND, DEMO, need, standing_in

NO_NETWORK = ["unshare", "--map-root-user", "--net"]


def test_a_run_with_no_network_tries_none_and_leaves_nothing_queued(tmp_path):
    need(shutil.which("unshare") and not subprocess.call([*NO_NETWORK, "true"]), "a network namespace")
    home, work = tmp_path / "home", tmp_path / "work"
    for folder in (home, work):
        folder.mkdir()
    given = standing_in("no_network", ATTEMPTS=home / "attempts", HOME=home, TMPDIR=home)
    # Nothing else is passed on: the library keeps quiet by itself where it sees that it is under CI.
    environment = {name: given[name] for name in ("PATH", "PYTHONPATH", "STAND_INS", "ATTEMPTS", "HOME", "TMPDIR")}
    for arguments, pcm in (
        (
            ["listen", "--input", "-", "--rate", RATE, "--silent"],
            to_pcm(read_samples(DEMO / "incident.flac")[: 9 * RATE]),
        ),
        (["replay", DEMO / "incident.txt", "--say-to", "said.wav", "--voice", "embedded"], b""),
    ):
        command = list(map(str, [*NO_NETWORK, *COMMAND, *arguments]))
        subprocess.run(command, input=pcm, cwd=work, env=environment, check=True, capture_output=True)
    assert (work / "said.wav").stat().st_size > 10_000
    assert list(home.rglob("*")) == []
