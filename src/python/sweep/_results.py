"""A stored run, and its figures."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any, Sequence

from . import _program, _tables

if TYPE_CHECKING:
    import pandas


class Figure:
    """A figure, which a notebook shows. ``facts`` is what ``sweep plot --json`` says of it."""

    def __init__(self, data: bytes, suffix: str, facts: dict[str, Any]) -> None:
        self.data = data
        self.facts = facts
        self._suffix = suffix.lower()

    def __repr__(self) -> str:
        return f"<sweep.Figure: {len(self.data):,} bytes of {self._suffix[1:].upper()}>"

    def _repr_png_(self) -> bytes | None:
        return self.data if self._suffix == ".png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self._suffix == ".svg" else None


class Run:
    """A run's folder. ``summary`` is what ``sweep status --json`` says of it."""

    def __init__(self, path: str | os.PathLike[str], summary: dict[str, Any]) -> None:
        self.path = Path(os.path.abspath(path))
        self.summary = summary

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        done, planned = self.summary["points"], self.summary["planned_points"]
        return f"<sweep.Run {self.summary['name']!r}: {done:,} of {planned:,} points, in {self.path}>"

    def table(
        self, name: str = "points", columns: Sequence[str] | None = None, *, where: str | None = None, limit: int | None = None
    ) -> pandas.DataFrame:
        """A table's rows, with ``model`` first. ``columns`` and ``where`` may also name columns of ``points``."""
        return _tables.read(self.path, name, [columns] if isinstance(columns, str) else columns, where, limit)

    def plot(
        self,
        out: str | os.PathLike[str] | None = None,
        *,
        x: str | None = None,
        y: str | None = None,
        color: str | None = None,
        model: str | Sequence[str] = (),
        where: str | None = None,
        band: str | None = None,
        log: str | Sequence[str] = (),
        title: str | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
        colorlabel: str | None = None,
        size: tuple[int, int] | None = None,
    ) -> Figure:
        """Draws a figure as ``sweep plot`` does. ``out`` also keeps it, as PNG, SVG or PDF."""
        options = _program.flags(
            x=x,
            y=y,
            color=color,
            model=model if isinstance(model, str) else list(model),
            where=where,
            band=band,
            log=log if isinstance(log, str) else list(log),
            title=title,
            xlabel=xlabel,
            ylabel=ylabel,
            colorlabel=colorlabel,
            size=size and f"{size[0]}x{size[1]}",
        )
        with tempfile.TemporaryDirectory(prefix="sweep-") as folder:
            path = Path(folder, "figure.png") if out is None else Path(out)
            facts = _program.ask(["plot", str(self.path), "--out", str(path), *options])
            return Figure(path.read_bytes(), path.suffix, facts)

    def report(self, out: str | os.PathLike[str] | None = None) -> Path:
        """Writes the run's HTML page, by default into its folder."""
        return Path(_program.ask(["report", str(self.path), *_program.flags(out=out)])["file"])

    def sensitivity(
        self, of: str, *, model: str | None = None, where: str | None = None, missing: float | None = None
    ) -> dict[str, Any]:
        """Sobol indices of a column or a condition, under ``indices``."""
        return _program.ask(["sensitivity", str(self.path), *_program.flags(of=of, model=model, where=where, missing=missing)])
