"""Read text files as people really save them."""

import codecs
import logging
import os
import re
import unicodedata
from pathlib import Path

from assistant.errors import InputError

log = logging.getLogger(__name__)
MAX_BYTES = 5_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PASTED = re.compile(r"\x1b\[[0-9;]*m|^```\w*$", re.MULTILINE)
"""Colour codes from a terminal, and the fence around code copied from a page."""
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | {0xA0: " ", 0x202F: " "}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path}: larger than the limit of {MAX_BYTES // 1_000_000} MB. Split it or remove what is not needed."
        )
    return data


def read_text(path: Path) -> str:
    """Decode by byte-order mark, else as UTF-8 with any stray bytes as Windows-1252. Line ends become newlines."""
    data = read_bytes(path)
    text = data.decode(_encoding(data), "surrogateescape" if _encoding(data).startswith("utf-8") else "replace")
    if "\0" in text:
        raise InputError(f"{path}: it holds NUL bytes, so it is not plain text. Save it as UTF-8 text.")
    text, strays = mend_stray_bytes(text)
    if strays:
        log.warning("%s is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.", path)
    return tidy(_PASTED.sub("", text.replace("\r\n", "\n").replace("\r", "\n")))


def replace_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    """After a crash the file holds the old text or the new, never a part."""
    partial = path.with_name(f"{path.name}.part")
    with partial.open("w", encoding=encoding, newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def mend_stray_bytes(text: str) -> tuple[str, int]:
    """Read the bytes that were not UTF-8 as Windows-1252. Also returns how many there were."""
    return re.subn("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text).translate(_INVISIBLE)


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if data[1::2].count(0) > len(data) // 4:
        return "utf-16-le"
    if data[::2].count(0) > len(data) // 4:
        return "utf-16-be"
    return "utf-8"
