"""Radio IDs. One heard as MDC-1200 is held as `0x1828`, because radios show those in hex. Any other is decimal."""

import re
from collections.abc import Iterable

_HEX = re.compile(r"(?:0x|\$|#)([0-9a-f]+)|([0-9a-f]+)h|(\d*[a-f][0-9a-f]*)", re.IGNORECASE)


def value_of(written: str) -> int | None:
    if found := _HEX.fullmatch(written):
        return int(next(filter(None, found.groups())), 16)
    return int(written) if written.isdecimal() else None


def as_decimal(heard: str | None) -> str | None:
    return heard and str(int(heard, 16) if heard.startswith("0x") else heard)


def as_shown(heard: str) -> str:
    return heard.removeprefix("0x")


def owner_of(heard: str, radios: Iterable[tuple[str, str]]) -> str | None:
    """`radios` pairs each ID, as a roster has it, with its unit. For MDC, plain digits are first tried as hex."""
    radios, value = list(radios), value_of(heard)
    in_hex = [unit for written, unit in radios if heard.startswith("0x") and value_of(f"0x{written}") == value]
    exact = [unit for written, unit in radios if written == heard or (value and value_of(written) == value)]
    return next(iter(in_hex + exact), None)
