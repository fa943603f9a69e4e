using Sweep.Reading;
using Sweep.Studies;

namespace Sweep.Tests.Studies;

/// <summary>In each study, § marks the place that the error must name.</summary>
public class LocateReaderTests
{
    private const string Range = "grid: {a: {from: 0, to: 1, count: 3}}\n";

    [Theory]
    [InlineData("§locate: true", "has none")]
    [InlineData("sample: {count: 4, over: {a: {from: 0, to: 1}}}\n§locate: true", "has none")]
    [InlineData("grid: {a: [1, 2]}\n§locate: true", "Add along: [a]")]
    [InlineData("grid: {a: [1, 3, 2]}\nlocate: {along: [§a]}", "neither rise nor fall")]
    [InlineData("grid: {a: [1, 1]}\nlocate: {along: [§a]}", "neither rise nor fall")]
    [InlineData("grid: {a: [1]}\nlocate: {along: [§a]}", "one value")]
    [InlineData("grid: {a: {from: 0, to: 1, count: §0}}\nlocate: {along: [a]}", "whole number")]
    [InlineData("sample: {count: 4, over: {a: {from: 0, to: 1}}}\nlocate: {along: §a}", "from the sample")]
    [InlineData(Range + "locate: {along: [§b]}", "Add it to 'grid'")]
    [InlineData(Range + "locate: {along: [§A]}", "Did you mean 'a'?")]
    [InlineData(Range + "locate: {along: [a, §a]}", "twice")]
    [InlineData(Range + "locate: {§bifurcation: true}", "Did you mean 'bifurcations'?")]
    [InlineData(Range + "locate: §bifurcations", "entries")]
    [InlineData(Range + "§locate: {bifurcations: false}", "asks for nothing")]
    [InlineData(Range + "longrun: true\nlocate: {§bifurcations: true}", "Add stability: true")]
    [InlineData(Range + "stability: true\nlocate: {§cycles: true}", "Add longrun: true")]
    [InlineData(Range + "longrun: {measure: [final]}\nlocate: {§cycles: true}", "Add 'attractor'")]
    [InlineData(Range + "stability: true\nlocate: {edges: {e: §mean(x) > 0}}", "Add longrun: true")]
    [InlineData(Range + "locate: {edges: {e: §z > 0}}", "Unknown name")]
    [InlineData(Range + "locate: {edges: §x > 0}", "entries")]
    [InlineData(Range + "locate: {optima: {§greatest: x}}", "An optimum has a name")]
    [InlineData(Range + "locate: {optima: {§o: {greatest: x, least: y}}}", "one of 'greatest' and 'least'")]
    [InlineData(Range + "locate: {optima: {o: {greatest: §attractor}}}", "is a label")]
    [InlineData(Range + "§edges: {e: x > 0}", "belongs under 'locate'")]
    [InlineData(Range + "output: {tables: [§boundaries]}", "Add locate")]
    [InlineData(Range + "locate: true\noutput: {tables: [§optima]}", "Add 'optima'")]
    public void What_cannot_be_located_is_refused(string study, string advice) =>
        StudyText.AssertRefused("model: henon\n" + study, advice);

    [Theory]
    [InlineData("locate: {§cycles: true}", "no cycles")]
    [InlineData("longrun: {replicates: 9, common_noise: false}\nlocate: {§edges: {e: x > 0}}", "its own draws")]
    public void So_is_what_noise_rules_out(string study, string advice) => StudyText.AssertRefused(
        "model: {kind: map, parameters: {a: 0}, random: {z: 'normal(0, 1)'}, equations: {x: a + z}, initial: {x: 0}}\n"
        + Range + study, advice);

    [Fact]
    public void The_default_is_bifurcations_along_every_range()
    {
        var locate = StudyText.FirstSweep("""
            model: lorenz
            grid: {rho: {from: 0, to: 30, count: 4}, beta: [1, 2], sigma: {from: 1, to: 10, count: 5}}
            locate: true
            """).Locate;
        Assert.True(locate.Bifurcations);
        Assert.Equal([("rho", 10), ("sigma", 1)], locate.Along.Select(axis => (axis.Axis.Name, axis.Stride)));
    }

    [Theory]
    [InlineData("locate: true")]
    [InlineData("locate: {along: [a]}\noutput: {tables: [points, boundaries]}")]
    public void Setting_the_only_axis_turns_it_off_with_a_warning(string locate)
    {
        var study = StudyReader.Parse("model: henon\n" + Range + locate, overrides: [("a", "0.5")]);
        Assert.Null(study.Sweeps[0].Locate);
        Assert.DoesNotContain(TableKind.Boundaries, study.Output.Tables);
        Assert.Contains("nothing is located", Assert.Single(study.Warnings).ToString());
    }

    [Fact]
    public void The_resolved_study_reads_back_to_the_same_identity()
    {
        var study = StudyReader.Parse("model: henon\n" + Range + """
            locate: {cycles: true, edges: {two words: mean(x) > 0}, optima: {low: {least: "max(x, y)"}}}
            output: {tables: []}
            """);
        Assert.Equal([TableKind.Boundaries, TableKind.Optima], study.Output.Tables);
        Assert.Equal(ResolvedStudy.Identity(study), ResolvedStudy.Identity(StudyReader.Parse(ResolvedStudy.Yaml(study))));
    }
}
