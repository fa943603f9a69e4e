using Sweep.Analysis.Rows;
using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Measuring;

public class ReductionTests
{
    // x = cos(t) and y = -sin(t).
    private static readonly string Circle = Inline("ode", "x: y; y: -x", "x: 1, y: 0", "c: 0");

    [Theory]
    [InlineData("solver: adaptive")]
    [InlineData("solver: stiff")]
    [InlineData("solver: rk4, dt: 0.02")]
    public void A_wave_s_reductions_are_as_accurate_as_its_solver(string solver)
    {
        var points = new Computed(Circle + $$"""
            grid: {c: [-0.999999, -0.6, 0.3]}
            longrun: { {{solver}}, rtol: 1e-10, transient: 2*pi, observe: 4*pi, measure: [final]}
            columns:
              power: mean(x^2)
              spread: sd(1e6 + x)
              rectified: mean(abs(x))
              steep: mean(1/(1.01 + x))
              top: greatest(x*y)
              corner: least(max(x, y))
              below: mean(x < c)
              since: first(x < c)
              never: first(x > 1.00001)
            """).Points;
        Assert.All(points, row =>
        {
            Near(0.5, row["power"], 1e-8);
            Near(Math.Sqrt(0.5), row["spread"], 1e-8);
            Near(2 / Math.PI, row["rectified"], 1e-8);
            Near(1 / Math.Sqrt(1.01 * 1.01 - 1), row["steep"], 1e-6);
            Near(0.5, row["top"], 1e-8);
            Near(-Math.Sqrt(0.5), row["corner"], 1e-8);

            // An error in x moves a crossing by that error over the slope there.
            var (angle, allowed) = (Math.Acos(row["c"]), 3e-8 / Math.Sqrt(1 - row["c"] * row["c"]));
            Near(1 - angle / Math.PI, row["below"], 0, allowed);
            Near(2 * Math.PI + angle, row["since"], 0, allowed);
            Assert.True(double.IsNaN(row["never"]));
        });
    }

    [Fact]
    public void Features_of_time_are_followed_within_long_steps_and_past_an_equilibrium()
    {
        var row = Only(Inline("ode", "x: 1 - x", "x: 1") + """
            longrun: {transient: 100, observe: 500, measure: [final]}
            columns:
              season: mean(mod(t, 1) < 0.01)
              year: mean(floor(t))
              wave: mean(x*sin(2*pi*t)^2)
              crest: mean(sin(2*pi*t) > 0.9999)
              late: first(t*x > 555.5)
              singular: mean(log(t - 100))
            """);
        Near(0.01, row["season"], 1e-8);
        Near(349.5, row["year"], 1e-10);
        Near(0.5, row["wave"], 1e-8);
        Near(Math.Acos(0.9999) / Math.PI, row["crest"], 1e-8);
        Near(555.5, row["late"], 1e-10);
        Near(Math.Log(500) - 1, row["singular"], 1e-8);
    }

    [Fact]
    public void A_dying_population_is_not_taken_for_dead_while_a_reduction_can_tell()
    {
        var row = Only(Population("ode", "x: -x", "x: 1") + """
            longrun: {transient: 0, observe: 200, measure: [final]}
            columns: {lost: first(x < 1e-40), depth: mean(log(x)), total: 200*mean(x)}
            """);
        Near(40 * Math.Log(10), row["lost"], 1e-7);
        Near(-100, row["depth"], 1e-7);
        Near(1, row["total"], 1e-7);
    }

    [Fact]
    public void The_skipped_turns_of_a_cycle_count()
    {
        var row = Only(Inline("ode", "x: x*(1 - x^2 - y^2) - y; y: y*(1 - x^2 - y^2) + x", "x: 0.1, y: 0") + """
            longrun: {transient: 100*pi, observe: 2e6*pi, max_steps: 1e5, measure: [final]}
            columns: {high: mean(x > 0.5), spread: sd(y)}
            """);
        Near(1.0 / 3, row["high"], 1e-6, context: row);
        Near(Math.Sqrt(0.5), row["spread"], 1e-6);
    }

