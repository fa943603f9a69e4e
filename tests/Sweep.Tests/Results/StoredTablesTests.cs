using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Studies;
using Sweep.Tests.Pipeline;
using Sweep.Tests.Support;

namespace Sweep.Tests.Results;

public class StoredTablesTests : FakeRuns
{
    [Theory]
    [InlineData("snappy", 70_000, 70_000)]
    [InlineData("snappy", 3000, 301)]
    [InlineData("zstd", 5000, 2048)]
    [InlineData("none", 9, 1)]
    public void Three_readers_get_back_every_value_to_the_bit(string compression, int points, int partPoints)
    {
        Folder.Write("stocks.csv", "k,stock\n1,cod\n");
        var study = Study(points, $"compression: {compression}, part_points: {partPoints}", "table: stocks.csv");
        var run = Run(study, backend: FakeAnalysis.Backend(blockPoints: 1000));
        foreach (var table in new[] { TableKind.Points, TableKind.Equilibria })
        {
            var specs = ResultColumns.Of(table, study, study.Sweeps[0]);
            var duck = Tables.Query($"select * exclude (model) from {Tables.Of(run.Directory, table.Word())}");
            var arrow = Directory.GetFiles(Folder[$"out/{table.Word()}/model=growth"]).Order().Select(Tables.ReadWithArrow)
                .ToList();
            for (var i = 0; i < specs.Count; i++)
            {
                var expected = Enumerable.Range(0, points)
                    .SelectMany(point => Enumerable.Range(0, FakeAnalysis.Rows(table, point))
                        .Select(row => FakeAnalysis.Value(specs[i], point, row)))
                    .ToList();
                AssertSame(expected, duck.Select(row => row[i]));
                AssertSame(expected, arrow.SelectMany(file => file[specs[i].Name]));
                AssertSame(expected.Select(value => value is null or string ? value : Convert.ToDouble(value, null)),
                    Streamed(run, table, specs[i]));
            }
        }
    }

    [Theory]
    [InlineData("\"leading\" < -0.5")]
    [InlineData("\"leading\" = 0")]
    [InlineData("r > 1e300")]
    [InlineData("\"leading\" is null")]
    [InlineData("regime = 'Eé9'")]
    [InlineData("n_stable = 8")]
    [InlineData("point between 690 and 710")]
    public void Statistics_never_make_a_reader_skip_a_row(string condition)
    {
        var table = Tables.Of(Run(Study(output: "part_points: 100, tables: [points]")).Directory, "points");
        var pruned = Tables.Query($"select count(*) from {table} where {condition}")[0][0];
        Assert.Equal(Tables.Query($"select count(case when {condition} then 1 end) from {table}")[0][0], pruned);
    }

    [Fact]
    public void Models_share_one_schema_and_colliding_names_are_told_apart()
    {
        var run = Run(Parse("""
            models:
              - {name: one, kind: map, parameters: {e: 1, E: 2, Status: 1}, equations: {x: e * E * Status * x}, initial: {x: 1}}
              - {name: two, kind: map, parameters: {E: 2, model: 1}, equations: {y: E * model * y, Y: Y}, initial: {y: 1, Y: 1}}
            grid: {e: [1, 2], E: [1, 2, 3], Status: [1], model: [1]}
            longrun: {measure: [final]}
            """));
        string[] names = ["point", "e", "E_2", "Status_2", "model_2", "status", "final_x", "final_y", "final_Y_2"];
        Assert.Equal(names, Tables.ReadWithArrow(Folder["out/points/model=one/part-000000.parquet"]).Keys);
        Assert.Equal(names, Tables.ReadWithArrow(Folder["out/points/model=two/part-000000.parquet"]).Keys);
        Assert.Equal(
            [["two", 3L, 0L, 0L]],
            Tables.Query($"select model, count(*), count(e), count(final_x) from {Tables.Of(run.Directory, "points")} "
                + "where model = 'two' group by 1"));
        Assert.Equal(["E_2", "model_2"], run.State.Manifest.Models[1].Axes.Select(axis => axis.Column));
        Assert.Equal(["E_2", "model_2", "final_y", "final_Y_2"], run.Models["two"].Columns.Keys);
    }

    [Fact]
    public void Where_thins_every_table_and_the_summary_still_counts_all_points()
    {
        var run = Run(Study(output: "part_points: 1000, where: r > 0"));
        var wanted = Enumerable.Range(0, 5000).Select(point => (long)point).Where(FakeAnalysis.IsWanted).ToList();
        Assert.Equal(wanted, Points("points"));
        Assert.Equal(wanted.SelectMany(point => Enumerable.Repeat(point, FakeAnalysis.Rows(TableKind.Equilibria, point))),
            Points("equilibria"));
        Assert.Empty(Tables.ReadWithArrow(Folder["out/points/model=growth/part-000001.parquet"])["regime"]);
        Assert.Equal(Run(Study(), "all").Columns, run.Columns);
        Assert.Equal(5000, run.Points);

        IEnumerable<long> Points(string table) =>
            Tables.Query($"select point from {Tables.Of(run.Directory, table)}").Select(row => (long)row[0]);
    }

    [Fact]
    public void A_table_with_no_rows_has_a_file_with_its_schema()
    {
        var run = Run(Parse(Model + Claims + "grid: {r: [1]}"));
        Assert.Empty(Tables.Query($"select point, claim, r from {Tables.Of(run.Directory, "counterexamples")}"));
        Assert.Empty(ResultReader.Read(run.State, TableKind.Counterexamples, "growth"));
    }

    [Fact]
    public void The_reader_names_what_a_run_lacks_and_a_file_that_is_spoilt()
    {
        var run = Run(Study()).State;
        Assert.Contains("no column 'lead'", Refusal(TableKind.Points, "growth", "lead"));
        Assert.Contains("no model 'other'", Refusal(TableKind.Points, "other", "point"));
        Assert.Contains("no table 'attractors'", Refusal(TableKind.Attractors, "growth", "point"));
        File.WriteAllText(Folder["out/points/model=growth/part-000002.parquet"], "spoilt");
        Assert.Contains("part-000002.parquet: This file cannot be read", Refusal(TableKind.Points, "growth", "point"));

        string Refusal(TableKind table, string model, string column) =>
            Assert.Throws<InputException>(() => ResultReader.Read(run, table, model, [column]).Count()).Message;
    }

    private static IEnumerable<object> Streamed(RunSummary run, TableKind table, ColumnSpec spec) =>
        from block in ResultReader.Read(run.State, table, "growth", [spec.Name])
        from row in Enumerable.Range(0, block.Count)
        let column = block.Columns[0]
        select spec.Type is ColumnType.Label or ColumnType.Text ? column.LabelAt(row)
            : double.IsNaN(column.Values[row]) ? null : (object)column.Values[row];

    private static void AssertSame(IEnumerable<object> expected, IEnumerable<object> actual)
    {
        static object Bits(object value) => value is double real ? (real, double.IsNegative(real)) : value;
        if (!expected.Select(Bits).SequenceEqual(actual.Select(Bits)))
            Assert.Equal(expected.Select(Bits), actual.Select(Bits));
    }
}
