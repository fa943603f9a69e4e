namespace Sweep.Reports.Drawing;

/// <summary>Numbers as they are set in print.</summary>
internal static class Numerals
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    public static string Of(double value, int digits = 6)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "–" : value > 0 ? "∞" : "−∞";
        if (value == 0)
            return "0";
        var rounded = double.Parse(value.ToString("e" + (digits - 1), null), null);
        return Math.Abs(rounded) is >= 1e-4 and < 1e6
            ? rounded.ToString("0.####################", null).Replace('-', '−') : Scientific(value, digits);
    }

    public static string Scientific(double value, int digits)
    {
        var parts = value.ToString("e" + (digits - 1), null).Split('e');
        var (mantissa, power) = (parts[0].TrimEnd('0').TrimEnd('.').Replace('-', '−'), Power(int.Parse(parts[1], null)));
        return value == 0 ? "0" : mantissa is "1" or "−1" ? mantissa[..^1] + power : $"{mantissa}×{power}";
    }

    /// <summary>With as few digits, from four, as tell the values apart.</summary>
    public static string[] Distinctly(double[] values) => Enumerable.Range(4, 14)
        .Select(digits => Array.ConvertAll(values, value => Of(value, digits)))
        .Where((labels, more) => more == 13 || labels.Distinct().Count() == labels.Length).First();

    /// <summary>Whether three digits say all of a value, rounding apart.</summary>
    public static bool IsRound(double value) => Of(value, 3) == Of(value, 12);

    public static bool HasPower(string numeral) => numeral.Any(Superscripts.Contains);

    public static string Power(int exponent) =>
        "10" + string.Concat($"{exponent}".Select(c => c == '-' ? '⁻' : Superscripts[c - '0']));

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Never rounds to none or to all.</summary>
    public static string Share(long part, long whole) => (100.0 * part / whole) switch
    {
        > 0 and < 0.05 => "<0.1%",
        >= 99.95 when part < whole => ">99.9%",
        var percent => $"{percent:F1}%",
    };
}
