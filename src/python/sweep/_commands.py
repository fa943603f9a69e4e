"""A function for each of the program's commands."""

from __future__ import annotations

import contextlib
import os
from typing import Any, Mapping

from . import _progress
from ._document import Source, as_file, text
from ._program import Progress, ask, flags
from ._results import Run


def run(
    study: Source,
    out: str | os.PathLike[str] | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    threads: int | None = None,
    device: str | None = None,
    shard: tuple[int, int] | None = None,
    overwrite: bool = False,
    strict: bool = False,
    progress: Progress | bool = True,
) -> Run:
    """Runs a study, or resumes it. An interrupt stops it, and keeps its finished parts.

    ``set`` replaces values or axes. ``progress`` may be a function of the points done, the points in all, and the pace.
    """
    options = flags(
        out=out,
        set=_settings(set),
        threads=threads,
        device=device,
        shard=shard and f"{shard[0]}/{shard[1]}",
        overwrite=overwrite,
        strict=strict,
    )
    with as_file(study, "study") as file, contextlib.ExitStack() as stack:
        show = stack.enter_context(_progress.shown()) if progress is True else progress or None
        summary = ask(["run", file.path, *options], progress=show, reword=file.reword)
    return Run(summary["directory"], summary)


def open(path: str | os.PathLike[str]) -> Run:
    """A stored run, which may be incomplete."""
    return Run(path, ask(["status", os.fspath(path)], answers=(0, 1)))


def inspect(model: Source, set: Mapping[str, Any] | None = None, **parameters: Any) -> dict[str, Any]:
    """One point of a model, which is a name from the catalogue, a path or a dict: its equilibria and its long run."""
    with as_file(model, "model") as file:
        return ask(["inspect", file.path, *flags(set=_settings({**(set or {}), **parameters}))], reword=file.reword)


def diff(
    a: str | os.PathLike[str],
    b: str | os.PathLike[str],
    *,
    rtol: float | None = None,
    atol: float | None = None,
    chaos: float | None = None,
) -> dict[str, Any]:
    """Compares two runs, exactly or within a tolerance. ``same`` tells whether they agree."""
    return ask(["diff", os.fspath(a), os.fspath(b), *flags(rtol=rtol, atol=atol, chaos=chaos)], answers=(0, 1))


def sensitivity(
    results: str | os.PathLike[str], of: str, *, model: str | None = None, where: str | None = None, missing: float | None = None
) -> dict[str, Any]:
    """Sobol indices of a column or a condition of a run, under ``indices``."""
    return open(results).sensitivity(of, model=model, where=where, missing=missing)


def _settings(values: Mapping[str, Any] | None) -> list[str]:
    return [f"{name}={value if isinstance(value, str) else text(value, name)}" for name, value in (values or {}).items()]
