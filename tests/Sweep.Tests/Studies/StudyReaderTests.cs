using System.Globalization;
using System.Text;
using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Support;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Studies;

public class StudyReaderTests
{
    internal const string EveryKey = """
        name: every key
        about: "Uses each key: once."
        models:
          - rosenzweig-macarthur
          - name: pêche
            kind: dde
            parameters:
              r: {default: 8/3, above: 0, max: 10, about: growth}
              tau: 0.5
            define:
              lagged: R(t - tau)
              twice: 2*r
            equations:
              R: r*R*(1 - min(lagged, 5))
            initial: {R: 0.1}
            domain: nonnegative
            equilibria: {E0: {}, ER: {R: 1}}
        set: {m: e/5}
        grid:
          r: {from: 1, to: 2, count: 3, scale: log}
          tau: {from: 0, to: 0.3, step: 0.1}
          initial_C: [1, 2]
        sample: {method: lhs, count: 5, over: {K: {from: 1, to: 4}}}
        seed: 9007199254740993
        initial: {R: {from: 0.1, to: 2*r, scale: log}}
        columns: {double: twice, ratio: final_R/r}
        stability: {equilibria: search, box: {C: [0, 1e6]}, m_matrix: true, eigenvalues: true}
        longrun:
          transient: 10.5
          observe: 20
          measure: [final, attractor, lyapunov]
          solver: rk4
          dt: 0.01
          rtol: 1e-6
          atol: 1e-7
          max_steps: 1e5
          early_exit: false
          starts: 4
          record: {last: 10, every: 0.5}
        claims:
          rests: {when: 0 < r < 2, then: reached(ER) or attractor == "cycle"}
        output: {tables: [points, attractors], where: n_stable > 0, compression: zstd, part_points: 1e3}
        """;

    [Fact]
    public void Every_key_reaches_the_study()
    {
        var study = StudyReader.Parse(EveryKey);
        Assert.Equal(("every key", 9007199254740993), (study.Name, study.Seed));
        Assert.Equal(new() { Equilibria = EquilibriumSource.Search, MMatrix = true, Eigenvalues = true }, study.Stability);
        var longRun = new LongRunOptions
        {
            Transient = 10.5,
            Observe = 20,
            Solver = Solver.Rk4,
            Dt = 0.01,
            Rtol = 1e-6,
            Atol = 1e-7
        };
        Assert.Equal(["final", "attractor", "lyapunov"], study.LongRun.Measures);
        longRun = longRun with { Measures = study.LongRun.Measures, MaxSteps = 100_000 };
        Assert.Equal(longRun with { EarlyExit = false, Starts = 4, Record = new(10, 0.5) }, study.LongRun);
        Assert.Equal([TableKind.Points, TableKind.Attractors], study.Output.Tables);
        Assert.Equal((Compression.Zstd, 1000L), (study.Output.Compression, study.Output.PartPoints));

        var (first, second) = (study.Sweeps[0], study.Sweeps[1]);
        Assert.Equal((30, 12), (first.Design.Count, second.Design.Count));
        Assert.Equal(["r", "initial_C", "K"], first.Design.Axes.Select(axis => axis.Name));
        Assert.Equal(new Dictionary<string, Expr> { ["e"] = 1, ["m"] = Expr.Symbol("e") / 5 }, first.Settings);
        Assert.Equal([new(0.1, 2 * Expr.Symbol("r"), Scale.Log), new(Expr.Symbol("initial_C"))], first.Initial);
        Assert.Equal((0, 1e6), first.Box["C"]);
        Assert.Equal(["ratio"], first.Columns.Select(column => column.Name));
        Assert.Equal(["double", "ratio"], second.Columns.Select(column => column.Name));
        Assert.Equal(new Parameter("r", 8.0 / 3, new(0, Open: true), new(10, Open: false), "growth"), second.Model.Parameters[0]);
        Assert.Equal(
            [new(FactKind.Column, "final_R"), new(FactKind.Reached, "ER"), new(FactKind.Label, "attractor", "cycle"),
                new(FactKind.Column, "n_stable")],
            second.Facts.Values);
    }

