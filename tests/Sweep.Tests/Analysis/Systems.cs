using Sweep.Tests.Support;
using static System.FormattableString;

namespace Sweep.Tests.Analysis;

/// <summary>Shorthands for the studies and comparisons of the analyses' tests.</summary>
internal static class Systems
{
    /// <summary>
    /// A study's <c>model</c> key. The equations are "x: rate; y: rate", and the other arguments are YAML flow mappings without
    /// their braces.
    /// </summary>
    public static string Inline(
        string kind, string equations, string initial, string parameters = "", string domain = "real", string equilibria = "") =>
        $"model:\n  name: trial\n  kind: {kind}\n  domain: {domain}\n  parameters: {{{parameters}}}\n  initial: {{{initial}}}\n"
        + (equilibria == "" ? "" : $"  equilibria: {{{equilibria}}}\n")
        + $"  equations:\n    {string.Join("\n    ", equations.Split(';', StringSplitOptions.TrimEntries))}\n";

    public static string Population(string kind, string equations, string initial, string parameters = "") =>
        Inline(kind, equations, initial, parameters, "nonnegative");

    public static string Text(double number) => Invariant($"{number:R}");

    /// <summary>One of the small studies of the folder <c>Cases</c>.</summary>
    public static Computed Case(string name) => new(File.ReadAllText(CasePath(name)));

    public static string CasePath(string name) =>
        Path.Join(SweepProcess.Repository, "tests", "Sweep.Tests", "Cases", name + ".yaml");

    /// <summary>The root of a function that changes sign between two points.</summary>
    public static double Bisect(Func<double, double> f, double from, double to)
    {
        var rises = f(from) < 0;
        for (var middle = (from + to) / 2; middle != from && middle != to; middle = (from + to) / 2)
            (from, to) = f(middle) < 0 == rises ? (middle, to) : (from, middle);
        return from;
    }

    public static Row Only(string study) => Assert.Single(new Computed(study).Points);

    /// <summary>Asserts that two numbers differ by at most a share of the expected one, plus a floor.</summary>
    public static void Near(double expected, double actual, double relative, double floor = 0, object? context = null)
    {
        if (!(Math.Abs(expected - actual) <= relative * Math.Abs(expected) + floor))
            Assert.Fail($"Expected {expected:R} but found {actual:R}. {context}");
    }

    public static void Labelled(Row row, string column, string? expected)
    {
        if (row.Label(column) != expected)
            Assert.Fail($"Expected {column} to be {expected ?? "null"} in {row}");
    }
}
