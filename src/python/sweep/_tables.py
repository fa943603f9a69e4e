"""Reads a table into pandas, to the same frame with or without pyarrow."""

from __future__ import annotations

import importlib.util
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any, Sequence

from . import _program

if TYPE_CHECKING:
    import pandas

TEXT = ("label", "text")


def read(folder: Path, name: str, columns: Sequence[str] | None, where: str | None, limit: int | None) -> pandas.DataFrame:
    if importlib.util.find_spec("pandas") is None:
        raise ImportError("A table is a pandas DataFrame, and pandas is not installed. Run: pip install pandas")
    manifest = json.loads((folder / "run" / "manifest.json").read_text(encoding="utf-8"))
    types = {table["name"]: {column["name"]: column["type"] for column in table["columns"]} for table in manifest["tables"]}
    own = types.get(name, {})
    wanted = [column for column in columns or own if column != "model"]
    kinds = {"model": "label", **types.get("points", {}), **own}

    # Only the program can filter and join, and it has the messages for what is missing.
    plain = where is None and limit is None and set(wanted) <= set(own) and any((folder / name).glob("*/*.parquet"))
    if plain and importlib.util.find_spec("pyarrow") is not None:
        frame = _from_parquet(folder / name, wanted, [model["name"] for model in manifest["models"]])
    else:
        options = _program.flags(table=name, columns=",".join(columns) if columns else None, where=where, limit=limit)
        frame = _from_export(["export", str(folder), *options], kinds)
    for column in frame.columns:
        frame[column] = _typed(frame[column], kinds[column])
    return frame


def _from_parquet(folder: Path, columns: list[str], models: list[str]) -> pandas.DataFrame:
    import pandas

    frame = pandas.read_parquet(folder, engine="pyarrow", columns=["model", *columns])
    places = frame["model"].astype(str).map({model: place for place, model in enumerate(models)})
    return frame.iloc[places.to_numpy().argsort(kind="stable")].reset_index(drop=True)


def _from_export(arguments: list[str], kinds: dict[str, str]) -> pandas.DataFrame:
    import pandas

    # The program puts an apostrophe before text that a spreadsheet would take for a formula.
    guard = r"^'(?='*[-=+@\t\r])"
    with _program.output(arguments) as rows:
        names = list(pandas.read_csv(rows, nrows=0).columns.str.replace(guard, "", regex=True))
        rows.seek(0)
        dtypes = {name: str if kinds[name] in (*TEXT, "flag") else "int64" if kinds[name] == "index" else float for name in names}
        frame = pandas.read_csv(
            rows, header=0, names=names, dtype=dtypes, keep_default_na=False, na_values=[""], float_precision="round_trip"
        )
    for name in names:
        if kinds[name] == "flag":
            frame[name] = frame[name].map({"true": True, "false": False})
        elif kinds[name] == "text" and frame[name].notna().any():
            frame[name] = frame[name].str.replace(guard, "", regex=True)
    return frame


def _typed(column: Any, kind: str) -> Any:
    whole = not column.isna().any()
    if kind in TEXT:
        return column.astype(object).where(column.notna(), None)
    if kind == "flag":
        return column.astype(bool if whole else "boolean")
    return column.astype("int64" if kind in ("index", "count") and whole else "float64")
