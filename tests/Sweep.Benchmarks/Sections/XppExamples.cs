using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels.Simd;
using Sweep.Models;
using Sweep.Models.Importing;
using Sweep.Models.Importing.Xpp;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Yaml;
using static System.FormattableString;

namespace Sweep.Benchmarks.Sections;

/// <summary>Imports every <c>.ode</c> file under a folder, and compares each variable and <c>aux</c> with xppaut's.</summary>
internal static partial class XppExamples
{
    private const int Target = 65, Samples = 20, Replicates = 200;

    // Long enough for delays and events to act, and too short for chaos to part two accurate solutions.
    private const double LongestRun = 10, NoisyRun = 1;

    // XPP locates an event, and meets a jump, only to the first order in its step.
    private const double FineStep = 1e-5, NoisyStep = 1e-3;

    // Of a column's greatest size. XPP prints single precision.
    private const double Tolerance = 1e-4;

    // With noise each side draws its own numbers. Euler's method, which XPP uses there, is off by about its step.
    private const double StandardErrors = 5, EulerBias = 10 * NoisyStep;

    /// <summary>Whether enough agree, and none differs.</summary>
    public static bool Run(string folder)
    {
        var scratch = Directory.CreateTempSubdirectory("sweep-xpp-");
        try
        {
            return Check(folder, scratch.FullName);
        }
        catch (InvalidOperationException failure)
        {
            Console.Error.WriteLine(failure.Message);
            return false;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static bool Check(string folder, string scratch)
    {
        var (agreed, refused, wrong) = (0, 0, 0);
        Bench.Table("XPP's examples", "File", "Outcome", "Detail");
        foreach (var path in Directory.GetFiles(folder, "*.ode", SearchOption.AllDirectories).Order(StringComparer.Ordinal))
        {
            var name = Path.GetRelativePath(folder, path);
            var text = TextFile.Read(path, new(path, 0, 0), new());
            Model model;
            try
            {
                model = Importers.Parse(text, path);
            }
            catch (InputException refusal)
            {
                refused++;
                Bench.Row(name, "refused", $"line {refusal.Errors[0].Position.Line}: {refusal.Errors[0].Cause}");
                continue;
            }

            var (agrees, detail) = Compare(scratch, new(path, text, []), model);
            (agreed, wrong) = agrees ? (agreed + 1, wrong) : (agreed, wrong + 1);
            Bench.Row(name, agrees ? "agrees" : "DIFFERS", detail);
        }

        Bench.Table("In all", "Agree", "Refused", "Differ", "Target");
        var met = agreed >= Target && wrong == 0;
        Bench.Row($"{agreed}", $"{refused}", $"{wrong}", $"{Target} agree and none differs{(met ? "" : ": MISSED")}");
        return met;
    }

    private static (bool Agrees, string Detail) Compare(string scratch, ForeignFile source, Model model, bool restarted = false)
    {
        var file = XppReader.Read(source, new());
        string[] columns =
            [.. file[XppRole.Variable].Select(variable => variable.Name), .. file.Auxiliaries.Select(aux => aux.Name)];

        // Read from the text, so that the importer's own view of the file cannot steer XPP.
        var code = string.Join('\n', Statements(source).Where(line => !line.TrimStart().StartsWith('#')));
        var isMap = Discrete().IsMatch(code);
        var total = Total().Matches(code).Select(match => Number(match.Groups[1].Value)).LastOrDefault(LongestRun);
        var span = isMap ? Samples : model.HasNoise ? NoisyRun : Math.Min(total, LongestRun);
        var every = span / Samples;
        var (method, stride) = isMap ? ("discrete", 1)
            : model.HasNoise ? ("euler", (int)Math.Round(every / NoisyStep))
            : Jumps().IsMatch(code) ? ("rungekutta", (int)Math.Ceiling(every / FineStep))
            : ("83dp", 1);
        var options =
            Invariant($"meth={method},total={span},dt={every / stride:R},nout={stride},trans=0,bound=1e30,tol=1e-12,atol=1e-12");
        var runs = Enumerable.Range(1, model.HasNoise ? Replicates : 1)
            .Select(seed => Xpp(scratch, source, $"{options},seed={seed}")).ToList();
        if (runs.Exists(rows => rows.Count <= Samples || rows[0].Length != columns.Length + 1))
            return (false, "xppaut did not finish");

        // An orbit that never moves would test little, so it is started elsewhere.
        if (!restarted && runs[0].TrueForAll(row => row.AsSpan(1).SequenceEqual(runs[0][0].AsSpan(1))))
        {
            var starts = file[XppRole.Variable].Select((variable, k) => Invariant($"init {variable.Name}={0.3 / (k + 1)}"));
            var moved = source with { Text = string.Join('\n', [.. Statements(source), .. starts]) };
            return Compare(scratch, moved, Importers.Parse(moved.Text, source.Path), restarted: true);
        }

        // An aux that repeats another name has a suffix.
        var known = model.Variables.Concat(model.Definitions.Keys).ToList();
        string Find(string name, bool aux) => known.Find(ours => aux && Suggestion.Fold(ours) == Suggestion.Fold(name + "aux"))
            ?? known.Find(ours => ours.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? known.First(ours => Suggestion.Fold(ours) == Suggestion.Fold(name));
        var variables = file[XppRole.Variable].Count();
        string[] names =
            [.. columns.Take(model.HasNoise ? variables : columns.Length).Select((name, k) => Find(name, k >= variables))];
        var ours = Trajectories(scratch, model, span, names);
        if (ours[0].Length != runs.Count * (Samples + 1))
            return (false, "Sweep did not finish");

        if (model.HasNoise)
        {
            var gap = ours.Select((column, k) => Gap([.. runs.Select(rows => rows[Samples][k + 1])],
                [.. column.Chunk(Samples + 1).Select(run => run[Samples])])).Max();
            return (gap <= StandardErrors, $"means and variances of {Replicates} runs within {gap:F1} standard errors");
        }

        var (error, worst) = ours.Select((column, k) => (Error([.. runs[0].Select(row => row[k + 1])], column), names[k])).Max();
        return (error <= Tolerance, $"{names.Length} columns to t = {span}, within {error:0.0e0} ({worst})");
    }

    private static double Error(double[] theirs, double[] ours)
    {
        var error = theirs.Zip(ours, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max);

        // A column that should be 0 has only the solvers' errors in it.
        var size = Math.Max(theirs.Max(Math.Abs), Tolerance);
        return double.IsNaN(error) ? double.PositiveInfinity : error / size;
    }

    private static double Gap(double[] theirs, double[] ours)
    {
        static double[] Squares(double[] sample) =>
            sample.Average() is var mean ? [.. sample.Select(x => (x - mean) * (x - mean))] : [];
        static double Between(double[] a, double[] b, double slack)
        {
            var excess = Math.Abs(a.Average() - b.Average()) - slack;
            return double.IsNaN(excess) ? double.PositiveInfinity
                : excess <= 0 ? 0 : excess / Math.Sqrt((Squares(a).Average() + Squares(b).Average()) / (Replicates - 1));
        }

        var bias = EulerBias * theirs.Max(Math.Abs);
        return Math.Max(Between(theirs, ours, bias), Between(Squares(theirs), Squares(ours), bias * bias));
    }

    private static IEnumerable<string> Statements(ForeignFile source) => source.Text.ReplaceLineEndings("\n")
        .Replace("\\\n", "", StringComparison.Ordinal).Split('\n').TakeWhile(line => !Done().IsMatch(line));

    // It runs a copy whose last options are these. Lines of 'set' and 'only' would redirect and thin its output.
    private static List<double[]> Xpp(string scratch, ForeignFile source, string options)
    {
        var (copy, output) = (Path.Join(scratch, "example.ode"), Path.Join(scratch, "example.dat"));
        var lines = Statements(source).Where(line => !Redirection().IsMatch(line))
            .Select(line => FileTable().Replace(line,
                table => table.Groups[1].Value + TextFile.Beside(source.Path, table.Groups[2].Value)));
        File.WriteAllLines(copy, [.. lines, $"@ {options}", "done"]);
        File.Delete(output);

        // It exits with 0 even where it cannot read the file.
        Timed.Run("xppaut", [copy, "-silent", "-outfile", output], new Dictionary<string, string>());
        return !File.Exists(output) ? []
            : [.. File.ReadLines(output).Select(line =>
                Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), Number))];
    }

    private static double[][] Trajectories(string scratch, Model model, double span, string[] names)
    {
        var solver = model.Kind == ModelKind.Map ? "" : model.HasNoise ? Invariant($"dt: {NoisyStep}") : "rtol: 1e-11";
        var also = string.Join(", ", names.Except(model.Variables));
        File.WriteAllText(Path.Join(scratch, "example.yaml"), model.Text);
        var study = StudyReader.Parse(Invariant($$"""
            model: example.yaml
            longrun:
              transient: 0
              observe: {{span}}
              measure: []
              record: {last: {{Samples + 1}}, every: {{span / Samples}}, also: [{{also}}]}
              {{solver}}
              {{(model.HasNoise ? $"replicates: {Replicates}" : "")}}
            """), Path.Join(scratch, "study.yaml"));
        var sweep = study.Sweeps[0];
        using var device = new SimdDevice();
        using var analysis = new SweepAnalysis(study, sweep, device);
        using var evaluator = analysis.CreateEvaluator();
        var result = new BlockResult(study, sweep);
        evaluator.Evaluate(new PointBatch(sweep.Design).Take(0, 1), result, CancellationToken.None);
        var rows = result.Tables[TableKind.Trajectories];
        return Array.ConvertAll(names, name => rows[name].Values[..rows.Count]);
    }

    private static double Number(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    [GeneratedRegex(@"meth\w*=d|\(t\+1\)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex Discrete();

    [GeneratedRegex(@"^@.*\btotal=([0-9.e]+)", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Total();

    [GeneratedRegex(@"^\s*global\s|delay\(", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Jumps();

    [GeneratedRegex(@"^\s*d[a-z]*\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Done();

    [GeneratedRegex(@"^\s*(set|only)\s+[^=\s]", RegexOptions.IgnoreCase)]
    private static partial Regex Redirection();

    [GeneratedRegex(@"^(\s*ta\w*\s+\w+\s+)([^%\s]\S*)\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex FileTable();
}
