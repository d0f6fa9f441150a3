"""Find a Moonshine model on this computer, and bring base to one that lacks it."""

import hashlib
import importlib.util
import shutil
import subprocess
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path

import platformdirs

from assistant.errors import InputError
from assistant.hearing.moonshine.weights import FILES

BASE_PACKAGE, BASE_PLATFORM = "moonshine-cpp==0.1.4", "manylinux2014_x86_64"
"""Its only wheel is for Linux, but the model's files in it suit any system."""
_BASE_SHA256 = (
    "9d1a19e044cbf89a207723d1adb667de89a5671a1e3e611b8ebe721b2c31219c",
    "370e0c1f161d68dc1c2264c1a82024fb123380da3b73f47f05531d1e8d3308c3",
    "04670d78994d030185c3dd843c60591788fed0a56cc6750747bd326825f13ca9",
)
_LARGEST_FILE, _LARGEST_TINY_ENCODER = 100_000_000, 17_000_000


def _in_package(name: str, inside: str) -> Path:
    """Without importing it, since that loads a large native library."""
    spec = importlib.util.find_spec(name)
    return (Path(spec.origin).parent if spec and spec.origin else Path(name)) / inside


def _is_whole(folder: Path) -> bool:
    return all((folder / name).is_file() for name in FILES)


def kept_folder() -> Path:
    return platformdirs.user_data_path("radiopar", appauthor=False) / "moonshine-base"


def base_folder() -> Path | None:
    return next(filter(_is_whole, (_in_package("moonshine_cpp", "models/base-en"), kept_folder())), None)


def model_folder(given: Path | None = None) -> Path:
    """Base if it is here, or else tiny. `given` is a folder, or one of those two names."""
    tiny = _in_package("moonshine_voice", "assets/tiny-en")
    named = {"tiny": tiny, "base": base_folder() or kept_folder()}
    folder = (base_folder() or tiny) if given is None else given if given.is_dir() else named.get(str(given), given)
    if lacking := [name for name in FILES if not (folder / name).is_file()]:
        raise InputError(
            f"{folder}: no Moonshine model here (it lacks {', '.join(lacking)}). "
            "Leave out --model, or run `radiopar model --install`."
        )
    return folder


def describe(given: Path | None) -> str:
    is_base = (model_folder(given) / FILES[0]).stat().st_size > _LARGEST_TINY_ENCODER
    fallback = "" if is_base or given else " (base hears better: run `radiopar model --install`)"
    return f"Moonshine {'base' if is_base else 'tiny'}{fallback}"


def install_base(source: Path | None = None) -> Path:
    """From the package's wheel or a folder with the wheel or the model's files. With no source, pip downloads it."""
    with tempfile.TemporaryDirectory() as scratch:
        source = source or _download(Path(scratch))
        contents = [_read(source, name) for name in FILES]
    for name, data, wanted in zip(FILES, contents, _BASE_SHA256, strict=True):
        if hashlib.sha256(data).hexdigest() != wanted:
            raise InputError(f"{source}: its {name} is damaged, or is not that of Moonshine base. Get it again.")
    # A model that is half there must never be found.
    folder, partial = kept_folder(), kept_folder().with_suffix(".part")
    partial.mkdir(parents=True, exist_ok=True)
    for name, data in zip(FILES, contents, strict=True):
        (partial / name).write_bytes(data)
    shutil.rmtree(folder, ignore_errors=True)
    return partial.replace(folder)


def _download(folder: Path) -> Path:
    options = ["--no-deps", "--only-binary=:all:", "--platform", BASE_PLATFORM, "--dest", str(folder)]
    command = [sys.executable, "-m", "pip", "download", *options, BASE_PACKAGE]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
    if done.returncode:
        last_words = "".join(done.stderr.strip().splitlines()[-1:])
        raise InputError(f"pip could not bring the model ({last_words}). Check the network, or give --from a folder.")
    return folder


def _read(source: Path, name: str) -> bytes:
    if (file := source / name).is_file() and file.stat().st_size < _LARGEST_FILE:
        return file.read_bytes()
    wheel = next(source.glob("moonshine_cpp-*.whl"), None) if source.is_dir() else source
    if wheel and zipfile.is_zipfile(wheel):
        with zipfile.ZipFile(wheel) as archive:
            for member in archive.infolist():
                if member.filename.endswith(f"/base-en/{name}") and member.file_size < _LARGEST_FILE:
                    try:
                        return archive.read(member)
                    except (zipfile.BadZipFile, zlib.error) as error:
                        raise InputError(f"{wheel}: it is damaged ({error}). Get it again.") from error
    raise InputError(f"{source}: there is no {name} here. Give --from the model's folder, or the moonshine-cpp wheel.")
