using Sweep.Expressions;
using Sweep.Reading;
using Sweep.Studies;

namespace Sweep.Tests.Studies;

/// <summary>Shorthands for tests that read studies from text.</summary>
internal static class StudyText
{
    public static ModelSweep FirstSweep(string yaml, params (string, string)[] overrides) =>
        StudyReader.Parse(yaml, overrides: overrides).Sweeps[0];

    /// <summary>Some points of a design, as an array for each axis.</summary>
    public static double[][] Points(this Design design, long first = 0, int? count = null)
    {
        var axes = design.Axes.Select(_ => new double[count ?? design.Count]).ToArray();
        design.Fill(first, count ?? (int)design.Count, axes, []);
        return axes;
    }

    public static string[] Texts(this Design design, int column = 0, long first = 0, int? count = null)
    {
        var text = design.TextColumns.Select(_ => new string[count ?? design.Count]).ToArray();
        design.Fill(first, text[0].Length, [.. design.Axes.Select(_ => new double[text[0].Length])], text);
        return text[column];
    }

    /// <summary>The value of an expression of a sweep's settings and of the given names.</summary>
    public static double Value(this ModelSweep sweep, Expr expression, params (string Name, double Value)[] given) =>
        expression.Evaluate(leaf => Array.FindIndex(given, pair => pair.Name == leaf.Name) is >= 0 and var i
            ? given[i].Value : sweep.Value(sweep.Settings[leaf.Name], given));

    /// <summary>Asserts that a study has one fault, at the mark § if it has one, whose message holds the advice.</summary>
    public static void AssertRefused(string marked, string advice)
    {
        var refusal = Assert.Throws<InputException>(() => StudyReader.Parse(marked.Replace("§", "")));
        Assert.True(refusal.Errors.Count == 1 && refusal.Message.Contains(advice), refusal.Message);
        if (marked.IndexOf('§') is >= 0 and var at)
        {
            var mark = new SourcePosition("study.yaml", marked[..at].Count(c => c == '\n') + 1,
                at - marked[..at].LastIndexOf('\n'));
            Assert.Equal(mark, refusal.Errors[0].Position);
        }
    }
}
