"""Tasks that misbehave, in a module that a child process can import."""

import os
import time
from pathlib import Path

import psutil


def wait_for(flag, _ballast=b""):
    while not Path(flag).exists():
        time.sleep(0.02)
    return os.getpid()


def hoard(megabytes):
    held = b"x" * (megabytes * 2**20)
    time.sleep(600)
    return len(held)


def threads_after_algebra():
    import numpy as np
    import scipy.linalg

    scipy.linalg.inv(np.eye(300) @ np.eye(300))
    return psutil.Process().num_threads()
