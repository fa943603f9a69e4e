using System.Globalization;
using Parquet;
using Parquet.Meta;
using Sweep.Tests.Support;

namespace Sweep.Tests.Cli;

public sealed class ExportTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Numbers_read_back_to_the_bit_and_text_stays_text()
    {
        double[] values = [0.1 + 0.2, 1.0 / 3, 5e-324, 1.7976931348623157e308];
        string[] names = ["=1+1", "'@x", "\"a, \"\"b\"\"\"", "cod"];
        folder.Write("t.csv",
            "k,=stock\n" + string.Join('\n', values.Zip(names, (k, name) => $"{Analysis.Systems.Text(k)},{name}")));
        Run("""
            model: {name: m, kind: map, parameters: {k: 1}, equations: {x: x/2}, initial: {x: 1}}
            table: t.csv
            stability: true
            columns: {none: sqrt(-k), huge: -k*1e10}
            """);

        var lines = Export("--columns", "k,none,huge,all_equilibria,=stock");
        Assert.Equal("model,k,none,huge,all_equilibria,'=stock", lines[0]);
        Assert.Equal(values, lines[1..].Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture)));
        Assert.Equal(["'=1+1", "''@x", names[2], "cod"], lines[1..].Select(line => line.Split(',', 6)[5]));
        Assert.EndsWith(",,-Inf,true,cod", lines[4], StringComparison.Ordinal);
    }

    [Fact]
    public void Any_table_is_filtered_by_its_points_across_models()
    {
        Run("models: [ricker, logistic]\ngrid: {r: [1.5, 2.5, 3.5]}\nstability: true\noutput: {part_points: 2}");
        string[] choice = ["--table", "equilibria", "--columns", "r,leading", "--where", "equilibrium == \"E1\" and r > 3"];
        Assert.Equal(["model,r,leading", "ricker,3.5,2.5", "logistic,3.5,1.5"], Export(choice));
        Assert.Equal(["model,point", "logistic,0"],
            Export("--columns", "point", "--where", "model == \"logistic\"", "--limit", "1"));
        Assert.Equal(["model,point"], Export("--columns", "point", "--limit", "0"));

        Assert.Empty(Export([.. choice, "--out", "rows.csv"]));
        Assert.Equal(Export(choice), File.ReadAllLines(folder["rows.csv"]));
    }

    [Fact]
    public void What_a_run_lacks_is_refused_before_anything_is_written()
    {
        Run("model: ricker\nstability: true");
        (string, string)[] faults = [("--table", "point"), ("--columns", "rr"), ("--where", "q > 1"), ("--limit", "-1")];
        foreach (var (flag, value) in faults)
        {
            var outcome = SweepProcess.Run(folder.Path, "export", "out", $"{flag}={value}", "--out", "rows.csv").Expect(2);
            Assert.StartsWith(flag, outcome.Error, StringComparison.Ordinal);
            Assert.False(File.Exists(folder["rows.csv"]));
        }
    }

    [Fact]
    public async Task A_label_column_says_that_all_its_pages_use_the_dictionary()
    {
        Run("model: ricker\ngrid: {r: [1, 3]}\nstability: true");
        await using var reader = await ParquetReader.CreateAsync(
            Directory.GetFiles(folder["out/points"], "*.parquet", SearchOption.AllDirectories)[0]);
        (PageType, Encoding, int)[] Stats(string column) =>
        [
            .. reader.Metadata!.RowGroups[0].Columns.Single(chunk => chunk.MetaData!.PathInSchema[0] == column)
                .MetaData!.EncodingStats!.Select(stats => (stats.PageType, stats.Encoding, stats.Count)),
        ];
        Assert.Equal([(PageType.DICTIONARY_PAGE, Encoding.PLAIN, 1), (PageType.DATA_PAGE, Encoding.RLE_DICTIONARY, 1)],
            Stats("regime"));
        Assert.Equal([(PageType.DATA_PAGE, Encoding.PLAIN, 1)], Stats("leading"));
    }

    private void Run(string study) =>
        SweepProcess.Run(folder.Path, "run", folder.Write("study.yaml", study), "--out", "out").Expect(0);

    private string[] Export(params string[] options) => SweepProcess.Run(folder.Path, ["export", "out", .. options]).Expect(0)
        .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
