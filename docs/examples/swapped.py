"""The reduction of halves.py, with a `forward` that ignores the solution."""

from dataclasses import replace

from halves import forward, halves

wrong = replace(halves, forward=lambda numbers, half: forward(numbers, [0]))
