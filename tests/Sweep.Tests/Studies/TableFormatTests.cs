using System.IO.Compression;
using System.Text;
using Sweep.Expressions;
using Sweep.Reading;
using Sweep.Reading.Tables;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Studies;

public sealed class TableFormatTests : IDisposable
{
    private static readonly double[][] Expected = [[20000, 1.234], [0.5, 0.125]];
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("# fx2 hx2\n2.0e+04 5.0e-01\n1.234e+00 1.25e-01\n")]
    [InlineData("# fx2,hx2\n2.0e+04,5.0e-01\n1.234e+00,1.25e-01\n# the end\n")]
    [InlineData("#fx2\thx2\n2.0e+04\t5.0e-01\n1.234e+00\t1.25e-01\n")]
    [InlineData("# a sweep of fx2 and hx2\n# fx2 hx2\n 20000.000     0.500\n# more\n     1.234     0.125\n")]
    [InlineData("# fx2 hx2\n2.0e+04\t5.0e-01\n1.234e+00\t1.25e-01\n")]
    [InlineData("fx2 note hx2\n20000  0.5\n1.234 a 0.125\n")]
    [InlineData("      fx2   hx2\n1 20000.0 0.500\n2   1.234 0.125\n")]
    public void NumPys_files_and_aligned_ones_are_read(string text)
    {
        File.WriteAllText(At("t.txt"), text);
        Assert.Equal(Expected, Read("t.txt").Sweeps[0].Design.Points());
    }

    [Fact]
    public void A_gzipped_file_is_read_whole_or_refused()
    {
        // Two members, as `cat` and bgzip make.
        byte[] packed = [.. Packed("fx2,hx2\n20000,0.5\n"), .. Packed("1.234,0.125\n")];
        File.WriteAllBytes(At("t.csv.gz"), packed);
        Assert.Equal(Expected, Read("t.csv.gz").Sweeps[0].Design.Points());
        foreach (var lost in new[] { 1, 8, 11, packed.Length - 4 })
        {
            File.WriteAllBytes(At("t.csv.gz"), packed[..^lost]);
            Assert.Contains("cut short", Assert.Throws<InputException>(() => Read("t.csv.gz")).Message);
        }
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_names_parameters()
    {
        Workbook(("Notes", [["Read me"]]),
            ("Stocks", [["Estimates"], [], ["gear", "fx2", "hx2"], ["5\" mesh, long", 20000, 0.5], [7, 1.234, "0.125"]]),
            ("Old", [["fx2", "hx2"], [3, "0,25"], [1.234, 0.5]]));
        var study = Read("t.xlsx");
        Assert.Equal(Expected, study.Sweeps[0].Design.Points());
        Assert.Equal(["5\" mesh, long", "7"], study.Sweeps[0].Design.Texts());
        Assert.Contains(study.Warnings, warning => warning.Cause.Contains("'Stocks' is read, and not 'Old'"));

        var old = StudyReader.Parse(ResolvedStudy.Yaml(Read("{path: t.xlsx, sheet: Old, decimal: comma}")));
        Assert.Equal([[3, 1.234], [0.25, 0.5]], old.Sweeps[0].Design.Points());
        Assert.Contains("Did you mean 'Stocks'?",
            Assert.Throws<InputException>(() => Read("{path: t.xlsx, sheet: Stock}")).Message);
    }

    [Fact]
    public void A_fault_in_a_workbook_has_its_row_and_column()
    {
        Workbook(("A", [[], ["fx2", "hx2"], [1, 0.5], [2, "n/a"]]));
        Assert.Contains("t.xlsx:4:2: 'n/a'", Assert.Throws<InputException>(() => Read("t.xlsx")).Message);
    }

    [Fact]
    public void Named_columns_are_read_whatever_the_others_hold()
    {
        File.WriteAllText(At("t.csv"), "SST\nyears,sea level (m),year,years\nNA,0.5,1990,\n,0.75,1991,x\n");
        var faults = new Faults();
        Assert.Equal([[1990, 1991], [0.5, 0.75]],
            TableColumns.Read(new(At("t.csv"), default), ["year", "sea level (m)"], faults));
        Assert.Empty(faults.Warnings);
        Assert.Null(TableColumns.Read(new(At("t.csv"), default), ["year", "level"], faults));
        Assert.Contains("no column 'level'", Assert.Single(faults.Errors).Cause);
    }

    private static byte[] Packed(string text)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return bytes.ToArray();
    }

    private string At(string name) => Path.Combine(folder.Path, name);

    private Study Read(string table) => StudyReader.Parse($"model: semelparous\ntable: {table}", At("study.yaml"));

    // The least that ECMA-376 asks of a workbook.
    private void Workbook(params (string Name, object[][] Rows)[] sheets)
    {
        const string Schemas = "http://schemas.openxmlformats.org", Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        const string Links = $"{Schemas}/officeDocument/2006/relationships";
        using var zip = ZipFile.Open(At("t.xlsx"), ZipArchiveMode.Create);
        void Add(string name, string xml)
        {
            using var entry = new StreamWriter(zip.CreateEntry(name).Open());
            entry.Write(xml);
        }
        static string Each<T>(IEnumerable<T> items, Func<T, int, string> xml) => string.Concat(items.Select(xml));
        static string Cell(object value, string at) => value is string
            ? $"<c r='{at}' t='inlineStr'><is><t>{value}</t></is></c>" : $"<c r='{at}'><v>{value}</v></c>";
        Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Links}'><sheets>"
            + Each(sheets, (sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>") + "</sheets></workbook>");
        Add("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
            + Each(sheets, (_, i) => $"<Relationship Id='s{i}' Type='{Links}/worksheet' Target='worksheets/{i}.xml'/>")
            + "</Relationships>");
        foreach (var (i, sheet) in sheets.Index())
        {
            var rows = Each(sheet.Rows, (row, r) =>
                $"<row r='{r + 1}'>{Each(row, (value, c) => Cell(value, $"{(char)('A' + c)}{r + 1}"))}</row>");
            Add($"xl/worksheets/{i}.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>");
        }
    }
}
