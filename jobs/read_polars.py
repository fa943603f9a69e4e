"""Prints a run's regimes, and how often each equilibrium is stable. Needs polars.

    python read_polars.py results/coexistence
"""
import sys

import polars as pl


def table(name):
    return pl.scan_parquet(f"{sys.argv[1]}/{name}/*/*.parquet", hive_partitioning=True)


points = table("points").select("model", "point", "regime")

print(points.group_by("model", "regime").len().sort("model", "regime").collect())
joined = table("equilibria").join(points, on=["model", "point"])
keys = ["model", "regime", "equilibrium"]
print(joined.group_by(keys).agg(pl.col("stable").mean()).sort(keys).collect())