    [Theory]
    [InlineData("", true, true)]
    [InlineData("stability: yes", true, false)]
    [InlineData("stability:", true, false)]
    [InlineData("longrun: {solver: auto, rtol: 1e-8, atol: 1e-10}", false, true)]
    [InlineData("stability: No", false, true)]
    [InlineData("longrun: off", true, false)]
    public void A_study_runs_the_analyses_that_it_names_or_else_both(string keys, bool stability, bool longRun)
    {
        var study = StudyReader.Parse("model: logistic\n" + keys);
        Assert.Equal((stability, longRun), (study.Stability is not null, study.LongRun is not null));
        Assert.Equal(stability ? [TableKind.Points, TableKind.Equilibria] : [TableKind.Points], study.Output.Tables);
    }

    [Fact]
    public void An_override_replaces_an_axis_a_setting_or_a_start()
    {
        var sweep = FirstSweep("""
            model: semelparous
            set: {sx1: 0.1}
            grid: {fx2: [1, 2], fy2: [3, 4, 5], initial_y1: [1, 2]}
            sample: {count: 8, over: {hx2: {from: 0, to: 1}}}
            initial: {x1: 7}
            """, ("fx2", "9"), ("fx2", "2*Ry"), ("sx1", "1/4"), ("hx2", "0"), ("initial_x1", "6"), ("initial_y1", "5"));
        Assert.Equal([[3.0, 4, 5]], sweep.Design.Points());
        Assert.Equal(2 * 4 * 0.3 * 0.75, sweep.Value(Expr.Symbol("fx2"), ("fy2", 4)), 1e-15);
        Assert.Equal((0.25, 0), (sweep.Settings["sx1"].Value, sweep.Settings["hx2"].Value));
        Assert.Equal([6, 1, 5, 0.8], sweep.Initial.Select(start => start.From.Value));
    }

    [Fact]
    public void Columns_are_inlined_and_a_definition_of_the_state_means_its_final_value()
    {
        var sweep = FirstSweep("model: semelparous\ncolumns: {Rx: Rx, crowd: Dx, more: crowd + initial_y1}");
        var facts = sweep.Facts.ToDictionary(fact => fact.Value.Subject, fact => fact.Key);
        Assert.Equal(3000, sweep.Value(sweep.Columns[0].Value), 1e-9);
        Assert.Equal(31.8, sweep.Value(sweep.Columns[2].Value, (facts["final_x1"], 10), (facts["final_y1"], 20)));
    }

    [Fact]
    public void A_parameter_hides_a_result_which_is_then_asked_for_by_name()
    {
        var sweep = FirstSweep("model: stage-delay-competition\ncolumns: {forcing: period, own: result(period)}");
        Assert.Equal(Expr.Symbol("period"), sweep.Columns[0].Value);
        Assert.Equal(new(FactKind.Column, "period"), sweep.Facts[sweep.Columns[1].Value.Name]);
    }

    [Theory]
    [InlineData("E0", true)]
    [InlineData("E_a_1", true)]
    [InlineData("E_a_b_12", true)]
    [InlineData("E_a_a_b_c_1", true)]
    [InlineData("E_c_a_1", false)]
    [InlineData("E_a_0", false)]
    [InlineData("E_a", false)]
    [InlineData("E_1", false)]
    public void The_searchs_names_are_known(string name, bool known)
    {
        var study = $"model: {{kind: ode, equations: {{a: -a, a_b: -a_b, c: -c}}}}\nclaims: {{c: exists({name})}}";
        if (known)
            Assert.Equal(new(FactKind.Exists, name), Assert.Single(FirstSweep(study).Facts).Value);
        else
            AssertRefused(study, "no equilibrium");
    }

    [Fact]
    public void A_regime_may_be_written_in_any_order() =>
        Assert.Equal("Ex+Ey", Assert.Single(FirstSweep("model: semelparous\noutput: {where: regime == 'Ey + Ex'}").Facts)
            .Value.Label);

