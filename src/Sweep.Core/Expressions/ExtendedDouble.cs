using System.Globalization;

namespace Sweep.Expressions;

/// <summary>
/// A number held as the sum of two doubles, good to about 30 digits (Dekker's arithmetic). Rounded to
/// <paramref name="Hi"/>, a short calculation gives the double nearest its exact result.
/// </summary>
internal readonly record struct ExtendedDouble(double Hi, double Lo = 0)
{
    public static readonly ExtendedDouble Ln2 = new(0.6931471805599453, 2.3190468138462996e-17);
    private static readonly ExtendedDouble HalfPi = new(1.5707963267948966, 6.123233995736766e-17);

    public static implicit operator ExtendedDouble(double value) => new(value);
    public static ExtendedDouble operator -(ExtendedDouble a) => new(-a.Hi, -a.Lo);
    public static ExtendedDouble operator -(ExtendedDouble a, ExtendedDouble b) => a + -b;

    public static ExtendedDouble operator +(ExtendedDouble a, ExtendedDouble b)
    {
        var high = Sum(a.Hi, b.Hi);
        return Sum(high.Hi, high.Lo + (a.Lo + b.Lo));
    }

    public static ExtendedDouble operator *(ExtendedDouble a, ExtendedDouble b)
    {
        var product = a.Hi * b.Hi;
        return Sum(product, Math.FusedMultiplyAdd(a.Hi, b.Hi, -product) + (a.Hi * b.Lo + a.Lo * b.Hi));
    }

    public static ExtendedDouble operator /(ExtendedDouble a, ExtendedDouble b)
    {
        var quotient = a.Hi / b.Hi;
        return Sum(quotient, (a - b * quotient).Hi / b.Hi);
    }

    /// <summary>The shortest decimal that rounds to <paramref name="value"/>: what its author typed.</summary>
    public static ExtendedDouble Decimal(double value)
    {
        if (Math.Abs(value) is < 1e-250 or > 1e250)
            return value;
        var parts = Math.Abs(value).ToString("R", CultureInfo.InvariantCulture).Split('E');
        var point = parts[0].IndexOf('.');
        var exponent = (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0)
            - (point < 0 ? 0 : parts[0].Length - point - 1);
        ExtendedDouble digits = 0, power = 1;
        foreach (var digit in parts[0].Replace(".", "", StringComparison.Ordinal))
            digits = digits * 10 + (digit - '0');
        for (var i = 0; i < Math.Abs(exponent); i++)
            power *= 10;
        var exact = (exponent < 0 ? digits / power : digits * power) * Math.Sign(value);
        return new(value, (exact - value).Hi);
    }

    public static ExtendedDouble Exp(ExtendedDouble x)
    {
        if (!(Math.Abs(x.Hi) < 746))
            return x.Hi < 0 ? 0 : x.Hi * double.PositiveInfinity;
        var halvings = Math.Round(x.Hi / Ln2.Hi);
        ExtendedDouble r = x - Ln2 * halvings, sum = 1;
        for (var n = 22; n > 0; n--)
            sum = 1 + sum * r / n;
        return new(Math.ScaleB(sum.Hi, (int)halvings), Math.ScaleB(sum.Lo, (int)halvings));
    }

    /// <summary>The logarithm of a positive, finite number: one Newton step from the double's.</summary>
    public static ExtendedDouble Log(ExtendedDouble x)
    {
        var exponent = x.Hi is > 0.5 and < 2 ? 0 : Math.ILogB(x.Hi);
        var scaled = new ExtendedDouble(Math.ScaleB(x.Hi, -exponent), Math.ScaleB(x.Lo, -exponent));
        var guess = PortableMath.Log(scaled.Hi);
        return Ln2 * exponent + (scaled * Exp(-guess) - 1 + guess);
    }

    /// <summary>Accurate where the angle is below about 1e15.</summary>
    public static (ExtendedDouble Sin, ExtendedDouble Cos) SinCos(double angle)
    {
        var quarters = Math.Round(angle / HalfPi.Hi);
        ExtendedDouble r = angle - (ExtendedDouble)HalfPi.Hi * quarters - (ExtendedDouble)HalfPi.Lo * quarters, sin = 1, cos = 1;
        for (var n = 30; n > 0; n -= 2)
            (sin, cos) = (1 - sin * r * r / (n * (n + 1)), 1 - cos * r * r / (n * (n - 1)));
        sin *= r;
        return (quarters - 4 * Math.Floor(quarters / 4)) switch
        {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        };
    }

    private static ExtendedDouble Sum(double a, double b)
    {
        var sum = a + b;
        var part = sum - a;
        return new(sum, a - (sum - part) + (b - part));
    }
}
