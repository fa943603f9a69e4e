-- Prints a run's regimes, and how often each equilibrium is stable.
--   duckdb < read_duckdb.sql
-- In Python, duckdb.sql(text) runs the same.
set variable run = 'results/coexistence';

create view points as from read_parquet(getvariable('run') || '/points/*/*.parquet', hive_partitioning = true);
create view equilibria as from read_parquet(getvariable('run') || '/equilibria/*/*.parquet', hive_partitioning = true);

select model, regime, count(*) as points from points group by all order by all;

select model, points.regime, equilibrium, avg(equilibria.stable::int) as stable
from equilibria join points using (model, point) group by all order by all;
