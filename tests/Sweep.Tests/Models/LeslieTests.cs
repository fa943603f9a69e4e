using Sweep.Models;
using Sweep.Models.Reading;
using Sweep.Studies;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Models;

public class LeslieTests
{
    internal const string Salmon = """
        model:
          name: salmon-and-trout
          kind: leslie
          parameters: {f: 900, h: 0.3, a: 0.05, b: 0.01}
          species:
            x: {fecundity: [0, 0, f], survival: [0.1, 0.6], harvest: [0, h]}
            y: {fecundity: [2, 40], survival: [0.3]}
          competition: [[a, b], [2*b, a]]
          density: beverton-holt
        columns: {R_x: R_x, R_y: R_y, yield_x: yield_x}
        """;

    private static readonly (string, double)[] State = [("x1", 10), ("x2", 20), ("x3", 30), ("y1", 50), ("y2", 7)];

    [Theory]
    [InlineData("semelparous-competition", "0")]
    [InlineData("iteroparous-semelparous-competition", "fx1")]
    public void The_shorthand_gives_the_catalogues_very_equations(string name, string young)
    {
        var (written, leslie) = (Catalogue.Load(name), ModelReader.Parse($$"""
            kind: leslie
            parameters: {fx1: 1, fx2: 1, fy2: 1, sx1: 1, sy1: 1, hx2: 0, hy2: 0, a: 1, b: 1}
            species:
              x: {fecundity: [{{young}}, fx2], survival: [sx1], harvest: [hx2]}
              y: {fecundity: [0, fy2], survival: [sy1], harvest: [hy2]}
            competition: [[a, b], [b, a]]
            """));
        Assert.Equal(written.Equations, leslie.Equations);
        Assert.Equal(written.Initial, leslie.Initial);
        Assert.Equal((written.Definitions["Rx"], written.Definitions["Ry"]),
            (leslie.Definitions["R_x"], leslie.Definitions["R_y"]));
        Assert.Equal((ModelKind.Map, true, 0), (leslie.Kind, leslie.Nonnegative, leslie.Equilibria.Count));
    }

    // x feels 0.05*10 + 0.01*50 = 1, and y feels 0.02*10 + 0.05*50 = 2.7.
    [Theory]
    [InlineData("beverton-holt", 1 / 2.0, 1 / 3.7)]
    [InlineData("ricker", 0.36787944117144233, 0.06720551273974976)]
    public void A_step_is_the_one_worked_by_hand(string density, double x, double y)
    {
        var sweep = FirstSweep(Salmon.Replace("beverton-holt", density));
        Assert.Equal([27000, 1 * x, 8.4, 100 * y + 280, 15 * y], sweep.Model.Equations.Select(next => sweep.Value(next, State)),
            Near);
        Assert.Equal([37.8, 3.6, 14, 0], sweep.Model.Definitions.Values.Select(value => sweep.Value(value, State)), Near);
        Assert.Contains("kind: leslie", sweep.Model.Text);
    }

    [Fact]
    public void The_yield_and_the_next_class_make_up_the_survivors()
    {
        var sweep = FirstSweep(Salmon.Replace("survival: [0.3]", "survival: [0.3], harvest: [h]"));
        Assert.Equal(0.3 * 50 / 3.7, sweep.Value(sweep.Model.Definitions["yield_y"] + sweep.Model.Equations[4], State), 1e-14);
    }

    [Theory]
    [InlineData("survival: [0.3]", "§survival: [0.3, 0.2]", "needs 1 entries, not 2")]
    [InlineData("survival: [0.3]", "survival: [§3]", "a survival of y is 3")]
    [InlineData("[0, h]", "[0, §4*h]", "a harvest of x is 1.2")]
    [InlineData("[0, 0, f]", "[0, 0, §g]", "Unknown name 'g'")]
    [InlineData("[0, 0, f]", "[0, 0, R_x]", "circular")]
    [InlineData("[[a, b], [2*b, a]]", "§[[a, b], [a]]", "2 rows of 2")]
    [InlineData("  competition: [[a, b], [2*b, a]]\n", "", "'competition' is missing")]
    [InlineData("beverton-holt", "§rickr", "'ricker'")]
    public void A_faulty_community_is_refused(string from, string to, string advice) =>
        AssertRefused(Salmon.Replace(from, to), advice);

    private static bool Near(double a, double b) => Math.Abs(a - b) <= 1e-14 * Math.Abs(a);
}
