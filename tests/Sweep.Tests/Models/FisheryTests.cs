using Sweep.Reading;
using Sweep.Tests.Analysis;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Models;

/// <summary>Checks the catalogue's fishery by per-recruit analysis, which finds a steady stock without simulating it.</summary>
public class FisheryTests
{
    private const double Natural = 0.2, Steepness = 0.7, Unfished = 1000;

    [Theory]
    [InlineData(15)]
    [InlineData(8)]
    public void The_stock_settles_where_per_recruit_analysis_puts_it(int ages)
    {
        var study = StudyReader.Read(Path.Join(SweepProcess.Repository, "configs", "studies", "harvest-rule.yaml"),
            [("F", "[0, 0.1, 0.25, 0.9]"), ("ages", $"{ages}")]);
        var points = new Computed(study).Points;
        Assert.Equal(12, points.Count);
        foreach (var point in points)
        {
            var (target, trigger) = (point["F"], point["trigger"]);
            var fishing = Steady(target, ages).Depletion >= trigger ? target
                : Bisect(f => f - target * Steady(f, ages).Depletion / trigger, 0, target);
            var (depletion, yield) = Steady(fishing, ages);
            Labelled(point, "attractor", depletion > 0 ? "fixed-point" : "extinct");
            Near(depletion, point["depletion"], 1e-7, 1e-12, point);
            Near(yield, point["yield"], 1e-7, 1e-9, point);
        }
    }

    [Fact]
    public void The_search_finds_the_stock_that_the_rule_holds()
    {
        var found = new Computed("model: age-structured-fishery\nset: {ages: 6, F: 0.9}\nstability: true").Equilibria;
        var fishing = Bisect(f => f - 0.9 * Math.Min(Steady(f, 6).Depletion / 0.3, 1), 0, 1);
        var depletion = Steady(fishing, 6).Depletion;
        Assert.Equal([("E0", 0), ("E_N_1", 1)], found.Select(row => (row.Label("equilibrium"), row["stable"])));
        Near(4 * Steepness * Unfished * depletion / (1 - Steepness + (5 * Steepness - 1) * depletion), found[1]["N1"], 1e-10);
    }

    private static (double Depletion, double Yield) Steady(double fishing, int ages)
    {
        var (virgin, (spawn, yield)) = (PerRecruit(0, ages).Spawn, PerRecruit(fishing, ages));

        // Recruitment is S / (alpha + beta S), through R0 at B0 and through h R0 at a fifth of it.
        double alpha = virgin * (1 - Steepness) / (4 * Steepness), beta = (5 * Steepness - 1) / (4 * Steepness * Unfished);
        var recruits = Math.Max((spawn - alpha) / (beta * spawn), 0);
        return (recruits * spawn / (Unfished * virgin), recruits * yield);
    }

    // One recruit's whole life, year by year. In the plus group it stays as it was at the last age.
    private static (double Spawn, double Yield) PerRecruit(double fishing, int ages)
    {
        var (alive, spawn, yield) = (1.0, 0.0, 0.0);
        for (var year = 1; year < 400; year++)
        {
            var age = Math.Min(year, ages);
            var weight = Math.Pow(1 - Math.Exp(-0.2 * age), 3);
            var caught = fishing * (1 + Math.Tanh(age - 3)) / 2;
            var survivors = alive * Math.Exp(-Natural - caught);
            spawn += alive * weight * (1 + Math.Tanh(age - 5)) / 2;
            yield += (alive - survivors) * weight * caught / (caught + Natural);
            alive = survivors;
        }
        return (spawn, yield);
    }
}
