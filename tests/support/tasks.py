"""Tasks that misbehave, in a module that a child process can import."""

import os
import time
from pathlib import Path


def wait_for(flag, _ballast=b""):
    while not Path(flag).exists():
        time.sleep(0.02)
    return os.getpid()


def hoard(megabytes):
    held = b"x" * (megabytes * 2**20)
    time.sleep(600)
    return len(held)
