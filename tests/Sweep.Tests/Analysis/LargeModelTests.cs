using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis;

public class LargeModelTests
{
    // A ring of logistic patches, each feeding the next. Its uniform mode leads, and is one patch alone.
    [Theory]
    [InlineData("map", 16, "")]
    [InlineData("map", 64, "")]
    [InlineData("ode", 16, "solver: stiff")]
    [InlineData("ode", 64, "")]
    [InlineData("dde", 16, "")]
    [InlineData("dde", 64, "")]
    public void A_ring_of_patches_settles_as_one_patch_does(string kind, int n, string options)
    {
        string Each(string separator, Func<int, string> text) => string.Join(separator, Enumerable.Range(0, n).Select(text));
        string Growth(int i) => kind == "map" ? $"x{i} + r*x{i}*(1 - x{i})" : $"r*x{i}*(1 - x{i})";
        string Arrivals(int i) => kind == "dde" && i == 0 ? "x1(t - 1)" : $"x{(i + 1) % n}";
        var computed = new Computed(Inline(kind, Each(";", i => $"x{i}: {Growth(i)} + 0.1*({Arrivals(i)} - x{i})"),
            Each(", ", i => $"x{i}: {i + 1}/100"), "r: 1", "nonnegative", $"E0: {{}}, E1: {{{Each(", ", i => $"x{i}: 1")}}}")
            + $"grid: {{r: [0.3, 0.5]}}\nstability: true\nlongrun: {{transient: 100, observe: 10, {options}}}");
        foreach (var point in computed.Points)
        {
            var r = point["r"];
            // With one delayed link, (λ + r + 0.1)^n = 0.1^n exp(-λ).
            var root = Enumerable.Range(0, 50).Aggregate(0.0, (z, _) => 0.1 * Math.Exp(-z / n) - r - 0.1);
            Near(kind == "map" ? 1 - r : kind == "ode" ? -r : root, point["leading"], 1e-8, 0, point);
            Near(1, point[$"mean_x{n - 1}"], 1e-7);
            Assert.Equal(("E1", "E1", "ok"), (point.Label("regime"), point.Label("reached"), point.Label("status")));
        }
    }

    // Like species that compete less with each other than with themselves rest at (R - 1) / (a + (k - 1) b) on any subset of k.
    [Theory]
    [InlineData(4, 4)]
    [InlineData(2, 32)]
    public void A_leslie_community_has_an_equilibrium_on_every_subset(int species, int ages)
    {
        string List(int count, Func<int, string> text) => $"[{string.Join(", ", Enumerable.Range(0, count).Select(text))}]";
        var computed = new Computed($"model:\n  name: community\n  kind: leslie\n  parameters: {{f: 2}}\n  species:\n"
            + string.Concat("uvwx"[..species].Select(name =>
                $"    {name}: {{fecundity: {List(ages, _ => "f")}, survival: {List(ages - 1, _ => "0.5")}}}\n"))
            + $"  competition: {List(species, i => List(species, j => i == j ? "0.1" : "0.02"))}");
        Assert.Equal(1 << species, computed.Equilibria.Count);
        var stable = Assert.Single(computed.Equilibria, row => row["stable"] == 1);
        Near((4 * (1 - Math.Pow(0.5, ages)) - 1) / (0.1 + 0.02 * (species - 1)), stable["u1"], 1e-10);
        Near(stable["u1"], computed.Points[0]["final_v1"], 1e-7);
    }
}
