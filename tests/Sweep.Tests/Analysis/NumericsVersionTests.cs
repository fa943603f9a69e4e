using System.IO.Hashing;
using System.Text;
using Sweep.Analysis;
using Sweep.Studies;
using Sweep.Tests.Gpu;

namespace Sweep.Tests.Analysis;

/// <summary>This guards against a silent change of bits. It says nothing of whether they are right.</summary>
public class NumericsVersionTests
{
    // Add a line for each new version, and change none.
    private static readonly Dictionary<int, string> Hashes = new()
    {
        [3] = "40f98b21eaa47666",
        [4] = "c4e5828b92c68e20",
        [5] = "23c292c5fc130326",
        [6] = "4e5af809698809a3",
        [7] = "9c2da9d031e88138",
    };

    [Fact]
    public void Stored_bits_change_only_with_the_version()
    {
        var rows = Trials.Studies.OrderBy(study => study.Key, StringComparer.Ordinal)
            .SelectMany(study => new Computed(study.Value).Text);
        var hash = Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(string.Join('\n', rows))));
        Assert.True(Hashes.GetValueOrDefault(Numerics.Version) == hash,
            $"The results now hash to {hash}. Raise Numerics.Version from {Numerics.Version}, and record that beside it.");
    }
}
