namespace Sweep.Tests.Analysis.Events;

internal static class Hybrid
{
    /// <summary>A model's <c>events</c> key, to follow <see cref="Systems.Inline"/>.</summary>
    public static string With(params string[] events) => $"  events:\n    {string.Join("\n    ", events)}\n";

    /// <summary>A study's <c>longrun</c> key that gives the state at one time.</summary>
    public static string Until(double end, string solver = "solver: auto") =>
        $"longrun: {{{solver}, transient: {Systems.Text(end)}, observe: 0, measure: [final]}}\n";
}
