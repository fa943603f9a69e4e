"""Prints a run's regimes, and how often each equilibrium is stable. Needs pandas and pyarrow.

    python read_pandas.py results/coexistence
"""
import sys
from pathlib import Path

import pandas as pd

run = Path(sys.argv[1])

# A table is a folder, and `model` comes from its subfolders' names. Naming the columns keeps the others out of memory.
points = pd.read_parquet(run / "points", columns=["model", "point", "regime"])
equilibria = pd.read_parquet(run / "equilibria", columns=["model", "point", "equilibrium", "stable"])

print(points.groupby(["model", "regime"], observed=True).size())
joined = equilibria.merge(points, on=["model", "point"])
print(joined.groupby(["model", "regime", "equilibrium"], observed=True)["stable"].mean())
