using System.Collections;

namespace Sweep.Kernels;

/// <summary>A vector of <see cref="Real"/>. Its length is known while recording, so every loop over it unrolls.</summary>
internal sealed class State(IEnumerable<Real> values) : IReadOnlyList<Real>
{
    private readonly Real[] items = [.. values];

    public int Count => items.Length;
    public Real this[int i] => items[i];

    /// <summary>The largest magnitude.</summary>
    public Real MaxNorm => Lanes.Greatest(items.Select(Lanes.Abs));
    public Mask IsFinite => Lanes.All(items.Select(Lanes.IsFinite));

    public static State operator +(State a, State b) => a.Zip(b, (x, y) => x + y);
    public static State operator -(State a, State b) => a.Zip(b, (x, y) => x - y);
    public static State operator *(State a, State b) => a.Zip(b, (x, y) => x * y);
    public static State operator /(State a, State b) => a.Zip(b, (x, y) => x / y);
    public static State operator *(Real factor, State a) => a.Map(x => factor * x);

    public static State Of(int count, Func<int, Real> item) => new(Enumerable.Range(0, count).Select(item));
    public static State Filled(int count, Real value) => Of(count, _ => value);
    public static State Select(Mask condition, State then, State otherwise) =>
        then.Zip(otherwise, (x, y) => Lanes.Select(condition, x, y));

    public State Map(Func<Real, Real> function) => new(items.Select(function));
    public State Zip(State other, Func<Real, Real, Real> function) => Of(Count, i => function(items[i], other[i]));
    public State Slice(int start, int count) => new(items[start..(start + count)]);
    public State Join(State other) => new(items.Concat(other.items));
    public Real Dot(State other) => Lanes.Sum(this * other);

    public IEnumerator<Real> GetEnumerator() => ((IEnumerable<Real>)items).GetEnumerator();
    IEnumerator IEnumerable.GetEnumerator() => items.GetEnumerator();
}
