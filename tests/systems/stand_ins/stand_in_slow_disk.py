"""A disk that finishes no write while the file named by STALLED exists."""

import os
import time

sync = os.fsync


def wait_and_sync(descriptor):
    while os.path.exists(os.environ["STALLED"]):
        time.sleep(0.05)
    sync(descriptor)


os.fsync = wait_and_sync