    [Fact]
    public void The_labels_that_a_study_may_test_are_in_the_order_of_the_analyses_codes()
    {
        Assert.Equal(Enum.GetNames<PointStatus>(), ResultLabels.Statuses.Select(Squeezed), StringComparer.OrdinalIgnoreCase);
        Assert.Equal(Enum.GetNames<Attractor>(), ResultLabels.Attractors.Select(Squeezed), StringComparer.OrdinalIgnoreCase);

        static string Squeezed(string label) => label.Replace("-", "");
    }

    [Fact]
    public void Letter_case_anchors_and_merges_change_nothing() => Assert.Equal(
        Identity("""
            model: henon
            grid: {a: {from: 0, to: 1, count: 1000000}, b: {from: 0.5, to: 1, count: 1000000, scale: log}}
            longrun: {early_exit: false, measure: [final, mean]}
            """),
        Identity("""
            usual: &axis {From: 0, TO: "1", count: 1e6}
            Model: Henon
            GRID:
              a: *axis
              b: {from: .5, <<: *axis, Scale: LOG}
            LongRun:
              Early-Exit: NO
              measure: Mean, final
            """));

    [Fact]
    public void Words_that_yaml_takes_for_booleans_are_names()
    {
        var sweep = FirstSweep("model: {kind: map, parameters: {n: 2, no: 3}, equations: {y: n*on, on: no*y}}\ngrid: {n: [4]}");
        Assert.Equal(["y", "on"], sweep.Model.Variables);
        Assert.Equal(15, sweep.Value(sweep.Model.Equations[1], ("y", 5)));
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("windows-1252", false, "\r\n")]
    public void Files_read_alike_in_any_encoding_folder_and_locale(string name, bool mark, string newline)
    {
        const string Model = "name: pêche\nkind: map\nparameters:\n\u00A0\u00A0µ:\u00A00.5\nequations: {x: µ·x² – 1}";
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        using var temp = new TempFolder();
        var folder = Directory.CreateDirectory(Path.Combine(temp.Path, "données 鮭", "modèles")).Parent.FullName;
        foreach (var (file, text) in new[] { ("modèles/m.yaml", Model),
            ("été.yaml", "model: modèles\\m.yaml\ngrid: {µ: [1.5]}") })
        {
            File.WriteAllBytes(Path.Combine(folder, file),
                [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.Replace("\n", newline))]);
        }

        var expected =
            Identity("model: {name: pêche, kind: map, parameters: {μ: 0.5}, equations: {x: μ*x^2 - 1}}\ngrid: {μ: [1.5]}");
        var (usual, german) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;
        try
        {
            var study = StudyReader.Read(Path.Combine(folder, "été.yaml"));
            Assert.Equal(expected, ResolvedStudy.Identity(study));
            Assert.Equal("été", study.Name);
            Assert.Equal(["été.yaml", "m.yaml"], study.InputFiles.Select(Path.GetFileName));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Fact]
    public void A_file_past_the_size_limit_is_refused()
    {
        using var temp = new TempFolder();
        var path = Path.Combine(temp.Path, "big.yaml");
        File.WriteAllText(path, new string('#', 9 << 20));
        Assert.Contains("8 MB", Assert.Throws<InputException>(() => StudyReader.Read(path)).Message);
    }

    [Fact]
    public void A_start_left_to_the_default_is_announced()
    {
        const string Model = "model: {kind: map, equations: {x: x/2, y: y/2}, initial: {x: 1}}\n";
        Assert.Contains("at y = ", Assert.Single(StudyReader.Parse(Model).Warnings).Cause);
        Assert.Empty(StudyReader.Parse(Model + "grid: {initial_y: [1]}").Warnings);
    }

    [Fact]
    public void Two_values_that_look_like_one_are_announced() =>
        Assert.Contains("two values", Assert.Single(StudyReader.Parse("model: logistic\ngrid: {r: [0,5]}").Warnings).Cause);

    private static IReadOnlyList<(string, string)> Identity(string yaml) => ResolvedStudy.Identity(StudyReader.Parse(yaml));
}
