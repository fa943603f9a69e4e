using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis.Measuring;

/// <summary>How many times as long a measure makes a run, and how many times as much work each step.</summary>
internal readonly record struct MeasureCost(double Length, double Width);

/// <summary>Why a study cannot have a measure, and the key of <c>longrun</c> to point at.</summary>
internal sealed record Objection(string Key, string Cause, string Fix);

/// <summary>Whether an analysis settled a value, and how far out it may be beyond its rounding.</summary>
internal readonly record struct Doubt(bool Settled, double Error = 0);

/// <summary>
/// One entry of a study's <c>measure</c>, with all that belongs to it. Its file adds it to <see cref="Measures"/>.
/// </summary>
/// <param name="key">Its name in a study.</param>
/// <param name="place">Where its columns stand among those of the others.</param>
internal abstract class Measure(string key, int place)
{
    public string Key => key;
    public int Place => place;

    /// <summary>Whether it must see each step of the observation.</summary>
    public virtual bool Observes => false;

    /// <summary>Whether it needs tangent vectors, which then get a lead-in and an observation in batches.</summary>
    public virtual bool Perturbs => false;

    /// <summary>Whether it can be had from an orbit that stopped early, at rest.</summary>
    public virtual bool AllowsEarlyExit => true;

    /// <summary>Whether it follows the orbit on past the observation, and so is read after the others.</summary>
    public virtual bool FollowsOn => false;

    public abstract IEnumerable<ColumnSpec> Columns(Model model);

    public virtual MeasureCost Cost(Model model) => new(1, 1);

    public virtual IEnumerable<Objection> Objections(Model model, LongRunOptions options) => [];

    /// <summary>Sets up its observer before the run, and gives what reads its results afterwards.</summary>
    public abstract Func<Readout> Attach(Driver driver);

    /// <summary>How far a claim may trust a fact about one of its columns, for each point of a block.</summary>
    public virtual Func<int, Doubt> DoubtOf(Fact fact, RowBlock points, LongRunRows runs)
    {
        var column = points[fact.Subject];
        return point => new(!double.IsNaN(column.Values[point]));
    }

    protected static IEnumerable<ColumnSpec> ForEachVariable(Model model, params string[] prefixes) =>
        model.Variables.SelectMany(variable => prefixes.Select(prefix => new ColumnSpec(prefix + variable, ColumnType.Real)));

    /// <summary>These values as its columns, in their order. They are null where the orbit failed.</summary>
    protected Readout Numbers(Orbit orbit, IEnumerable<Real> values) =>
        new([.. Columns(orbit.Dynamics.Model).Select(column => column.Name)], Readout.Outputs(orbit, values));
}

/// <summary>The measures. Each is a field that its own file declares.</summary>
internal static partial class Measures
{
    /// <summary>In the order of their columns.</summary>
    public static IReadOnlyList<Measure> All => field ??=
        [.. typeof(Measures).GetFields().Select(entry => (Measure)entry.GetValue(null)!).OrderBy(measure => measure.Place)];

    public static string[] Keys => [.. All.Select(measure => measure.Key)];

    /// <summary>Those that a study asks for.</summary>
    public static List<Measure> Asked(LongRunOptions? options) =>
        [.. All.Where(measure => options?.Measures.Contains(measure.Key) ?? false)];

    /// <summary>Those that it computes: the attractor too, asked for or not, for several starts or a multiplier.</summary>
    public static List<Measure> Computed(LongRunOptions? options)
    {
        var asked = Asked(options);
        var names = options?.Starts > 1 || asked.Exists(measure => measure.FollowsOn);
        return [.. asked.Union(names ? [Attractor] : []).OrderBy(measure => measure.Place)];
    }
}
