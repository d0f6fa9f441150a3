import ctypes.util
import gc
import os
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from tests.live.sound import SoundServer
from tests.support import DEMO, need, radiopar_json

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

SLOWEST_FIRST = "app devices drills talk live_feeds page listen moonshine hold_ups learning forms drill set_up".split()
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The first draws no window of its own, which costs the others a second for each test."""


def pytest_collection_modifyitems(items):
    """Live tests mostly wait for real time to pass, so busy ones run beside them, and short ones fill the end."""
    rank = {f"test_{name}": place for place, name in enumerate(SLOWEST_FIRST)}
    items.sort(key=lambda item: rank.get(item.path.stem, len(rank)))
    gc.freeze()  # or every full collection walks all that has been imported
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def stored_demo(tmp_path_factory):
    """The demo, replayed into an incident folder. Copy it before changing it."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "replayed-once"
    with FileLock(folder.with_suffix(".lock")):
        if not folder.exists():
            radiopar_json("replay", DEMO / "incident.flac", "--roster", DEMO / "roster.csv", "--incident", folder)
    return shutil.copytree(folder, tmp_path_factory.mktemp("stored") / "demo")


@contextmanager
def chromium(*options):
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    need(path, "Chromium on the PATH, or named by CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=["--disable-quic", *options])
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    tab = context.new_page()
    errors = []
    tab.on("pageerror", lambda error: errors.append(error))
    yield tab
    context.close()
    assert not errors


@pytest.fixture
def server():
    need(
        shutil.which("pulseaudio") and ctypes.util.find_library("portaudio"),
        "PulseAudio and PortAudio, for a virtual sound device",
    )
    need(list(Path("/usr").glob("lib*/**/libasound_module_pcm_pulse.so")), "ALSA's PulseAudio plugin")
    with tempfile.TemporaryDirectory() as folder:
        sound = SoundServer(Path(folder))
        yield sound
        sound.process.kill()
        sound.process.wait()
