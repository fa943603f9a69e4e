using System.Globalization;
using System.Numerics;

namespace Sweep.Studies.Designs;

/// <summary>
/// One dimension of the Sobol sequence in Gray-code order, on the direction numbers of Joe and Kuo (2008). A random linear
/// scramble and digital shift (Matoušek) make seeds differ and keep the stratification.
/// </summary>
internal sealed class Sobol : IUnitSequence
{
    public const int MostDimensions = 1024;

    private const int Bits = 52;

    private static readonly string[] Polynomials = ReadPolynomials();

    private readonly ulong[] directions;
    private readonly ulong shift;

    /// <summary>With no <paramref name="key"/> the sequence is not scrambled.</summary>
    public Sobol(int dimension, ulong? key)
    {
        directions = Directions(dimension);
        if (key is not { } random)
            return;
        shift = KeyedRandom.Bits(random, -1);
        foreach (ref var direction in directions.AsSpan())
        {
            // Each digit is added to a random choice of the less significant ones.
            var scrambled = 0UL;
            for (var rest = direction; rest != 0; rest &= rest - 1)
            {
                var bit = BitOperations.TrailingZeroCount(rest);
                scrambled ^= (KeyedRandom.Bits(random, bit) | (1UL << 63)) >> (63 - bit);
            }
            direction = scrambled;
        }
    }

    public void Write(long first, Span<double> values)
    {
        var point = shift;
        for (var gray = first ^ (first >> 1); gray != 0; gray &= gray - 1)
            point ^= directions[BitOperations.TrailingZeroCount(gray)];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Sample.Unit(point);
            point ^= directions[BitOperations.TrailingZeroCount(first + i + 1)];
        }
    }

    private static ulong[] Directions(int dimension)
    {
        var numbers = dimension == 0 ? []
            : Array.ConvertAll(Polynomials[dimension - 1].Split(' '), n => ulong.Parse(n, CultureInfo.InvariantCulture));
        var (v, degree) = (new ulong[Bits], numbers.Length - 1);
        for (var i = 0; i < Bits; i++)
        {
            if (dimension == 0 || i < degree)
            {
                v[i] = (dimension == 0 ? 1 : numbers[i + 1]) << (63 - i);
                continue;
            }
            v[i] = v[i - degree] >> degree;
            for (var k = 1; k <= degree; k++)
                v[i] ^= ((numbers[0] >> (degree - k)) & 1) * v[i - k];
        }
        return v;
    }

    private static string[] ReadPolynomials()
    {
        using var reader = new StreamReader(typeof(Sobol).Assembly.GetManifestResourceStream("sobol-directions.txt")!);
        return Array.FindAll(reader.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries), line => line is [not '#', ..]);
    }
}
