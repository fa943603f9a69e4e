using System.Text;
using ParquetSharp;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Support;
using Encoding = System.Text.Encoding;

namespace Sweep.Tests.Studies;

public sealed class TableTests : IDisposable
{
    private const string Clean = "stock,fx2,hx2\nBaltic é,20000,0.5\n007,1234.5,0.125\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("stock,FX2,Hx2\nBaltic é,20000,0.5\n007,1234.5,0.125\n")]
    [InlineData("\uFEFFstock,fx2,hx2\r\nBaltic é,2e4,.5\r\n007,1234.5,1/8")]
    [InlineData("stock,fx2,hx2\rBaltic é,20000,0.5\r007,1234.5,0.125\r")]
    [InlineData("stock;fx2;hx2\nBaltic é;20000;0,5\n007;1234,5;0,125\n")]
    [InlineData("sep=;\nstock;fx2;hx2\nBaltic é;20\u00A0000;0,5\n007;1.234,5;1,25E-01\n")]
    [InlineData("stock\tfx₂\thx₂\nBaltic é\t20000\t0.5\n007\t1,234.5\t0.125\n")]
    [InlineData("\"stock\",\"fx2\",\"hx2\"\n\"Baltic é\",\"20000\",\"0,5\"\n\"007\",\"1234,5\",\"0,125\"\n")]
    [InlineData(" stock , fx2 , hx2 \n Baltic é , 20000 , \"0.5\" \n007,\t1234.5,0.125\u00A0\n")]
    [InlineData("\n\nstock,fx2,hx2,,\n\nBaltic é,20000,0.5,,\n,,,,\n007,1234.5,0.125\n\n")]
    [InlineData("Estimates of fx2 and hx2, 5\" mesh,,\n2024\n\nstock,fx2,hx2\nBaltic é,20000,0.5\n007,1234.5,0.125\n")]
    [InlineData("\"\",\"stock\",\"fx2\",\"hx2\"\n\"1\",\"Baltic é\",20000,0.5\n\"2\",\"007\",1234.5,0.125\n")]
    [InlineData("\"stock\" \"fx2\" \"hx2\"\n\"1\" \"Baltic é\" 20000 0.5\n\"2\" \"007\" 1234.5 0.125\n")]
    [InlineData(",Unnamed: 0,stock,fx2,hx2\n0,0,Baltic é,20000.0,0.5\n1,1,007,1234.5,0.125\n")]
    [InlineData("stock        fx2     hx2\nBaltic é     20000   0.5\n007          1234.5  0.125\n")]
    [InlineData("     stock    fx2   hx2\n1 \"Baltic é\"  20000   0.5 \n2      007 1234.5 0.125\n")]
    [InlineData("# Values of fx2, and of hx2\n# stock fx2 hx2\n\"Baltic é\"\t2e+04 5e-01\n007  1234.5 \t0.125\n")]
    public void Ordinary_files_give_the_same_points(string text) => AssertClean(Csv(text));

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("windows-1252")]
    public void Other_encodings_give_the_same_points(string name)
    {
        File.WriteAllText(At("t.csv"), Clean, CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name));
        AssertClean(Read("table: t.csv"));
    }

    [Theory]
    [InlineData("fx2,hx2\n1,0.5\n2,\n", "t.csv:3:3: The cell for 'hx2' is empty")]
    [InlineData("fx2,hx2\n1\n", "t.csv:2:3: The cell for 'hx2' is empty")]
    [InlineData("Title\n\nfx2,hx2\nNA,0.5\n", "t.csv:4:1: 'NA'")]
    [InlineData("fx2,hx2\n1,30%\n", "fraction")]
    [InlineData("fx2,hx2\n2024-01-02,0\n", "not a finite number")]
    [InlineData("fx2,hx2\nInfinity,0\n", "not a finite number")]
    [InlineData("fx2,hx2\n1,0.5\n10,1.5\n2,1\n", "t.csv:3:4: Out of bounds: 'hx2' reaches 1.5")]
    [InlineData("fx2,hx2\n1,0,5\n", "t.csv:2:5: The cell '5' has no column name")]
    [InlineData("fx2,hx2\n\"20,000\",0.5\n", "t.csv:2:1: '20,000' is ambiguous")]
    [InlineData("fx2;hx2\n20.000;0,5\n", "'20.000' is ambiguous")]
    [InlineData("fx2,hx\n1,0\n", "t.csv:1:5: The column 'hx' nearly matches 'hx2'")]
    [InlineData("fx2,h_x2\n1,0\n", "nearly matches 'hx2'")]
    [InlineData("fx2,xh2\n1,0\n", "nearly matches 'hx2'")]
    [InlineData("fx2,hx2 (share)\n1,0\n", "nearly matches 'hx2'")]
    [InlineData("fx 2\n1\n", "nearly matches 'fx2'")]
    [InlineData("fx2,fx2\n1,2\n", "Duplicate column")]
    [InlineData("fx2,gear\n1,5\" mesh\n2,6\" mesh\n", "quote")]
    [InlineData("1,2\n3,4\n", "No column of the table is a parameter")]
    [InlineData("fx2\n", "no rows")]
    [InlineData("", "empty")]
    [InlineData("fx2   hx2\n1     x\n", "t.csv:2:7: 'x'")]
    [InlineData("fx2   hx2\n1\n", "The cell for 'hx2' is empty")]
    [InlineData("fx2,hx2\n1,0.5\n#N/A,0.5\n", "t.csv:3:1: '#N/A'")]
    [InlineData("BZh91AY", "bzip2")]
    [InlineData("PK\u0003\u0004", "workbook")]
    [InlineData("PAR1 and no more", "cannot be read as Parquet")]
    public void A_faulty_or_ambiguous_table_is_refused(string text, string advice) =>
        Assert.Contains(advice, Assert.Single(Assert.Throws<InputException>(() => Csv(text)).Errors).ToString());

    [Theory]
    [InlineData("fx2\n1,5\n", "t.csv", 1.5)]
    [InlineData("fx2;note\n1,234;\n", "t.csv", 1.234)]
    [InlineData("fx2;hx2\n1.234;0.5\n", "t.csv", 1.234)]
    [InlineData("fx2,note\n\"1,234\",\n", "{path: t.csv, decimal: point}", 1234)]
    [InlineData("fx2,note\n\"1,234\",\n", "{path: t.csv, decimal: comma}", 1.234)]
    [InlineData("fx2;note\n1.234;\n", "{path: t.csv, decimal: comma}", 1234)]
    [InlineData("fx2,Hx2,sx1\n2,0,NA\n", "{path: t.csv, text: [Hx2], ignore: [sx1]}", 2)]
    public void The_file_or_the_study_settles_a_doubt(string text, string table, double fx2) =>
        Assert.Equal(fx2, Csv(text, "table: " + table).Sweeps[0].Design.Points()[0][0]);

    [Theory]
    [InlineData("FX2\n1\n", "utf-8", "'FX2' is read as 'fx2'")]
    [InlineData("name,fx2\nCod,1\nTotal,1\n", "utf-8", "t.csv:3:1: The row 'Total'")]
    [InlineData("name,fx2\né,1\n", "latin1", "read as windows-1252")]
    public void A_guess_is_announced(string text, string encoding, string notice)
    {
        File.WriteAllText(At("t.csv"), text, Encoding.GetEncoding(encoding));
        Assert.Contains(Read("table: t.csv").Warnings, warning => warning.ToString().Contains(notice));
    }

    [Fact]
    public void A_stray_byte_spoils_only_itself()
    {
        File.WriteAllBytes(At("t.csv"), [.. "fx2,name\n1,pêché\n2,a"u8, 0xE9]);
        Assert.Equal(["pêché", "a\uFFFD"], Read("table: t.csv").Sweeps[0].Design.Texts());
    }

    [Fact]
    public void Mangled_tables_give_points_or_input_errors()
    {
        string[] pieces = ["", "\"", ",", ";", "\t", "\n", "\r", " ", ".", "-", "e", "/", "\0", "fx2", "1e999", "point",
            "status"];
        var (random, read) = (new Random(5), 0);
        for (var i = 0; i < 500; i++)
        {
            var text = Clean;
            for (var edits = random.Next(1, 5); edits > 0 && random.Next(text.Length - 2) is var at; edits--)
                text = text[..at] + pieces[random.Next(pieces.Length)] + text[(at + random.Next(3))..];
            var failure = Record.Exception(() => read += Csv(text).Sweeps[0].Design.Points()[0].All(double.IsFinite) ? 1 : 0);
            Assert.True(failure is null or InputException { Errors.Count: > 0 }, $"{failure}\n{text}");
        }
        Assert.InRange(read, 50, 450);
    }

    [Fact]
    public void Text_passes_through_as_typed_and_is_announced()
    {
        var study = Csv("fx2,note\n1,\"a, \"\"b\"\"\r\nc\"\n2,\n3,1.50\n");
        Assert.Equal(["a, \"b\"\nc", null, "1.50"], study.Sweeps[0].Design.Texts());
        Assert.Contains("note", Assert.Single(study.Warnings).Cause);
    }

    [Fact]
    public void The_content_and_not_the_path_is_the_identity()
    {
        var study = Csv(Clean, overrides: ("hx2", "0.25"));
        File.Move(At("t.csv"), At("frozen.csv"));
        var frozen = StudyReader.Parse(ResolvedStudy.Yaml(study, "frozen.csv"), At("frozen.yaml"));
        Assert.Equal(ResolvedStudy.Identity(study), ResolvedStudy.Identity(frozen));
        Assert.Equal([At("frozen.csv")], frozen.InputFiles);
        Assert.Equal(["fx2"], frozen.Sweeps[0].Design.Axes.Select(axis => axis.Name));
        foreach (var edited in new[] { Clean.Replace("1234.5", "1234.6"), Clean.Replace("007", "7") })
        {
            Assert.Equal("table/content",
                Assert.Single(ResolvedStudy.Identity(Csv(edited)).Except(ResolvedStudy.Identity(Csv(Clean)))).Key);
        }
    }

    [Fact]
    public void A_table_too_large_to_hold_is_read_at_any_range_by_several_threads()
    {
        const int Rows = 400_000;
        File.WriteAllLines(At("t.csv"), Enumerable.Range(0, Rows).Select(i => $"{i},stock {i}").Prepend("fx2,name"));
        var design = Read("table: t.csv\ngrid: {fy2: [1, 2, 3]}").Sweeps[0].Design;
        File.Delete(At("t.csv"));
        Assert.Equal(3 * Rows, design.Count);
        Parallel.ForEach(new[] { 3 * Rows - 60_000, 0, 49_151, 700_001 }, first =>
        {
            var points = Enumerable.Range(first, 60_000).ToList();
            var axes = design.Points(first, points.Count);
            Assert.True(points.Select(i => (double)(i / 3)).SequenceEqual(axes[0])
                && points.Select(i => i % 3 + 1.0).SequenceEqual(axes[1]));
            Assert.True(points.Select(i => $"stock {i / 3}").SequenceEqual(design.Texts(0, first, points.Count)));
        });
    }

    [Fact]
    public void Parquet_gives_the_same_points_as_csv()
    {
        Parquet("t.parquet", ("stock", new[] { "Baltic é", "007" }), ("fx2", new double?[] { 20000, 1234.5 }),
            ("hx2", new[] { 0.5f, 0.125f }));
        AssertClean(Read("table: t.parquet"));
    }

    [Fact]
    public void Parquet_columns_of_other_types_are_read()
    {
        Parquet("t.parquet", ("fx2", new[] { 3, 4 }), ("fy2", new[] { "1.5", "2" }),
            ("id", new long?[] { null, 9007199254740993 }),
            ("wild", new[] { true, false }), ("day", new[] { new DateTime(2024, 1, 2), new DateTime(2024, 1, 2, 3, 4, 5) }));
        var design = Read("table: t.parquet").Sweeps[0].Design;
        Assert.Equal([[3.0, 4], [1.5, 2]], design.Points());
        Assert.Equal([[null, "9007199254740993"], ["true", "false"], ["2024-01-02", "2024-01-02 03:04:05"]],
            Enumerable.Range(0, 3).Select(column => design.Texts(column)));

        Parquet("t.parquet", ("fx2", new double?[] { 1, null, 3 }));
        Assert.Contains("t.parquet:2:1: The cell for 'fx2' is empty",
            Assert.Throws<InputException>(() => Read("table: t.parquet")).Message);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("run/points")]
    public void An_earlier_runs_parts_are_read_in_order_and_its_results_set_nothing(string path)
    {
        Directory.CreateDirectory(At("run/points/model=m"));
        foreach (var part in new[] { 1, 0, 2 })
        {
            Parquet($"run/points/model=m/part-00000{part}.parquet", ("point", new long[] { part }),
                ("period_2", new[] { part + 1.0 }),
                ("status", new[] { "ok" }), ("period", new double?[] { null }));
        }
        var design = StudyReader.Parse($"model: stage-delay-competition\ntable: {path}", At("s.yaml")).Sweeps[0].Design;
        Assert.Equal("period", Assert.Single(design.Axes).Name);
        Assert.Equal([1.0, 2, 3], design.Points()[0]);
    }

    private void AssertClean(Study study)
    {
        Assert.Equal([[20000, 1234.5], [0.5, 0.125]], study.Sweeps[0].Design.Points());
        Assert.Equal(["Baltic é", "007"], study.Sweeps[0].Design.Texts());
        Assert.Equal(ResolvedStudy.Identity(Csv(Clean)), ResolvedStudy.Identity(study));
    }

    private string At(string name) => Path.Combine(folder.Path, name);

    private Study Read(string keys, params (string, string)[] overrides) =>
        StudyReader.Parse("model: semelparous\n" + keys, At("study.yaml"), overrides);

    private Study Csv(string text, string keys = "table: t.csv", params (string, string)[] overrides)
    {
        File.WriteAllText(At("t.csv"), text);
        return Read(keys, overrides);
    }

    // Written by Arrow C++, the library under pyarrow and R's arrow.
    private void Parquet(string name, params (string Name, Array Values)[] columns)
    {
        using var file = new ParquetFileWriter(At(name),
            [.. columns.Select(column => new Column(column.Values.GetType().GetElementType(), column.Name))]);
        using (var group = file.AppendRowGroup())
        {
            foreach (var (_, values) in columns)
            {
                using var writer = group.NextColumn().LogicalWriter();
                ((dynamic)writer).WriteBatch((dynamic)values);
            }
        }
        file.Close();
    }
}
