using System.Text.RegularExpressions;
using Sweep.Studies;

namespace Sweep.Results.Diff;

/// <summary>
/// How columns are compared where both runs are chaotic. Rounding sends two chaotic orbits apart, so their states say
/// nothing, and their statistics are two samples of one attractor.
/// </summary>
internal sealed partial class ChaosRule
{
    private const double StandardErrors = 5;

    private readonly Role[] roles;
    private readonly (int Least, int Greatest)[] ranges;
    private readonly int error;

    public ChaosRule(Manifest manifest, StoredModel model, TableKind table, List<string> columns)
    {
        roles = [.. columns.Select(column => RoleOf(manifest, model, table, column))];
        ranges = [.. columns.Select(column => column[(column.IndexOf('_') + 1)..])
            .Select(variable => (columns.IndexOf("min_" + variable), columns.IndexOf("max_" + variable)))];
        Efforts = [.. columns.Select(column => IsEffort(model, column))];
        error = columns.IndexOf("lyapunov_error");
    }

    public enum Role { Ordinary, State, Statistic, Exponent }

    /// <inheritdoc cref="IsEffort"/>
    public bool[] Efforts { get; }

    /// <summary>Whether a column tells what a label cost, which the least change to an orbit can double.</summary>
    public static bool IsEffort(StoredModel model, string column) =>
        column == "followed_to" && model.Axes.All(axis => axis.Column != column);

    public static Role RoleOf(Manifest manifest, StoredModel model, TableKind table, string column)
    {
        if (table == TableKind.Trajectories)
            return column is "point" or "t" ? Role.Ordinary : Role.State;
        if (table is not (TableKind.Points or TableKind.Attractors) || model.Axes.Any(axis => axis.Column == column))
            return Role.Ordinary;

        // An extra column takes the role of the results that its expression reads.
        var text = manifest.Identity.GetValueOrDefault("columns/" + column) ?? column;
        var own = manifest.Identity.ContainsKey("columns/" + column);
        return Reads("final_") || Has("lyapunov_error") || (own && Instant().IsMatch(text)) ? Role.State
            : Reads("mean_") || Reads("min_") || Reads("max_") || (own && Statistic().IsMatch(text)) ? Role.Statistic
            : own && ReadsState(manifest, model, text, []) ? Role.State
            : Has("lyapunov") ? Role.Exponent : Role.Ordinary;

        bool Reads(string measure) => model.Variables.Any(variable => Has(measure + variable)) || (own && Word().Matches(text)
            .Any(word => word.Value.StartsWith(measure, StringComparison.Ordinal)
                && ReadsState(manifest, model, word.Value[measure.Length..], [])));
        bool Has(string name) => text.Contains(name, StringComparison.Ordinal);
    }

    /// <summary>What a column of these rows may differ by, beyond the ordinary tolerance.</summary>
    public double Allowance(int column, double[] a, double[] b, double share)
    {
        var size = Tolerance.Size(a[column], b[column]);
        return (roles[column], ranges[column]) switch
        {
            (Role.State, _) => double.PositiveInfinity,
            (Role.Statistic, ( >= 0 and var least, >= 0 and var greatest)) =>
                share * Math.Max(a[greatest] - a[least], b[greatest] - b[least]),
            (Role.Exponent, _) when share > 0 && error >= 0 && double.IsFinite(a[error] + b[error]) =>
                Math.Max(share * size, StandardErrors * double.Hypot(a[error], b[error])),
            (Role.Statistic or Role.Exponent, _) => share * size,
            _ => 0,
        };
    }

    // Whether an expression names a variable, itself or through definitions.
    private static bool ReadsState(Manifest manifest, StoredModel model, string text, HashSet<string> seen) =>
        Word().Matches(text).Select(match => match.Value).Where(seen.Add).Any(name =>
            model.Variables.Any(variable => variable == name
                || (text.Contains(name + "[", StringComparison.Ordinal) && variable.StartsWith(name, StringComparison.Ordinal)))
            || (manifest.Identity.GetValueOrDefault($"model/{model.Name}/define/{name}") is { } definition
                && ReadsState(manifest, model, definition, seen)));

    [GeneratedRegex(@"\b(first|ever)\(", RegexOptions.IgnoreCase)]
    private static partial Regex Instant();

    [GeneratedRegex(@"\b(mean|sd|least|greatest|count)\(", RegexOptions.IgnoreCase)]
    private static partial Regex Statistic();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
