using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Reading;

/// <summary>Time starts at 0, so a series by calendar year that is called with plain <c>t</c> would never be reached.</summary>
internal static class SeriesSpans
{
    public static void Warn(Model model, LongRunOptions? longRun, Faults faults)
    {
        if (longRun is null)
            return;
        var end = longRun.Transient + longRun.Observe;
        foreach (var node in Graph.Nodes(model.Equations).Where(node => node.Op == Op.Series && node[0] == Expr.Time))
        {
            var data = Series.Of(node).Data;
            if (data.X[0] < end && data.X[^1] > 0)
                continue;
            var (first, last) = (Syntax.Format(data.X[0]), Syntax.Format(data.X[^1]));
            faults.Warnings.Add(new(model.Position,
                $"'{data.Name}' runs from {first} to {last}, but t from 0 to {Syntax.Format(end)}, so it never changes.",
                $"To begin at its first point, write {data.Name}({first} + t)."));
        }
    }
}
