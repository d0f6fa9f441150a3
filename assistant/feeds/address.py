"""Where a network feed is taken, and from whom."""

import ipaddress
import socket
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlsplit

from assistant.errors import InputError

SCHEMES = ("udp", "rtp", "simplestream", "rdio")
_OPTIONS = ("rate", "talkgroup", "sender", "key")
IP = ipaddress.IPv4Address | ipaddress.IPv6Address


class WrongLayoutError(ValueError):
    """Its text says what the packet is, and what to change."""


@dataclass(frozen=True)
class Address:
    scheme: str
    host: IP
    port: int
    rate: int = 8000
    talkgroup: str | None = None
    sender: IP | None = None
    key: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return f"{self.scheme}://{f'[{self.host}]' if self.host.version == 6 else self.host}:{self.port}"

    def allows(self, host: str) -> bool:
        return not self.sender or ipaddress.ip_address(host.removeprefix("::ffff:").partition("%")[0]) == self.sender

    def bind(self) -> socket.socket:
        family, stream = socket.AF_INET6 if self.host.version == 6 else socket.AF_INET, self.scheme == "rdio"
        try:
            return socket.create_server((str(self.host), self.port), family=family) if stream else self._udp(family)
        except OSError as error:
            raise InputError(f"Cannot listen on {self}: {error.strerror}. Check the address and the port.") from error

    def _udp(self, family: int) -> socket.socket:
        receiver = socket.socket(family, socket.SOCK_DGRAM)
        try:
            receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
            receiver.bind((str(self.host), self.port))
            if self.host.is_multicast and self.host.version == 4:
                receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, self.host.packed + bytes(4))
        except OSError:
            receiver.close()
            raise
        return receiver


def is_a_feed(source: str | None) -> bool:
    return "://" in (source or "")


def _ip(text: str) -> IP:
    """Names are refused, since looking one up would use the network."""
    try:
        return ipaddress.ip_address("127.0.0.1" if text == "localhost" else text)
    except ValueError as error:
        raise InputError(f"'{text}' is not an IP address. Write one such as 127.0.0.1.") from error


def parse(url: str, **flags: object) -> Address:
    """Each option may be in the URL's query, or among `flags`."""
    form = f"Write a feed as udp://127.0.0.1:23456. The kinds are {', '.join(SCHEMES)}."
    try:
        parts = urlsplit(url.strip())
        host, port = parts.hostname, parts.port
    except ValueError as error:
        raise InputError(f"The feed's port or address cannot be read. {form}") from error
    if parts.scheme not in SCHEMES or not host or not port:
        raise InputError(f"The feed needs a kind, an address and a port. {form}")
    options = dict(parse_qsl(parts.query)) | {name: str(value) for name, value in flags.items() if value}
    usable = {"udp": "rate", "rtp": "", "simplestream": "talkgroup rate", "rdio": "talkgroup key"}[parts.scheme].split()
    if stray := sorted(set(options) - {"sender", *usable} - {"rate"}):
        raise InputError(f"{parts.scheme}:// has no use for '{stray[0]}'. It takes {', '.join(['sender', *usable])}.")
    rate, talkgroup, sender, key = map(options.get, _OPTIONS)
    if rate and not (rate.isdecimal() and 4000 <= int(rate) <= 192_000):
        raise InputError("A feed's rate is in hertz, from 4000 to 192000.")
    if parts.scheme == "simplestream" and talkgroup and not talkgroup.removeprefix("-").isdecimal():
        raise InputError(f"Simplestream gives talkgroups by number. Give the number of '{talkgroup}'.")
    if parts.scheme == "rdio" and not key and not _ip(host).is_loopback:
        raise InputError("Uploads from other computers need a key. Add ?key=WORDS, and give the sender the same.")
    return Address(parts.scheme, _ip(host), port, int(rate or 8000), talkgroup, _ip(sender) if sender else None, key)
