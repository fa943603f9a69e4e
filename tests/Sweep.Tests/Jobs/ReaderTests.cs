using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Jobs;

public sealed class ReaderTests : IDisposable
{
    private static readonly string Jobs = Path.Join(SweepProcess.Repository, "jobs");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void DuckDB_and_Arrow_read_every_table_of_models_whose_names_collide()
    {
        // Each model has one fixed point, which attracts: x = e E, and (X, class) = (E, model).
        var run = folder.Run("""
            models:
              - {name: one, kind: map, parameters: {e: 1, E: 1}, equations: {x: (x + e * E) / 2}, initial: {x: 1}}
              - name: two
                kind: map
                parameters: {E: 1, model: 1}
                equations: {X: (X + E) / 2, class: (class + model) / 2}
                initial: {X: 1, class: 1}
            grid: {e: [1, 2], E: [3, 5, 7], model: [11]}
            initial: {x: {from: 1, to: 2}, X: {from: 1, to: 2}}
            stability: true
            longrun: {starts: 2, record: {last: 4}}
            claims: {small: {then: E < 6}}
            output: {part_points: 4}
            """);
        foreach (var (table, rows, sums, expected) in new (string, int, string, double[])[]
        {
            ("points", 9, "sum(e), sum(E_2), sum(model_2), sum(final_x), sum(final_X_2)", [9, 45, 33, 45, 15]),
            ("equilibria", 9, "sum(x), sum(X_2), sum(class_2)", [45, 15, 33]),
            ("attractors", 9, "sum(basin_share), sum(final_x), sum(final_X_2)", [9, 45, 15]),
            ("trajectories", 36, "sum(x), sum(X_2), sum(class)", [180, 60, 132]),
            ("counterexamples", 3, "sum(e), sum(E_2), sum(model_2)", [3, 21, 11]),
        })
        {
            var source = Tables.Of(run, table);
            Assert.Equal(expected, Tables.Query($"select {sums} from {source}")[0].Select(sum => Math.Round((double)sum, 6)));
            var files = Directory.GetFiles(Path.Join(run, table), "*", SearchOption.AllDirectories).Order()
                .Select(Tables.ReadWithArrow).ToList();
            Assert.All(files, file => Assert.Equal(files[0].Keys, file.Keys));
            var arrow = files.SelectMany(file =>
                file["point"].Select((_, row) => file.Values.Select(column => column[row]).ToArray())).ToList();
            Assert.Equal(rows, arrow.Count);
            Assert.Equal(arrow, Tables.Query($"select * exclude (model) from {source}"));
        }
    }

    [Fact]
    public void The_sql_reader_runs_as_it_is_shipped()
    {
        var run = folder.Run("model: logistic\ngrid: {r: [1.5, 2.5, 3.5]}\nstability: true");
        var script = File.ReadAllText(Path.Join(Jobs, "read_duckdb.sql")).Replace("results/coexistence", run.Replace("'", "''"));
        var statements = script.Split(';')[..^1];
        Assert.Equal([["logistic", "E1", 2L], ["logistic", "none", 1L]], Tables.Query(string.Join(';', statements[..^1])));
        var shares = Tables.Query(string.Join(';', [.. statements[..^2], statements[^1]]));
        Assert.Equal([0.0, 1.0, 0.0, 0.0], shares.Select(row => row[3]));
    }

    [SkippableFact]
    public void The_python_launcher_reads_the_summary_and_passes_on_a_refusal()
    {
        Skip.IfNot(SweepProcess.IsOnPath("python3"), "Needs Python.");
        folder.Write("study.yaml", "model: logistic\ngrid: {initial_x: [0.2, 0.4]}\nclaims: {calm: {then: stable(E1)}}");
        var output = Launch("r=3.2").Expect(0).Output;
        Assert.Contains("attractor cycle: 2", output);
        Assert.Contains("claim calm: 2 of 2 violated", output);
        Assert.Contains("nonesuch", Launch("nonesuch=1").Expect(2).Error);

        Outcome Launch(string setting) => SweepProcess.RunTool(
            folder.Path, ["python3", Path.Join(Jobs, "launch.py"), "study.yaml", "out", setting],
            ("SWEEP", SweepProcess.Program));
    }
}
