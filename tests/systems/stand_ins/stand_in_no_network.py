"""Refuse, and note in the file named by ATTEMPTS, any use of the network beyond this computer."""

import os
import sys


def watch(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        address = arguments[0] if "get" in event else arguments[1]
        host = address[0] if isinstance(address, tuple) else address if "get" in event else "localhost"
        if host not in ("localhost", "127.0.0.1", "::1", None):
            with open(os.environ["ATTEMPTS"], "a") as attempts:
                print(event, host, file=attempts)
            raise OSError("there is no network")


sys.addaudithook(watch)
