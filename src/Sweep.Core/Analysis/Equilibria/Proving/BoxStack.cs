using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>The box that a lane is working on, and those that wait their turn, each with some further numbers.</summary>
internal sealed class BoxStack
{
    /// <summary>Where a side is cut, as a share of the way along. It is off the middle, where round numbers lie.</summary>
    public const double Cut = 0.4873;

    // A side that reaches 0 has no ratio to halve, and gives up this share of its far end.
    private const double Peel = 0.1173;

    private readonly Table waiting;
    private readonly StateVar lows, highs;
    private readonly Var count = new(0);
    private readonly Flag busy = new(true), overflowed = new(false);

    public BoxStack(IReadOnlyList<Interval> box, State tags)
    {
        lows = new(new(box.Select(side => side.Lo)));
        highs = new(new(box.Select(side => side.Hi)));
        Tags = new(tags);
        // Each side can be halved some 50 times, but seldom is.
        waiting = new(64 + 24 * box.Count + tags.Count, 2 * box.Count + tags.Count);
    }

    public Interval[] Box
    {
        get => [.. lows.Value.Select((lo, i) => new Interval(lo, highs[i].Value))];
        set => (lows.Value, highs.Value) = (new(value.Select(side => side.Lo)), new(value.Select(side => side.Hi)));
    }

    public StateVar Tags { get; }

    /// <summary>Whether there is a box to work on.</summary>
    public Mask Busy => busy.Value;

    /// <summary>Whether a box has been lost for want of room.</summary>
    public Mask Overflowed => overflowed.Value;

    /// <summary>Where to cut a side: in its logarithm if it spans many sizes, and never at 0.</summary>
    public static Real CutOf(Interval side)
    {
        var (far, near) = (side.Magnitude, side.Mignitude);
        var spread = Select(near > 0, Sqrt(far) * Sqrt(near) * (2 * Cut), Peel * far);
        return Select(far > 4 * near, WithSign(spread, side.Lo + side.Hi), side.Lo + Cut * side.Width);
    }

    public void Push(IReadOnlyList<Interval> box, State tags)
    {
        overflowed.Value |= count.Value >= waiting.Capacity;
        waiting[count.Value].Store(0, [.. box.Select(side => side.Lo), .. box.Select(side => side.Hi), .. tags]);
        count.Value = Min(count.Value + 1, waiting.Capacity);
    }

    /// <summary>Cuts the chosen side. The part nearer 0 is taken first, and the other waits with its own tags.</summary>
    public void Split(IReadOnlyList<Mask> chosen, Func<Interval, Real> cutOf, State waitingTags)
    {
        var box = Box;
        Interval[] Part(bool near) => [.. box.Select((side, i) =>
        {
            var cut = cutOf(side);
            var lower = near ? cut > 0 : cut <= 0;
            return new Interval(Select(chosen[i] & !lower, cut, side.Lo), Select(chosen[i] & lower, cut, side.Hi));
        })];

        Push(Part(near: false), waitingTags);
        Box = Part(near: true);
    }

    /// <summary>Takes up the next box, if there is one.</summary>
    public void Pop()
    {
        busy.Value = count.Value > 0;
        count.Value -= 1;
        var (record, size) = (waiting[count.Value], Box.Length);
        lows.Value = record.Load(0, size);
        highs.Value = record.Load(size, size);
        Tags.Value = record.Load(2 * size, Tags.Value.Count);
    }

    /// <summary>Repeats a step while there is a box and something else holds, returning to the driver every few.</summary>
    public void Work(Func<Mask> allowed, Action step)
    {
        const int Slice = 8;
        Repeat(() => Busy & allowed(), () =>
        {
            var taken = new Var(0);
            While(() => Busy & allowed() & (taken.Value < Slice), () =>
            {
                step();
                taken.Value += 1;
            });
        });
    }
}
