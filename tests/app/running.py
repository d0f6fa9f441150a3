"""A real `radiopar app`, and what its tests share."""

import json
import os
import re
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

from tests.support import COMMAND

SIZES = {"tablet": (1024, 768), "phone": (390, 844)}


class App:
    def __init__(self, home, *options, env=None):
        command = [*COMMAND, "app", "--home", home, "--port", 0, "--no-browser", *options]
        self.process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, text=True, env=env)
        first = self.process.stderr.readline()
        assert "http" in first, first + self.process.stderr.read()
        self.url = re.search(r"http://\S+", first)[0]

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.terminate()
        self.process.wait(30)
        self.process.stderr.close()

    def post(self, path, body=None, **headers):
        """The status, and the answer."""
        raw = isinstance(body, bytes)
        kind = {"Content-Type": "application/octet-stream" if raw else "application/json"}
        request = urllib.request.Request(
            self.url + path, body if raw else json.dumps(body or {}).encode(), kind | headers
        )
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as answer:
                return answer.status, json.load(answer)
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()


def tap(page, name, **options):
    page.get_by_role("button", name=name, **options).click()


def look(page, name):
    """No serious fault of accessibility, and no sideways scrolling, on a tablet or a phone.

    With RADIOPAR_SCREENSHOTS set to a folder, each view is also saved there.
    """
    for device, (width, height) in reversed(SIZES.items()):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, (name, device)
        if folder := os.environ.get("RADIOPAR_SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{name}-{device}.png"), full_page=not name.startswith("board"))
    found = Axe().run(page).response["violations"]
    grave = [(fault["id"], fault["nodes"][0]["html"]) for fault in found if fault["impact"] in ("serious", "critical")]
    assert grave == [], name
