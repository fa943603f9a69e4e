using System.Globalization;
using Sweep.Kernels;

namespace Sweep.Expressions.Symbolic;

/// <summary>
/// Exact arithmetic modulo the prime 2^61 - 1. Two rational expressions that agree at one arbitrary point of that field are
/// identical, but for a chance of about their degree in 1e18 (Schwartz 1980, section 1).
/// </summary>
internal static class Fingerprint
{
    private const ulong Prime = (1UL << 61) - 1;

    // A number such as 1/3 or 0.1 + 0.2 is taken for the fraction that it was meant to be, up to this denominator.
    private const int LargestDenominator = 1000;

    public static ulong Add(ulong a, ulong b) => (a + b) % Prime;

    public static ulong Negate(ulong a) => (Prime - a) % Prime;

    public static ulong Multiply(ulong a, ulong b)
    {
        var high = Math.BigMul(a, b, out var low);
        return ((high << 3 | low >> 61) + (low & Prime)) % Prime;
    }

    /// <summary>A whole power. The base of a negative one must not be 0.</summary>
    public static ulong Power(ulong a, long n)
    {
        var result = 1UL;
        for (var rest = (ulong)(n < 0 ? n + (long)(Prime - 1) : n); rest > 0; rest >>= 1)
        {
            result = rest % 2 == 1 ? Multiply(result, a) : result;
            a = Multiply(a, a);
        }
        return result;
    }

    /// <summary>An arbitrary value that depends on these alone, for a name or a function of which nothing is known.</summary>
    public static ulong Mix(IEnumerable<ulong> parts)
    {
        // The finaliser of SplitMix64.
        var z = 0UL;
        foreach (var part in parts)
        {
            z += part + 0x9E3779B97F4A7C15;
            z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
            z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
            z ^= z >> 31;
        }
        return z % Prime;
    }

    public static ulong OfName(string name) => Mix(name.Select(letter => (ulong)letter));

    /// <summary>The number as it was typed.</summary>
    public static ulong OfNumber(double value)
    {
        if (!double.IsFinite(value))
            return OfName(Syntax.Format(value));
        if (value < 0)
            return Negate(OfNumber(-value));
        var parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        var digits = parts[0].Replace(".", "", StringComparison.Ordinal);
        if (digits.Trim('0').Length >= 15 && AsFraction(value) is var (top, bottom))
            return Multiply(top, Power(bottom, -1));
        var point = parts[0].IndexOf('.');
        var exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        exponent -= point < 0 ? 0 : digits.Length - point;
        return Multiply(ulong.Parse(digits, CultureInfo.InvariantCulture) % Prime, Power(10, exponent));
    }

    private static (ulong Top, ulong Bottom)? AsFraction(double value)
    {
        for (var bottom = 1; value < LargestDenominator && bottom <= LargestDenominator; bottom++)
        {
            var top = Math.Round(value * bottom);
            if (Math.Abs(top / bottom - value) <= Lanes.Epsilon * value)
                return ((ulong)top, (ulong)bottom);
        }
        return null;
    }
}
