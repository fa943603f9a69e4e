using System.Globalization;
using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Reading;

/// <summary>
/// What names mean in a study with replicates. A column is computed for each run and then averaged. A claim or a filter is about
/// the point, so each name or reduction in it stands for its mean over the runs.
/// </summary>
internal sealed class ReplicateScope
{
    private readonly ResultScope results;
    private readonly LongRunOptions options;
    private readonly HashSet<string> measured;
    private readonly Dictionary<Statistic, Expr> statistics = [];

    public ReplicateScope(ResultScope results, Model model, LongRunOptions options)
    {
        (this.results, this.options) = (results, options);
        measured = [.. Measures.Asked(options).SelectMany(measure => measure.Columns(model)).Select(column => column.Name)];
        var ofRun = results.Scope;
        OfPoint = ofRun with
        {
            Value = name => Averaged(ofRun.Value(name)),
            Call = (call, binder) => Averaged(ofRun.Call!(call, binder)),
        };
    }

    public Scope OfPoint { get; }

    /// <summary>The columns that have a value in each run.</summary>
    public List<(string Name, Expr Value)> RunColumns { get; } = [];

    /// <summary>Whether an expression reads both a run's results and what is known only of the whole point.</summary>
    public bool IsMixed(Expr value) =>
        value.Contains(IsOfRun) && value.Contains(leaf => results.Facts.ContainsKey(leaf.Name) && !IsOfRun(leaf));

    /// <summary>
    /// The columns of <c>points</c> that one of the study's gives: itself, and if it varies its error and quantiles. Those yield
    /// to a column that the study has given their name.
    /// </summary>
    public List<(string Name, Expr Value)> Columns(string name, Expr value, Predicate<string> isTaken)
    {
        if (!value.Contains(IsOfRun))
            return [(name, value)];
        string Free(string suffix) => isTaken(name + suffix) ? name + suffix + "_2" : name + suffix;

        RunColumns.Add((name, value));
        List<(string Name, Expr Value)> companions =
        [
            (Free("_error"), Symbol(new(StatisticKind.StandardError, value))),
            .. options.Quantiles.Select(level => (Free(Suffix(level)), Symbol(new(StatisticKind.Quantile, value, level)))),
        ];
        companions.ForEach(column => results.Columns.TryAdd(column.Name, column.Value));
        return [(name, Averaged(value)!), .. companions];
    }

    /// <summary>As in <c>_q5</c> and <c>_q97_5</c>. A point in a name would need quoting in SQL.</summary>
    public static string Suffix(double level) =>
        "_q" + (100 * (decimal)level).ToString("0.############", CultureInfo.InvariantCulture).Replace('.', '_');

    private bool IsOfRun(Expr leaf) => results.Facts.GetValueOrDefault(leaf.Name) is { } fact
        && (fact.Kind == FactKind.Reduction || (fact.Kind == FactKind.Column && measured.Contains(fact.Subject)));

    private Expr? Averaged(Expr? value) => value?.Contains(IsOfRun) == true ? Symbol(new(StatisticKind.Mean, value)) : value;

    private Expr Symbol(Statistic statistic)
    {
        if (statistics.TryGetValue(statistic, out var known))
            return known;
        var name = $"[statistic({statistics.Count})]";
        results.Facts[name] = new(FactKind.Statistic, name, Statistic: statistic);
        return statistics[statistic] = Expr.Symbol(name);
    }
}
