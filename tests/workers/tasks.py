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


def relay(folder, names):
    """Wait for the first file of the folder, and then make the second."""
    awaited, made = names
    while not (folder / awaited).exists():
        time.sleep(0.01)
    (folder / made).touch()
    return made
