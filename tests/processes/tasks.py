"""Tasks for the tests' workers, in a module that is quick to import."""

import time


def apply(code):
    """Call a live function, or a file's function `f`."""
    loaded = code.load()
    with code.blaming():
        return getattr(loaded, "f", loaded)()


def nap(_, seconds):
    time.sleep(seconds)
    return seconds
