"""Waiting for another process."""

import time


def wait_until(condition):
    """The condition's first true value. The deadline is generous, as the machine may be busy."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value
