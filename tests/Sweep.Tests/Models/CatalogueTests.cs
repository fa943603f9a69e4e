using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Reading;
using Sweep.Reading;
using Sweep.Studies;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Models;

public class CatalogueTests
{
    public static TheoryData<string> Names => [.. Catalogue.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_is_described_and_starts_away_from_rest(string name)
    {
        var study = StudyReader.ForModel(name);
        var (sweep, model) = (study.Sweeps[0], study.Sweeps[0].Model);
        Assert.Equal(name, model.Name);
        Assert.All([model.About, model.Source, .. model.Parameters.Select(parameter => parameter.About)], Assert.NotEmpty);
        Assert.Empty(study.Warnings);
        var start = model.Variables.Zip(sweep.Initial, (variable, initial) => (variable, sweep.Value(initial.From))).ToArray();
        var moved = model.Equations.Select((equation, i) =>
            sweep.Value(equation, [.. start, ("", 0)]) - (model.Kind == ModelKind.Map ? start[i].Item2 : 0));
        Assert.InRange(moved.Max(Math.Abs), 1e-3, 1e6);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_closed_forms_hold_over_ten_orders_of_magnitude(string name)
    {
        var ranges = Sweepable(name)
            .Select(p => $"{p.Name}: {{from: {1e-5 + Math.Max(p.Lower?.Value ?? 0, 0)}, "
                + $"to: {p.Upper?.Value ?? 1e5}, scale: log}}");
        Assert.Equal(4096, FirstSweep($"model: {name}\nsample: {{count: 4096, over: {{{string.Join(", ", ranges)}}}}}")
            .Design.Count);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_closed_forms_hold_where_parameters_vanish_or_are_equal(string name)
    {
        var parameters = Sweepable(name);
        var values = parameters.Select(p => new[] { 0, 0.5, 1, 2 }.Where(p.Allows).ToList()).ToList();
        var axes = parameters.Zip(values, (p, listed) => $"{p.Name}: [{string.Join(", ", listed)}]");
        Assert.Equal(values.Aggregate(1L, (count, listed) => count * listed.Count),
            FirstSweep($"model: {name}\ngrid: {{{string.Join(", ", axes)}}}").Design.Count);
    }

    // The papers' worked cases, recomputed with NumPy, and limits worked by hand.
    [Theory]
    [InlineData("semelparous", "hx2: 0.001", "Ex", new double[] { 5993, 0.29965, 0, 0 })]
    [InlineData("semelparous", "hx2: 0.001, fx2: 500, fy2: 20000", "Ey", new double[] { 0, 0, 4499, 0.22495 })]
    [InlineData("semelparous-competition", "", "Exy", new double[] { 53108.3333, 2.65541667, 34358.3333, 3.43583333 })]
    [InlineData("iteroparous-semelparous", "", "Ex", new double[] { 1.5, 0.18, 0, 0 })]
    [InlineData("iteroparous-semelparous-competition", "", "Exy", new double[] { 114, 1.31538462, 22, 0.366666667 })]
    [InlineData("stage-harvest-scaled", "", "E1", new double[] { 0.0669872981, 0.0669872981 })]
    [InlineData("stage-harvest-scaled", "", "E2", new double[] { 0.9330127019, 0.9330127019 })]
    [InlineData("stage-harvest-scaled", "d: 1/2, e: 2, f: 3/4", "E2", new double[] { 0.6403882032, 0.6403882032 })]
    [InlineData("stage-harvest", "h: 0", "E2", new double[] { 1.875, 1.25 })]
    [InlineData("stage-harvest", "E: 0", "E2", new double[] { 1.875, 1.25 })]
    [InlineData("stage-harvest", "E: 0, n: 0", "E2", new double[] { 1.875, 1.25 })]
    [InlineData("stage-harvest", "n: 0", "E2", new double[] { 0.375, 0.25 })]
    [InlineData("stage-harvest", "gamma: 0, h: 2.5", "E1", new double[] { 1.5, 1 })]
    [InlineData("stage-adult-harvest", "h: 1.5", "E2", new double[] { 2, 1.0 })]
    [InlineData("stage-linear-harvest", "q1: 1", "E1", new double[] { 1.5, 1 })]
    [InlineData("stage-commensalism", "", "Exy", new double[] { 4.5, 2.25, 1 })]
    [InlineData("rosenzweig-macarthur", "m: 0.5", "ERC", new double[] { 1, 1.0 })]
    [InlineData("henon", "", "E1", new double[] { 0.631354477, 0.189406343 })]
    [InlineData("lorenz", "", "E1", new double[] { 8.48528137, 8.48528137, 27 })]
    [InlineData("mackey-glass", "", "E1", new double[] { 1.0 })]
    public void A_closed_form_has_its_known_value(string name, string set, string equilibrium, double[] expected)
    {
        var sweep = FirstSweep($"model: {name}\nset: {{{set}}}");
        Assert.Equal(expected, sweep.Model.Equilibria.Single(e => e.Name == equilibrium)
            .Coordinates.Select(value => sweep.Value(value)),
            (a, b) => Math.Abs(a - b) <= 1e-8 * Math.Abs(a));
    }

    // Worked by hand from the printed equations at the default parameters, with the variables at 2, 3, ...
    [Theory]
    [InlineData("amensalism-harvest", new double[] { -2.1 - 1.4 / 2.4, -6 })]
    [InlineData("stage-juvenile-harvest", new double[] { 6 - 2.0 / 3, -7.75 })]
    [InlineData("robertson", new double[] { 119999.92, -270119999.92, 2.7e8 })]
    public void A_model_with_no_closed_form_has_its_printed_rates(string name, double[] expected)
    {
        var sweep = FirstSweep($"model: {name}");
        var state = sweep.Model.Variables.Select((variable, i) => (variable, i + 2.0)).ToArray();
        Assert.Equal(expected, sweep.Model.Equations.Select(rate => sweep.Value(rate, state)), (a, b) =>
            Math.Abs(a / b - 1) < 1e-14);
    }

    [Fact]
    public void Delayed_juveniles_start_as_the_survivors_of_the_historys_births()
    {
        var sweep = FirstSweep("model: stage-delay-competition\nset: {amplitude: 0.7, period: 1.3}\ngrid: {initial_y2: [5]}");
        const int Slices = 100_000;
        var survivors = Enumerable.Range(0, Slices).Select(i => -1.5 * (i + 0.5) / Slices)
            .Sum(born => 1.8 * (1 + 0.7 * Math.Sin(2 * Math.PI * born / 1.3)) * 5 * Math.Exp(0.15 * born) * 1.5 / Slices);
        Assert.Equal(survivors, sweep.Value(sweep.Initial[2].From, ("initial_y2", 5)), 1e-8);
    }

    [Fact]
    public void Delayed_births_take_the_season_in_which_they_were_born()
    {
        var sweep = FirstSweep("model: stage-delay-competition\nset: {amplitude: 0.5, period: 2}");
        // At t = 1/2 the season is 1.5; a delay of tau1 = 1 earlier it was 0.5.
        var rates = sweep.Model.Equations.Select(rate =>
            rate.Substitute(leaf => leaf.Op == Op.Delayed ? 10 : leaf == Expr.Time ? 0.5 : (Expr)null))
            .Select(rate => sweep.Value(rate, ("x1", 1), ("x2", 2), ("y1", 3), ("y2", 4)));
        var (x, y) = (2 * 0.5 * Math.Exp(-0.2) * 10, 1.8 * 1 * Math.Exp(-0.225) * 10);
        Assert.Equal([6 - 0.2 - x, x - 0.6 - 6 - 4.8, 10.8 - 0.45 - y, y - 1 - 24 - 3.6], rates, (a, b) =>
            Math.Abs(a - b) < 1e-13);
    }

    private static List<Parameter> Sweepable(string name)
    {
        var model = Catalogue.Load(name);
        return [.. model.Parameters.Where(parameter => !model.Glossary.Sizes.ContainsKey(parameter.Name))];
    }
}
