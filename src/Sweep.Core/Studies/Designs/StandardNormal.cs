using Sweep.Expressions;

namespace Sweep.Studies.Designs;

/// <summary>
/// The standard normal's quantiles and tails, with the same bits on every platform. In w = -log(4 p (1 - p)) the quantile is
/// nearly (2p - 1) times a constant in the middle and √w in the tails, and Chebyshev fits give the rest to about 1e-15.
/// </summary>
internal static class StandardNormal
{
    private static ReadOnlySpan<double> Middle =>
    [
        1.947676430430787, 0.3532253904447521, -0.002783375289484314, -0.00239305917406337, 0.0003053821502288733,
        1.0721931300970969e-05, -6.89354257760861e-06, 4.4822505564397326e-07, 9.766863823299765e-08, -1.82379038035691e-08,
        -3.6251397787762435e-10, 4.1575451862997897e-10, -3.002454380532801e-11, -6.159694119542855e-12, 1.193621158606015e-12,
        3.225655908492363e-14, -2.7443013714836777e-14, 8.106135672374843e-16, 3.696582893488851e-16,
    ];

    private static ReadOnlySpan<double> Flank =>
    [
        1.3375657637484861, 0.04093747173294948, -0.0036375276601737228, -0.0034818764098948365, 0.0013424508142879698,
        0.00013190296773862034, -0.0003518921319557284, 0.0001282672283749367, 6.200541510565207e-05, -7.416291032222335e-05,
        1.0349323767892528e-06, 2.9400459284250585e-05, -7.375488589211389e-06, -9.86278806365983e-06, 4.294233515830129e-06,
        2.9172743490926337e-06, -1.7341115065367733e-06, -7.473671750192639e-07, 5.41351510156603e-07, 1.4997708022814898e-07,
        -1.2244542549856657e-07, -1.731164910191441e-08, 1.5095806230410782e-08,
    ];

    private static ReadOnlySpan<double> Tail =>
    [
        1.4028545327160955, 0.008989104616187502, -0.0033121902113806933, 0.0007111465537516392, -8.005291820249079e-05,
        -3.319345122721064e-06, 3.6772232945415206e-06, -9.315596475468482e-07, 1.5320729831231042e-07, -1.697940948220753e-08,
        6.712229711136749e-10, 2.431347823769116e-10, -8.033840088119773e-11, 1.5163351649863066e-11, -2.123993860980374e-12,
        1.180215339877337e-13, 6.433098067765539e-14, -1.2248565190325537e-14, -1.3313933459726112e-15,
    ];

    /// <summary>The value below which lies a share p, for p above 0 and at most 1/2.</summary>
    public static double LowerQuantile(double p)
    {
        var w = -PortableMath.Log(4 * p * (1 - p));
        if (w < 4)
            return (2 * p - 1) * Polynomial(w - 2, Middle);
        var log = PortableMath.Log(w);
        return -Math.Sqrt(w) * (w < 24 ? Polynomial(log - 2.25, Flank) : Polynomial(log - 5, Tail));
    }

    /// <summary>The share below z. It inverts the quantile by bisection, so a cut and the values within it agree.</summary>
    public static double Below(double z)
    {
        if (z > 0)
            return 1 - Below(-z);

        // Positive doubles are ordered as their bits are.
        var (low, high) = (0L, BitConverter.DoubleToInt64Bits(0.5) + 1);
        while (high - low > 1)
        {
            var middle = low + (high - low) / 2;
            (low, high) = LowerQuantile(BitConverter.Int64BitsToDouble(middle)) <= z ? (middle, high) : (low, middle);
        }
        return BitConverter.Int64BitsToDouble(low);
    }

    private static double Polynomial(double x, ReadOnlySpan<double> coefficients)
    {
        var sum = 0.0;
        for (var i = coefficients.Length - 1; i >= 0; i--)
            sum = Math.FusedMultiplyAdd(sum, x, coefficients[i]);
        return sum;
    }
}
