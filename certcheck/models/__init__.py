"""The kinds of problem, each behind the one interface of `model.py`."""
