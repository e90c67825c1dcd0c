"""Cooperative caching for mobile ad hoc networks, on ns-3.

Every function runs the `manet-cache` command that this package carries, so results and folders are
the command's own. Start with `compare("demo")`.
"""

from ._calls import compare, inspect, load, run, sweep
from ._errors import BadInput, RunFailed
from ._policy import Policy
from ._results import Page, Result, Study

__all__ = [
    "BadInput",
    "Page",
    "Policy",
    "Result",
    "RunFailed",
    "Study",
    "compare",
    "inspect",
    "load",
    "run",
    "sweep",
]
