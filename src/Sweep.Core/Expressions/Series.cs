using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Sweep.Expressions;

/// <summary>Whether a series is a model's own, or finds the piece of one, or holds a value for each of those pieces.</summary>
internal enum SeriesRole { Data, Place, ByPiece }

/// <summary>
/// A function given by points: straight between them, and level beyond the first and last. A node of <see cref="Op.Series"/>
/// names it by a constant, its handle, so that whatever rebuilds or evaluates a graph carries it along unawares.
/// </summary>
internal sealed class Series
{
    // Within a piece, attention passes from one corner to the next here: near its middle, but at no round number.
    private const double Handover = 0.4142;

    // Constants are interned, so a series lives exactly as long as some expression holds its handle.
    private static readonly ConditionalWeakTable<Expr, Series> ByHandle = [];

    private readonly Expr handle;
    private readonly Lazy<Series> places, corners, slopes, levels;
    private readonly Lazy<SeriesKernel> kernel;

    private Series(string name, double[] x, double[] y, Expr handle, SeriesRole role, Series? data)
    {
        (Name, X, Y, this.handle, Role, Data) = (name, x, y, handle, role, data ?? this);
        double[] Counts() => [.. Enumerable.Range(0, x.Length + 1).Select(count => (double)count)];

        // A corner beyond each end tells what lies outside the points from what lies on the first or last.
        double before = Math.BitDecrement(x[0] - (x[1] - x[0])), after = Math.BitIncrement(x[^1] + (x[^1] - x[^2]));
        places = new(() => Derived("place", [before, .. x, after], [0.5, .. Counts()[1..], x.Length + 0.5], SeriesRole.Place));
        corners = new(() => Derived("corner", Counts()[1..], x));
        slopes = new(() => Derived("slope", Counts(), [0, .. Enumerable.Range(0, x.Length - 1).Select(SlopeOf), 0]));
        levels = new(() => Derived("level", Counts(), [y[0], .. y]));
        kernel = new(() => new(x, y));
    }

    public string Name { get; }
    public SeriesRole Role { get; }

    /// <summary>The model's own series that this one serves, or itself.</summary>
    public Series Data { get; }

    /// <summary>The corners, in rising order. There are at least two.</summary>
    public double[] X { get; }
    public double[] Y { get; }
    public SeriesKernel Kernel => kernel.Value;

    public static Series Through(string name, double[] x, double[] y) => Intern(name, x, y, SeriesRole.Data, null);

    public static Series Of(double handle) =>
        ByHandle.TryGetValue(handle, out var series) ? series : throw new ArgumentOutOfRangeException(nameof(handle));

    /// <summary>The series of a node of <see cref="Op.Series"/>.</summary>
    public static Series Of(Expr node) => Of(node[1].Value);

    /// <summary>What the model called a series of time with, given the node of its value.</summary>
    public static Expr Argument(Expr node) => Of(node).Role == SeriesRole.ByPiece ? node[0][0][0] : node[0];

    public Expr At(Expr u) => Expr.Apply(Op.Series, u, handle);

    /// <summary>A rising function whose whole part counts the corners at or below <paramref name="u"/>.</summary>
    public Expr Place(Expr u) => places.Value.At(u);

    /// <summary>The value of the last point at or below <paramref name="u"/>.</summary>
    public Expr Step(Expr u) =>
        u.Contains(Expr.Time.Equals) ? levels.Value.At(Expr.Apply(Op.Floor, Place(u))) : BySide(levels.Value, u);

    /// <summary>The slope, which at a corner is that of the piece to its right.</summary>
    public Expr Slope(Expr u) => BySide(slopes.Value, u);

    public double Value(double u)
    {
        var k = Piece(u);
        var share = Math.Max((u - X[k]) / (X[k + 1] - X[k]), 0);
        return share >= 1 ? Y[k + 1] : Math.FusedMultiplyAdd(share, Y[k + 1] - Y[k], Y[k]);
    }

    /// <summary>The size of the slope of the piece nearest to <paramref name="u"/>.</summary>
    public double Steepness(double u) => Math.Abs(SlopeOf(Piece(u)));

    private static Series Intern(string name, double[] x, double[] y, SeriesRole role, Series? data)
    {
        var hash = new XxHash3();
        hash.Append(Encoding.UTF8.GetBytes($"{name} {data?.handle.Value}"));
        hash.Append(MemoryMarshal.AsBytes<double>([.. x, .. y]));
        for (double number = hash.GetCurrentHashAsUInt64() >> 16; ; number++)
        {
            var series = ByHandle.GetValue(number, handle => new(name, x, y, handle, role, data));
            if (series.Name == name && series.X.SequenceEqual(x) && series.Y.SequenceEqual(y))
                return series;
        }
    }

    // A comparison with the nearby corner shows the analyses a threshold, on which an equilibrium may lie or an orbit slide.
    private Expr BySide(Series byPiece, Expr u)
    {
        var corner = Expr.Apply(Op.Floor, Place(u) + Handover);
        return Expr.If(Expr.Less(u, corners.Value.At(corner)), byPiece.At(corner - 1), byPiece.At(corner));
    }

    private Series Derived(string what, double[] x, double[] y, SeriesRole role = SeriesRole.ByPiece) =>
        Intern($"{Name}.{what}", x, y, role, Data);

    private int Piece(double u) => Math.Clamp(Array.BinarySearch(X, u) is var at && at >= 0 ? at : ~at - 1, 0, X.Length - 2);

    private double SlopeOf(int piece) => (Y[piece + 1] - Y[piece]) / (X[piece + 1] - X[piece]);
}
