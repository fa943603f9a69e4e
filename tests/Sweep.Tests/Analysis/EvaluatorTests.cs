using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Kernels.Simd;
using Sweep.Reading;
using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis;

public class EvaluatorTests
{
    // The logistic map rests at 1 - 1/r, with the multiplier 2 - r.
    [Fact]
    public void Points_that_are_not_in_the_design_give_their_rows()
    {
        var study = StudyReader.Parse("model: logistic\ngrid: {r: [3.9]}\noutput: {where: r < 2.7}");
        using var analysis = new SweepAnalysis(study, study.Sweeps[0], new SimdDevice());
        using var evaluator = analysis.CreateEvaluator();
        var (batch, result) = (new PointBatch(study.Sweeps[0].Design), new BlockResult(study, study.Sweeps[0]));
        batch.Resize(3);
        new long[] { 5, 70, 900 }.CopyTo(batch.Indices, 0);
        new[] { 2.5, 2.8, 1.25 }.CopyTo(batch.Axes[0], 0);

        evaluator.Evaluate(batch, result, CancellationToken.None);
        result.DropUnwanted();

        Assert.Equal([5, 900], result.Points["point"].Values[..result.Points.Count]);
        Near(0.6, result.Points["final_x"].Values[0], 1e-12);
        Near(0.75, result.Points["leading"].Values[1], 1e-12);
        var equilibria = result.Tables[TableKind.Equilibria];
        Assert.Equal([5, 5, 900, 900], equilibria["point"].Values[..equilibria.Count]);
    }

    // There are endlessly many equilibria, so the search cannot have listed them all.
    [Fact]
    public void A_graver_status_does_not_hide_the_doubt_of_the_search()
    {
        var computed = new Computed(Inline("ode", "x: sin(x)", "x: 1")
            + "stability: true\nlongrun: {max_steps: 1}\nclaims: {many: n_equilibria > 100}");
        Labelled(computed.Points[0], "status", "step-limit");
        Assert.Equal(new(Tested: 1, Violated: 0, Undecided: 1), computed.Claims["many"]);
    }
}
