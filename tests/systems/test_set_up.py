"""script/environment.py with the real pip, over a folder of wheels in place of a package registry."""

import socket
import subprocess
import sys
import tomllib
import zipfile

import environment
import pytest
from packaging.requirements import Requirement

from tests.support import ROOT


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    subprocess.run([sys.executable, "-m", "venv", folder := tmp_path_factory.mktemp("venv")], check=True)
    return environment.python_in(folder)


@pytest.fixture
def publish(tmp_path, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))

    def wheel(name, version, platform="any"):
        with zipfile.ZipFile(tmp_path / f"{name}-{version}-py3-none-{platform}.whl", "w") as archive:
            about = f"{name}-{version}.dist-info"
            archive.writestr(f"{name}/__init__.py", f"print('{version}')")
            archive.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
            archive.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            archive.writestr(f"{about}/RECORD", "")

    return wheel


def installed(python, name):
    return subprocess.check_output([python, "-c", f"import {name}"], text=True).strip()


def test_the_tested_release_is_taken_over_a_newer_one_and_another_only_with_a_warning(
    python, publish, tmp_path, capsys
):
    (tested := tmp_path / "tested.txt").write_text("hose==1.0\nnozzle==2.0")
    for release in (("hose", "1.0"), ("hose", "2.0"), ("nozzle", "1.0"), ("nozzle", "2.0", "elsewhere")):
        publish(*release)
    environment.install_tested(python, "hose", tested=tested)
    assert (installed(python, "hose"), capsys.readouterr().err) == ("1.0", "")
    environment.install_tested(python, "nozzle", tested=tested)
    assert (installed(python, "nozzle"), "others were taken" in capsys.readouterr().err) == ("1.0", True)


def test_the_model_comes_from_another_systems_wheel_where_it_has_none_for_this(python, publish, monkeypatch):
    monkeypatch.setattr(environment, "MODEL_PLATFORM", "elsewhere")
    publish("moonshine_voice", "0.0.73", "elsewhere")
    environment.install_model(python)
    assert installed(python, "moonshine_voice") == "0.0.73"
    environment.pip_install(python, "moonshine-voice==0.0.73")


def test_a_library_with_no_build_is_named_and_the_network_is_not_blamed(python, publish):
    publish("ladder", "1.0", "elsewhere")
    with pytest.raises(environment.SetUpError, match="no build of ladder for Python 3") as failure:
        environment.install_tested(python, "ladder")
    assert "network" not in str(failure.value)


def test_no_network_is_named(python):
    with socket.socket() as closed, pytest.raises(environment.SetUpError, match="Check the network"):
        closed.bind(("127.0.0.1", 0))
        nowhere = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        environment.pip_install(python, "--no-index", "--retries=1", "--find-links", nowhere, "ladder")


def test_the_tested_set_holds_every_dependency_within_its_range_and_each_is_credited():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [pin for pin in map(Requirement, environment.TESTED.read_text().splitlines()) if applies(pin)]
    tested = {pin.name: next(iter(pin.specifier)).version for pin in pins}
    extras = [line for lines in project["optional-dependencies"].values() for line in lines]
    for wanted in filter(applies, map(Requirement, project["dependencies"] + extras)):
        assert tested[wanted.name] in wanted.specifier
    credits = (ROOT / "docs/credits.md").read_text("utf-8")
    assert [name for line in project["dependencies"] if f"`{(name := Requirement(line).name)}`" not in credits] == []


def applies(requirement):
    return not requirement.marker or requirement.marker.evaluate()
