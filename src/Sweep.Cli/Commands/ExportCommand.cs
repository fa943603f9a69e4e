using System.CommandLine;
using System.Globalization;
using System.Text;
using Sweep.Cli.Output;
using Sweep.Reports.Exporting;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class ExportCommand
{
    private const int BufferSize = 1 << 16;

    private static readonly Option<string>
        Table = Flags.Text("--table", "NAME", "The table. [default: points]"),
        Columns = Flags.Text("--columns", "A,B", "The columns, in this order. [default: all]"),
        Where = Flags.Text("--where", "EXPR", "Keep only the rows where this holds, such as \"leading < 0\"."),
        Limit = Flags.Text("--limit", "N", "Stop after this many rows."),
        Out = Flags.Text("--out", "FILE", "The file to write. [default: standard output]");

    public static Command Create()
    {
        var command = new Command("export", "Write a table's rows as CSV.") { Flags.Folder, Table, Columns, Where, Limit, Out };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetValue(Out) is { } given ? OutputFile.Check(given, Out.Name) : null;
        var limit = parsed.GetValue(Limit) is { } text ? ReadLimit(text) : (long?)null;

        // A look at the first rows should not wait for the checksums of all the rest.
        var run = RunState.Open(parsed.GetRequiredValue(Flags.Folder), verify: limit is null);
        if (ReportCommand.ReportDamage(run))
            return ExitCode.CheckFailed;
        var columns = parsed.GetValue(Columns)?.Split(',', StringSplitOptions.TrimEntries);
        var rows = new ExportedRows(run, parsed.GetValue(Table) ?? "points", columns, parsed.GetValue(Where));
        if (!run.Complete)
            Log.Line("warning: The run is incomplete, and these are the rows of its finished parts.");

        void Write(Stream stream)
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), BufferSize, leaveOpen: true) { NewLine = "\n" };
            Csv.Write(rows, limit ?? long.MaxValue, writer);
        }

        if (path is null)
            Answer.Stream(Write);
        else
            OutputFile.Write(path, Write);
        return ExitCode.Done;
    }

    // 1e6 is how many people write a million.
    private static long ReadLimit(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var rows)
        && rows >= 0 && double.IsInteger(rows)
            ? (long)rows
            : throw new InputException(new InputError(new(Limit.Name, 0, 0), $"'{text}' is not a number of rows."));
}
