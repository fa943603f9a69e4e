"""Prints a run's regimes, and how often each equilibrium is stable. The folder may be on any file system that Spark reads.

    spark-submit read_pyspark.py results/coexistence
"""
import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.appName("sweep").getOrCreate()
points = spark.read.parquet(f"{sys.argv[1]}/points").select("model", "point", "regime")
equilibria = spark.read.parquet(f"{sys.argv[1]}/equilibria")

points.groupBy("model", "regime").count().orderBy("model", "regime").show()
joined = equilibria.join(points, ["model", "point"])
keys = ["model", "regime", "equilibrium"]
joined.groupBy(keys).agg(F.avg(F.col("stable").cast("int")).alias("stable")).orderBy(keys).show()
spark.stop()
