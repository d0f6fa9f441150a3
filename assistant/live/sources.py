"""Open the feed that an address names."""

from collections.abc import Callable

from assistant.audio.transmission import Transmission
from assistant.feeds.address import Address
from assistant.live.clock import Clock
from assistant.live.feed import Feed
from assistant.live.network_feed import NetworkFeed


def open_feed(address: Address, clock: Clock, deliver: Callable[[Feed, Transmission], None]) -> NetworkFeed:
    """Raises InputError if the address cannot be bound."""
    if address.scheme == "rdio":
        from assistant.live.upload_feed import UploadFeed  # the web server takes a while to import

        return UploadFeed("radio feed", clock, deliver, address)
    from assistant.live.packet_feed import PacketFeed

    return PacketFeed("radio feed", clock, deliver, address)
