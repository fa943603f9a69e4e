using Sweep.Analysis.Linear;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>One step of the interval Newton method of Hansen and Sengupta (Neumaier 1990, section 5.1).</summary>
/// <param name="Image">A box that holds every root of the box that was given.</param>
/// <param name="Noise">How wide each side would be from rounding alone.</param>
/// <param name="Isolates">Whether that box is proved to hold exactly one root.</param>
/// <param name="RulesOut">Whether the mean value theorem shows that it holds none.</param>
internal sealed record IntervalNewton(Interval[] Image, State Noise, Mask Isolates, Mask RulesOut)
{
    /// <summary>The point to expand about. It is 0 if that is an end or near the middle, where a root may be exact.</summary>
    public static State Centre(IEnumerable<Interval> box) =>
        new(box.Select(side => Select(side.Lo.Is(0) | (Abs(side.Middle) < 0.125 * side.Width), 0, side.Middle)));

    /// <summary>The step for a function that is continuous on the box, given its value at the centre and its slopes.</summary>
    public static IntervalNewton Step(Interval[] box, Interval[] atCentre, Interval[][] jacobian)
    {
        var (n, centre) = (box.Length, Centre(box));
        var inverse = Inverse(jacobian, new(box.Select(side => side.Width)));
        Interval Row(int i, Func<int, Interval> column) => n == 1 ? column(0)
            : Enumerable.Range(0, n).Select(k => Interval.Exact(inverse[i][k]) * column(k)).Aggregate((a, b) => a + b);

        Interval[] offsets = [.. box.Select((side, i) => side - Interval.Exact(centre[i]))];
        State reach = new(offsets.Select(offset => offset.Magnitude));
        var (image, noise) = (new Interval[n], new Real[n]);
        var usable = All(inverse.Select(row => row.IsFinite));
        Mask dominant = usable, inside = true;
        var rulesOut = Any(jacobian.Select((row, i) => row.Zip(offsets, (slope, offset) => slope * offset)
            .Aggregate(atCentre[i], (sum, change) => sum + change).NeverZero));
        for (var i = 0; i < n; i++)
        {
            Interval[] row = [.. Enumerable.Range(0, n).Select(j => Row(i, k => jacobian[k][j]))];
            var residual = Row(i, k => atCentre[k]);
            var others = Enumerable.Range(0, n).Where(j => j != i).ToList();
            var rest = others.Aggregate(residual, (sum, j) => sum + row[j] * offsets[j]);
            rulesOut |= usable & (rest + row[i] * offsets[i]).NeverZero;
            var divides = usable & !row[i].HoldsZero;
            var offset = Interval.Choose(divides, -rest / row[i], Interval.Entire);

            image[i] = Interval.Exact(centre[i]) + offset;
            noise[i] = Select(divides, residual.Width / row[i].Mignitude, 0);
            inside &= box[i].Contains(image[i]);
            offsets[i] = offsets[i].Meet(offset);
            // A matrix that is dominated by its diagonal is regular, so the function takes no value twice.
            var off = Sum(others.Select(j => row[j].Magnitude * reach[j]));
            dominant &= row[i].Mignitude * reach[i] > (1 + 4 * n * Epsilon) * off;
        }

        var exact = dominant & All(atCentre.Select(value => value.IsZero));
        return new([.. image.Select((side, i) => Interval.Choose(exact, Interval.Exact(centre[i]), side))], new(noise),
            exact | (dominant & inside), rulesOut);
    }

    // The rows of an approximate inverse of the middle of the Jacobian. Any matrix would be sound.
    private static State[] Inverse(Interval[][] jacobian, State units)
    {
        var n = units.Count;
        if (n == 1)
            return [new([1])];
        var lu = new ScaledLu([.. jacobian.Select(row => new State(row.Select(entry => entry.Middle)))], units);
        State[] columns = [.. Enumerable.Range(0, n).Select(k => lu.Solve(State.Of(n, i => i == k ? 1 : 0)))];
        return [.. Enumerable.Range(0, n).Select(i => State.Of(n, k => columns[k][i]))];
    }
}
