namespace Sweep.Cli.Output;

/// <summary>Numbers as people read them.</summary>
internal static class Figures
{
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Real(double value, int digits = 6) =>
        double.IsNaN(value) ? "-" : double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf")
        : value == 0 ? "0" : value.ToString("g" + digits, null);

    /// <summary>Never rounds to none or to all.</summary>
    public static string Share(long part, long whole) => (100.0 * part / whole) switch
    {
        > 0 and < 0.05 => "<0.1%",
        >= 99.95 when part < whole => ">99.9%",
        var percent => $"{percent:F1}%",
    };

    public static string Bytes(double bytes) => Scaled(bytes, [" B", " kB", " MB", " GB", " TB", " PB"]);
    public static string Rate(double perSecond) => Scaled(perSecond, ["", " k", " M", " G"]) + " points/s";

    public static string Time(double seconds) => seconds switch
    {
        < 0.995 => $"{Math.Max(seconds, 0.01):F2} s",
        < 100 => $"{seconds:F1} s",
        < 100 * 60 => $"{seconds / 60:F1} min",
        < 100 * 3600 => $"{seconds / 3600:F1} h",
        _ => $"{seconds / 86400:N1} days",
    };

    private static string Scaled(double value, string[] units)
    {
        var unit = 0;
        for (; value >= 999.5 && unit < units.Length - 1; unit++)
            value /= 1000;
        return (value < 999.5 ? Real(value, 3) : $"{value:N0}") + units[unit];
    }
}
