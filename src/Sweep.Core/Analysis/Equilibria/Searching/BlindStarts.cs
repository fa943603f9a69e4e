using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>The blind starts of the search, spread over twelve orders of magnitude about each variable's scale.</summary>
internal sealed class BlindStarts(Territory territory, RootList roots)
{
    private const double Ln10 = 2.302585092994046;

    // The decades round which starts are spread, in turn.
    private static readonly double[] Ladder = [0, 3, -3, 6, -6];

    private readonly Dynamics dynamics = territory.Dynamics;
    private readonly int n = territory.Dynamics.Size;

    public State this[Real index] => Recombined(index, Spread(index));

    public static Real Remainder(Real count, int divisor) => count - divisor * Floor((count + 0.5) * (1.0 / divisor));

    // A Kronecker sequence in the variables' logarithms, or across the box where there is one.
    private State Spread(Real index)
    {
        var rung = Remainder(index, Ladder.Length);
        var centre = Sum(Ladder.Select((decade, i) => Select(rung.Is(i), decade, 0)));
        var width = Select(index < 8, 0.5, Select(Remainder(index, 3).Is(0), 12, 4));
        return State.Of(n, i =>
        {
            var decades = centre * Select(width > 6, 0, Select(width > 1, 0.5, 1)) + width * (Draw(index, i) - 0.5);
            var size = territory.Scale[i] * Exponential.Exp(Ln10 * decades);
            var free = dynamics.Model.Nonnegative ? size : WithSign(size, Draw(index, n + i) - 0.4);
            if (!dynamics.Sweep.Box.TryGetValue(dynamics.Model.Variables[i], out var box))
                return free;
            var from = dynamics.Model.Nonnegative ? Math.Max(box.From, 0) : box.From;
            return Select((free >= from) & (free <= box.To), free, from + (box.To - from) * Draw(index, 2 * n + i));
        });
    }

    private static Real Draw(Real index, int stream) =>
        Square(index + 1) * Numerics.Generic(stream) - Floor(Square(index + 1) * Numerics.Generic(stream));

    // Equilibria already found give each variable's scale, and often its very value. Half of the starts take each coordinate
    // from one of them.
    private State Recombined(Real index, State blind)
    {
        var start = new StateVar(blind);
        If((Remainder(index + 1, 4) >= 2) & (roots.Count > 0), () =>
        {
            var (donors, spread) = (new StateVar(State.Filled(n, 0)), Select(Remainder(index, 8) < 4, 0.1, 1.6));
            roots.ForEach(root => donors.Value += root.Position.Map(value => Indicator(!value.Is(0))));
            donors.Value = State.Of(n, i => Floor(donors[i].Value * Draw(index, 3 * n + i)));
            roots.ForEach(root =>
            {
                for (var i = 0; i < n; i++)
                {
                    var value = root.At[i].Value;
                    start[i].SetWhere(!value.Is(0) & donors[i].Value.Is(0), value * (1 + spread * (Draw(index, i) - 0.6)));
                    donors[i].Value -= Indicator(!value.Is(0));
                }
            });
        });
        return start.Value;
    }
}
