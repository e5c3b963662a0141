"""Plant a bug in one of our functions, for the length of a test."""

import inspect
import textwrap


def plant(monkeypatch, function, right, wrong):
    """Replace the one place in the function's source that reads `right`."""
    source, made = textwrap.dedent(inspect.getsource(function)), {}
    assert source.count(right) == 1
    exec(source.replace(right, wrong), function.__globals__, made)
    monkeypatch.setattr(function, "__code__", made[function.__name__].__code__)
