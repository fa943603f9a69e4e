using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Kernels.Simd;
using Sweep.Reading;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis;

public class ReproducibilityTests
{
    private const string Brief = "transient: 40, observe: 24";

    private static readonly Dictionary<string, string> Studies = new()
    {
        ["declared"] = """
            model: iteroparous-semelparous-competition
            grid: {fx1: {from: 0, to: 40, count: 9}, b: [0, 0.1, 0.2, 0.3], fy2: [1/0.28, 60]}
            stability: {m_matrix: true, eigenvalues: true}
            columns: {R: Rx^0.3}
            claims: {c: stable(Exy)}
            """,
        ["search"] = "model: amensalism-harvest\ngrid: {q: {from: 0, to: 5, count: 37}}\nstability: true",
        ["map"] = """
            model: henon
            grid: {a: {from: 0.1, to: 1.5, count: 43}}
            longrun: {measure: [final, mean, range, attractor, lyapunov, spectrum], record: {last: 3}}
            """,
        ["starts"] = "model: ricker\ngrid: {r: {from: 0.5, to: 3.3, count: 21}}\ninitial: {x: {from: 0.1, to: 2}}\n"
            + "longrun: {starts: 5}",
        ["rk4"] = $"model: lorenz\ngrid: {{rho: [0.5, 3, 10, 28, 45]}}\n"
            + $"longrun: {{solver: rk4, dt: 0.01, {Brief}, measure: [final, range]}}",
        ["adaptive"] = $"model: rosenzweig-macarthur\ngrid: {{K: {{from: 0.2, to: 5, count: 11}}}}\nlongrun: {{{Brief}}}",
        ["stiff"] = $"model: robertson\ngrid: {{k2: {{from: 1, to: 1e8, count: 11, scale: log}}}}\n"
            + $"longrun: {{{Brief}, measure: [mean, lyapunov]}}",
        ["seasons"] = Population("ode", "x: x*(1 - x) - A*x*sin(t)^2", "x: 0.5", "A: 0")
            + $"grid: {{A: [0, 0.5, 1, 0, 3]}}\nlongrun: {{{Brief}}}",
        ["delay"] = $"model: hutchinson\ngrid: {{tau: [0, 1e-3, 0.5, 1, 2, 3]}}\nstability: {{eigenvalues: true}}\n"
            + $"longrun: {{{Brief}}}",
    };

    public static TheoryData<string> Kinds => [.. Studies.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Rows_agree_to_the_bit_at_every_width_and_block_size(string kind)
    {
        var expected = new Computed(Studies[kind], new SimdDevice(512)).Text;
        foreach (var (bits, portable, block) in new[] { (256, false, 1), (128, false, 7), (128, true, 64), (256, true, 3),
            (512, true, 64) })
            Assert.Equal(expected, new Computed(Studies[kind], new SimdDevice(bits, portable), block).Text);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_point_allocates_nothing(string kind)
    {
        // A lane on a boundary goes to MathNet, which does allocate.
        var study = StudyReader.Parse(Studies[kind].Replace("1/0.28", "5"));
        using var analysis = new SweepAnalysis(study, study.Sweeps[0], new SimdDevice());
        using var evaluator = analysis.CreateEvaluator();
        var batch = new PointBatch(study.Sweeps[0].Design);
        var (result, count) = (new BlockResult(study, study.Sweeps[0]), (int)study.Sweeps[0].Design.Count);
        // Compiling allocates too, and some forms are compiled only after a few runs.
        long Allocated(int points) => Enumerable.Range(0, 8).Min(_ =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            evaluator.Evaluate(batch.Take(0, points), result, CancellationToken.None);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        });
        // The smallest object takes 24 bytes.
        Assert.InRange(Allocated(count) - Allocated(1), long.MinValue, 23 * (count - 1));
    }

    [Theory]
    [InlineData("logistic\ngrid: {r: {from: 0.1, to: 3.99, count: 500}}", "")]
    [InlineData("semelparous-competition\ngrid: {fx2: {from: 1, to: 1e5, count: 40, scale: log}, b: [0.01, 0.1]}",
        "transient: 3")]
    [InlineData("stage-harvest\ngrid: {alpha: {from: 0.1, to: 6, count: 40}}", "transient: 0")]
    [InlineData("stage-harvest\ngrid: {alpha: {from: 0.1, to: 6, count: 40}}", "solver: rk4, dt: 0.05")]
    [InlineData("rosenzweig-macarthur\ngrid: {K: {from: 0.1, to: 2.2, count: 20}, initial_C: [0, 1e-30, 1]}", "")]
    [InlineData("hutchinson\ngrid: {tau: {from: 0, to: 1.5, count: 16}}", "")]
    public void Early_exit_changes_no_label_and_no_value_beyond_the_tolerances(string study, string options)
    {
        List<Row> Run(bool exits) => new Computed($"model: {study}\nlongrun: {{early_exit: {exits}, {options}}}").Points;
        foreach (var (early, late) in Run(true).Zip(Run(false)))
        {
            foreach (var name in late.Names.Except(["followed_to"]))
            {
                Labelled(early, name, late.Label(name));
                // A solver's own error comes to some 20 tolerances, as OrderTests measures, and an early exit has none.
                if (!late[name].Equals(early[name]))
                    Near(late[name], early[name], 20 * 1e-8, 1e-9, $"{name} of {late}");
            }
        }
    }
}
