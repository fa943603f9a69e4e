using Sweep.Models.Reading;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Models;

namespace Sweep.Tests.Studies;

public class ResolvedStudyTests
{
    private const string Base = """
        model:
          name: m
          kind: ode
          parameters: {a: 1, b: 2}
          define: {p: a*b, q: a + b}
          equations: {x: p - q*x}
          initial: {x: 1}
        grid: {a: [1, 2]}
        """;

    [Fact]
    public void The_resolved_text_reads_back_to_the_same_study()
    {
        AssertRoundTrip(StudyReader.Parse(StudyReaderTests.EveryKey, overrides: [("tau", "1/3"), ("initial_C", "K")]));
        AssertRoundTrip(StudyReader.Parse(LeslieTests.Salmon));
        foreach (var name in Catalogue.Names)
            AssertRoundTrip(StudyReader.ForModel(name));
    }

    [Theory]
    [InlineData("p - q*x", "(p) − (q·x)")]
    [InlineData("{a: 1, b: 2}", "{b: {default: 4/2, about: other}, a: 5}")]
    [InlineData("{p: a*b, q: a + b}", "{q: a + b, p: a*b}")]
    [InlineData("grid:", "name: other # remark\nset: {b: 2}\nstability: true\nlongrun: {rtol: 1e-8}\ngrid:")]
    public void What_changes_no_row_leaves_the_identity_alone(string from, string to) => Assert.Empty(Changed(from, to));

    [Theory]
    [InlineData("p - q*x", "p - x*q*2", "model/m/equations/x")]
    [InlineData("a*b", "a/b", "model/m/define/p")]
    [InlineData("b: 2", "b: 3", "model/m/parameters/b")]
    [InlineData("b: 2", "b: {default: 2, min: 0}", "model/m/bounds/b")]
    [InlineData("kind: ode", "kind: map", "model/m/kind")]
    [InlineData("[1, 2]", "[2, 1]", "grid/a")]
    [InlineData("grid:", "initial: {x: 2}\ngrid:", "model/m/initial/x")]
    [InlineData("grid:", "seed: 1\ngrid:", "seed")]
    [InlineData("grid:", "stability: true\nlongrun: {rtol: 1e-9}\ngrid:", "longrun/rtol")]
    [InlineData("grid:", "output: {where: a > 1}\ngrid:", "output/where")]
    public void A_change_shows_under_its_own_key(string from, string to, string key) => Assert.Equal([key], Changed(from, to));

    [Fact]
    public void Mangled_studies_give_input_errors_or_studies_that_read_back()
    {
        string[] seeds = [StudyReaderTests.EveryKey, LeslieTests.Salmon, Base];
        string[] pieces =
        [
            "", "", "0", "-1", "1e308", "1e-320", "0/0", "1e18", "null", "[]", "{}", "[[1]]", "{a: 1}", "'", "\"", ",", ":", ": ",
            "\n", "\t",
            "  ", "- ", "? ", "&a ", "*a", "<<: ", "!x ", "|", ">", "#", "---\n", "(", ")", "[", "]", "{", "}", "t", "r", "R",
            "x1", "true",
            "leslie", "dde", "initial_R", "yield_x", "é", "\uD835", "\u2028", "\u0085", "\u0001", "\\", "%",
        ];
        var (random, read) = (new Random(4), 0);
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("SWEEP_FUZZ_ROUNDS"), out var asked) ? asked : 2500;
        for (var i = 0; i < rounds; i++)
        {
            var text = seeds[i % seeds.Length];
            for (var edits = random.Next(1, 3); edits > 0; edits--)
            {
                // Half of the edits replace a whole word, which more often leaves valid YAML.
                var (start, word) = (random.Next(text.Length), random.Next(2) == 0);
                var end = word ? start : Math.Min(text.Length, start + random.Next(random.Next(2) == 0 ? 3 : 40));
                while (word && start > 0 && char.IsLetterOrDigit(text[start - 1]))
                    start--;
                while (word && end < text.Length && char.IsLetterOrDigit(text[end]))
                    end++;
                text = text[..start] + pieces[random.Next(pieces.Length)] + text[end..];
            }
            Study study = null;
            var failure = Record.Exception(() => AssertRoundTrip(study = StudyReader.Parse(text)));
            Assert.True(failure is null || (study is null && failure is InputException { Errors.Count: > 0 }),
                $"{failure}\n{text}");
            read += failure is null ? 1 : 0;
        }
        Assert.InRange(read, rounds / 50, rounds / 2);
    }

    private static void AssertRoundTrip(Study study)
    {
        var yaml = ResolvedStudy.Yaml(study);
        var again = StudyReader.Parse(yaml, "elsewhere/frozen.yaml");
        Assert.Equal(yaml, ResolvedStudy.Yaml(again));
        Assert.Equal(ResolvedStudy.Identity(study), ResolvedStudy.Identity(again));
        Assert.Equal((study.Name, study.Seed, study.Stability), (again.Name, again.Seed, again.Stability));
        Assert.Equivalent(study.LongRun, again.LongRun, strict: true);
        foreach (var (a, b) in study.Sweeps.Zip(again.Sweeps))
        {
            Assert.Equal(a.Model.Equations, b.Model.Equations);
            Assert.Equal(a.Model.Equations, ModelReader.Parse(a.Model.Text).Equations);
            Assert.Equal(a.Model.Equilibria.Select(e => e.Coordinates), b.Model.Equilibria.Select(e => e.Coordinates));
            Assert.Equal(a.Settings, b.Settings);
            Assert.Equal(a.Initial, b.Initial);
            Assert.Equal(a.Columns, b.Columns);
            Assert.Equal(a.Claims, b.Claims);
            Assert.Equal(a.Where, b.Where);
            var count = (int)Math.Min(a.Design.Count, 100);
            Assert.Equal(a.Design.Points(0, count), b.Design.Points(0, count));
        }
    }

    private static IEnumerable<string> Changed(string from, string to) =>
        ResolvedStudy.Identity(StudyReader.Parse(Base.Replace(from, to))).Except(ResolvedStudy.Identity(StudyReader.Parse(Base)))
            .Select(entry => entry.Key);
}