    [Theory]
    [InlineData("solver: adaptive")]
    [InlineData("solver: rk4, dt: 0.01")]
    public void A_jump_has_two_sides_and_a_record_at_its_time_is_of_the_later(string solver)
    {
        // It grows from 1 to 2 in each tenth of a unit of time, and is then halved.
        var computed = new Computed($$$"""
            model:
              kind: ode
              define: {double: 2*x}
              equations: {x: 10}
              initial: {x: 2}
              events: {cull: {every: 0.1, first: 0, set: {x: x/2} }}
            longrun: { {{{solver}}}, transient: 0, observe: 0.7, measure: [mean, range],
              record: {last: 8, every: 0.1, also: double}}
            columns: {culls: count(cull), top: greatest(x), level: mean(x^2), high: first(x > 1.5),
              low: first(t > 0.05 and x < 1.2)}
            """);
        var row = computed.Points[0];
        string[] columns = ["culls", "top", "level", "high", "low", "min_x", "max_x", "mean_x"];
        Assert.Equal([7, 2, 7.0 / 3, 0.05, 0.1, 1, 2, 1.5], columns.Select(name => row[name]), (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal(8, computed[TableKind.Trajectories].Count);
        Assert.All(computed[TableKind.Trajectories], state => Near(3, state["x"] + state["double"], 1e-10, context: state));
    }

    [Fact]
    public void Firings_are_counted_after_the_transient_however_settled_the_orbit_is()
    {
        var neuron = Only("""
            model: {kind: ode, equations: {v: 2 - v}, initial: {v: 0}, events: {spike: {when: v >= 1, set: {v: 0}}}}
            longrun: {transient: 100, observe: 5000, measure: [range]}
            columns: {spikes: count(spike), next: first(v >= 1)}
            """);
        Assert.Equal(Math.Floor(5100 / Math.Log(2)) - Math.Floor(100 / Math.Log(2)), neuron["spikes"]);
        Near(1, neuron["max_v"], 1e-9);
        Near(145 * Math.Log(2), neuron["next"], 1e-7);
        var counter = Only("""
            model:
              kind: map
              equations: {x: x + 1, y: y/2}
              initial: {x: 0, y: 0}
              events: {wrap: {when: x >= 4, set: {x: 0}}, survey: {every: 10, set: {y: y/2}}}
            longrun: {transient: 20, observe: 10000, measure: [range]}
            columns: {wraps: count(wrap), surveys: count(survey), top: greatest(x)}
            """);
        Assert.Equal([2500, 1000, 3, 3], [counter["wraps"], counter["surveys"], counter["top"], counter["max_x"]]);
    }

    [Fact]
    public void A_stock_held_at_a_threshold_yields_its_whole_surplus()
    {
        var row = Only("""
            model:
              kind: ode
              define: {catch: "if(x > 0.4, 2*x, 0)"}
              equations: {x: x*(1 - x) - catch}
              initial: {x: 0.9}
            longrun: {transient: 10, observe: 50, measure: [final]}
            columns: {catch: mean(catch), open: mean(x > 0.4), twice: 2*catch, spread: sd(catch)}
            """);
        Near(0.24, row["catch"], 1e-5);
        Near(0.3, row["open"], 1e-5);
        Near(0.48, row["twice"], 1e-5);
        Near(0, row["spread"], 0, 1e-4);
    }

    [Fact]
    public void A_map_is_reduced_over_the_states_after_its_transient()
    {
        var row = Only("""
            model: {kind: map, define: {square: x^2}, equations: {x: "mod(x + 1, 5)"}, initial: {x: 0}}
            longrun: {transient: 4, observe: 100000, measure: [mean]}
            columns:
              spread: sd(x)
              share: mean(x < 2)
              again: first(x == 4)
              seen: ever(x > 4)
              week: mean(floor(t/49) == 1)
              now: x + square
              both: mean_square + max_square - min_square
            """);
        Assert.Equal([0.4, 9, 0, 49e-5, 20, 22],
            ((string[])["share", "again", "seen", "week", "now", "both"]).Select(n => row[n]));
        Near(Math.Sqrt(2), row["spread"], 1e-12);
    }

    [Fact]
    public void A_delayed_value_is_read_from_the_past_that_the_equations_keep()
    {
        // x = cos(t), so the delayed value is sin(t).
        var computed = new Computed("""
            model: {kind: dde, define: {lagged: x(t - pi/2)}, equations: {x: -lagged}, history: {x: cos(t)}}
            longrun: {transient: 0, observe: 2*pi + 1, measure: [final], record: {last: 8, every: 1, also: lagged}}
            columns: {product: mean(x*x(t - pi/2)), low: first(lagged < -0.5), lagged: lagged}
            """);
        Near(Math.Pow(Math.Sin(1), 2) / 2 / (2 * Math.PI + 1), computed.Points[0]["product"], 1e-5);
        Near(7 * Math.PI / 6, computed.Points[0]["low"], 1e-6);
        Near(Math.Sin(1), computed.Points[0]["lagged"], 1e-6);
        Assert.Equal(8, computed[TableKind.Trajectories].Count);
        Assert.All(computed[TableKind.Trajectories], row => Near(Math.Sin(row["t"]), row["lagged"], 0, 1e-6));
    }

    [Fact]
    public void A_recorded_definition_goes_on_changing_with_time_at_an_equilibrium()
    {
        var rows = new Computed("""
            model: {kind: map, define: {value: x*0.99^t}, equations: {x: 1 + x/2}, initial: {x: 0}}
            longrun: {transient: 1000, observe: 0, measure: [final], record: {last: 3, every: 100, also: [value]}}
            """)[TableKind.Trajectories];
        Assert.Equal([800, 900, 1000], rows.Select(row => row["t"]));
        Assert.All(rows, row => Near(2 * Math.Pow(0.99, row["t"]), row["value"], 1e-12));
    }

    [Fact]
    public void Claims_and_filters_read_reductions_and_a_failed_run_decides_nothing()
    {
        var computed = new Computed(Inline("map", "x: r*x", "x: 1", "r: 1") + """
            grid: {r: [0.5, 0.9, 1.01, 1e100]}
            longrun: {transient: 0, observe: 10, measure: [final]}
            columns: {lost: first(x < 0.1)}
            claims: {soon-lost: lost <= 10, stays-small: not ever(x > 2)}
            output: {where: least(x) < 0.5}
            """);
        Assert.Equal([4, double.NaN], computed.Points.Select(row => row["lost"]));
        Assert.Equal(new ClaimTally(4, 2, 1), computed.Claims["soon-lost"]);
        Assert.Equal(new ClaimTally(4, 0, 1), computed.Claims["stays-small"]);
    }

    [Fact]
    public void A_value_that_is_undefined_on_the_way_leaves_null_and_no_observation_leaves_the_final_state()
    {
        const string Columns = "columns: {a: mean(sqrt(x)), b: least(sqrt(x)), c: sd(sqrt(x)), d: first(x > 0)}\n";
        var whole = Only(Circle + Columns + "longrun: {transient: 0, observe: 2*pi, measure: [final]}");
        Assert.Equal([double.NaN, double.NaN, double.NaN, 0], [whole["a"], whole["b"], whole["c"], whole["d"]]);
        var end = Only(Circle + Columns + "longrun: {transient: 1, observe: 0, measure: [final]}");
        Near(Math.Sqrt(Math.Cos(1)), end["a"], 1e-7);
        Assert.Equal([end["a"], 0, 1], [end["b"], end["c"], end["d"]]);
    }
}
