"""Parameter sweeps of dynamical systems: equilibria, stability and the long run.

This package drives the ``sweep`` program, which its wheel holds. A study is a dict with the keys of a study's YAML, or
the path of such a file.
"""

from ._commands import diff, inspect, open, run, sensitivity
from ._errors import CheckFailed, Error, InputError, MachineError
from ._results import Figure, Run

__all__ = [
    "CheckFailed",
    "Error",
    "Figure",
    "InputError",
    "MachineError",
    "Run",
    "diff",
    "inspect",
    "open",
    "run",
    "sensitivity",
]
