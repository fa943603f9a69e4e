using System.Globalization;
using System.Xml.Linq;
using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels.Simd;
using Sweep.Models;
using Sweep.Models.Importing;
using Sweep.Models.Importing.Sbml;
using Sweep.Reading;
using Sweep.Studies;

namespace Sweep.Benchmarks.Sections;

/// <summary>A run that <see cref="Stopped"/> has a failed status, and so gives no result.</summary>
internal enum CaseOutcome { Passed, Refused, Stopped, Wrong }

/// <summary>One case of the SBML Test Suite: a study of its file, with every value of every row compared.</summary>
internal sealed class SbmlCase(string folder)
{
    private readonly string path = Path.GetFullPath(Path.Join(folder, "model.xml"));

    private readonly Dictionary<string, string> settings = File.ReadLines(Path.Join(folder, "settings.txt"))
        .Select(line => line.Split(':', StringSplitOptions.TrimEntries)).Where(parts => parts.Length == 2)
        .ToDictionary(parts => parts[0], parts => parts[1]);

    public (CaseOutcome Outcome, string? Reason) Run()
    {
        Study study;
        try
        {
            study = ReadStudy();
        }
        catch (InputException refusal)
        {
            return (CaseOutcome.Refused, refusal.Errors[0].Cause);
        }

        // Each kernel runs once, for one point, so compiling it would take longer than interpreting.
        var sweep = study.Sweeps[0];
        using var analysis = new SweepAnalysis(study, sweep, new SimdDevice { Interprets = true });
        using var evaluator = analysis.CreateEvaluator();
        var result = new BlockResult(study, sweep);
        evaluator.Evaluate(new PointBatch(sweep.Design).Take(0, 1), result, CancellationToken.None);
        if (result.Points["status"].LabelAt(0) is not "ok" and var status)
            return (CaseOutcome.Stopped, status);
        return Compare(sweep.Model, result.Tables[TableKind.Trajectories]) is { } difference ? (CaseOutcome.Wrong, difference)
            : (CaseOutcome.Passed, null);
    }

    private static double Number(string text) => SbmlDocument.ParseNumber(text) ?? throw new FormatException(text);

    private static Func<int, double> Column(Model model, RowBlock rows, string id)
    {
        double Parameter(string name) => model.Parameters.FirstOrDefault(each => each.Name == name)?.Default ?? double.NaN;
        var name = new ImportedNames([id])[id];
        if (model.Parameters.Any(each => each.Name == name))
            return _ => Parameter(name);
        var values = rows.Columns.Last(column => column.Spec.Name == name).Values;

        // A trajectory stores an infinity as a missing value.
        return row => double.IsNaN(values[row]) && model.Definitions.TryGetValue(name, out var definition)
            ? definition.Evaluate(leaf => leaf.Op == Op.Symbol ? Parameter(leaf.Name) : double.NaN) : values[row];
    }

    private string[] Listed(string key) =>
        settings.GetValueOrDefault(key, "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private Study ReadStudy()
    {
        var model = Importers.Parse(File.ReadAllText(path), path);
        var (duration, steps) = (Number(settings["duration"]), Number(settings["steps"]));
        var recorded = model.Definitions.Keys.Select(name => $"\"{name}\"");
        return StudyReader.Parse(string.Create(CultureInfo.InvariantCulture, $$"""
            model: {{Source(model)}}
            longrun:
              transient: {{settings["start"]}}
              observe: {{duration}}
              measure: [final]
              rtol: 1e-10
              record: {last: {{steps + 1}}, every: {{duration / steps}}, also: [{{string.Join(", ", recorded)}}]}
            """));
    }

    // A run keeps only the past that its equations read. So where a case reports a delayed value, a variable sums that up.
    private string Source(Model model)
    {
        var delayed = model.Definitions.Where(entry => entry.Value.Contains(node => node.Op == Op.Delayed)).ToList();
        if (delayed.Count == 0)
            return $"'{path.Replace("'", "''", StringComparison.Ordinal)}'";
        var rate = string.Join(" + ", delayed.Select(entry => entry.Key));
        return ("\n" + model.Text)
            .Replace("\nequations:\n", $"\nequations:\n  sum_of_delayed: {rate}\n", StringComparison.Ordinal)
            .Replace("\n", "\n  ", StringComparison.Ordinal);
    }

    private string? Compare(Model model, RowBlock rows)
    {
        double[][] expected = [.. File.ReadLines(Path.Join(folder, "results.csv")).Skip(1).Where(line => line.Trim() is not "")
            .Select(line => line.Split(',').Select(Number).ToArray())];
        if (expected.Length != rows.Count)
            return $"{rows.Count} rows, not {expected.Length}";
        var (absolute, relative) = (Number(settings["absolute"]), Number(settings["relative"]));
        var elements = XDocument.Load(path).Descendants()
            .ToLookup(element => (element.Name.LocalName, element.Attribute("id")?.Value));
        foreach (var (column, id) in Listed("variables").Index())
        {
            var found = Column(model, rows, id);
            if (elements[("species", id)].FirstOrDefault() is { } species)
                found = AsAsked(found, id, species);
            foreach (var (row, cells) in expected.Index())
            {
                var (value, wanted) = (found(row), cells[column + 1]);
                var agrees = double.IsFinite(wanted) ? Math.Abs(value - wanted) <= absolute + relative * Math.Abs(wanted)
                    : value.Equals(wanted);
                if (!agrees)
                    return $"{id} is {value} at {cells[0]}, not {wanted}";
            }
        }
        return null;

        // A case may ask for a species' amount where its name means a concentration, or the reverse.
        Func<int, double> AsAsked(Func<int, double> value, string id, XElement species)
        {
            var compartment = species.Attribute("compartment")!.Value;
            var isPoint = (double?)elements[("compartment", compartment)].Single().Attribute("spatialDimensions") == 0;
            var isAmount = (bool?)species.Attribute("hasOnlySubstanceUnits") == true;
            if (isPoint || !Listed(isAmount ? "concentration" : "amount").Contains(id))
                return value;
            var size = Column(model, rows, compartment);
            return row => isAmount ? value(row) / size(row) : value(row) * size(row);
        }
    }
}
