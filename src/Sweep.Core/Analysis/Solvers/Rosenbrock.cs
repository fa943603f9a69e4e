using Sweep.Analysis.Linear;
using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// RODAS, the L-stable Rosenbrock method of order 4 with an embedded one of order 3 and dense output (Hairer and Wanner 1996,
/// section IV.7). Each step factors the symbolic Jacobian once and needs no iteration.
/// </summary>
/// <param name="orbit">The orbit, whose tangent vectors' equations share the state's Jacobian.</param>
/// <param name="lookups">The reader of a dde's history for the step.</param>
/// <param name="observed">Whether a step's error includes that of its dense output.</param>
internal sealed partial class Rosenbrock(Orbit orbit, History.Reader? lookups = null, bool observed = false)
    : IAdaptiveMethod
{
    private const double Gamma = 0.25;

    // The share of a step over which a dde's drift with time is differenced: about the cube root of rounding.
    private const double Nudge = 1e-5;

    private static readonly double[] Nodes = [0, 0.386, 0.21, 0.63, 1, 1];
    private static readonly double[] TimeWeights = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    private static readonly double[][] Stages =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1],
    ];

    private static readonly double[][] Couplings =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    private static readonly double[][] Interpolation =
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
    ];

    public int ErrorOrder => 4;

    public Trial Step(VectorField f, Real t, State z, State rate, Real h)
    {
        if (StageStore.Suits(orbit.Dynamics))
            return LoopedStep(f, t, z, h);
        var (perStep, local) = (1 / h, new LocalJacobian(orbit, lookups, t, z));
        var solve = Factor(local, perStep * (1 / Gamma));
        var drift = Drift(f, t, z, h);

        List<State> k = [];
        State Blend(double[] weights) => State.Of(z.Count, i => Lanes.Sum(weights.Select((weight, j) => weight * k[j][i])));

        var at = z;
        for (var stage = 0; stage < Nodes.Length; stage++)
        {
            at = z + Blend(Stages[stage]);
            var right = (stage == 0 ? rate : f(t + Nodes[stage] * h, at)) + perStep * Blend(Couplings[stage]);
            k.Add(Solved(solve, local, right, h * TimeWeights[stage], drift));
        }
        var end = at + k[^1];
        var dense = DenseOutput.Nested(t, h, z, end, Blend(Interpolation[0]), Blend(Interpolation[1]),
            State.Filled(z.Count, 0));

        // The error within the step can change sign in the middle, so each half is looked at.
        State[] errors = observed ? [k[^1], ErrorAt(solve, f, dense, 0.25), ErrorAt(solve, f, dense, 0.75)] : [k[^1]];
        return new(dense, f(t + h, end),
            scale => errors.Select(error => Tableau.MeanSquare(error * scale)).Aggregate((sum, square) => sum + square));
    }

    // What solves with a multiple of the identity less the Jacobian.
    private Func<State, State> Factor(LocalJacobian local, Real shift)
    {
        var n = orbit.Dynamics.Size;
        if (!ModelLimits.IsLarge(orbit.Dynamics.Model))
            return new Lu([.. local.Rows().Select((row, i) => State.Of(n, j => (i == j ? shift : 0) - row[j]))]).Solve;
        var (pattern, jacobian) = local.Sparse();
        var diagonal = Enumerable.Range(0, n).Select(i => new SparseEntry(i, i, shift));
        return new SparseLu(pattern, [.. diagonal, .. jacobian.Select(entry => entry with { Value = -entry.Value })]).Solve;
    }

    private State Drift(VectorField f, Real t, State z, Real h)
    {
        var later = t + Nudge * h + 4 * Lanes.Epsilon * t;
        return lookups is null ? State.Filled(z.Count, 0) : 1 / (later - t) * (f(later, z) - f(t, z));
    }

    // One stage, of the state and then of each tangent vector.
    private State Solved(Func<State, State> solve, LocalJacobian local, State right, Real byTime, State drift)
    {
        var n = orbit.Dynamics.Size;
        right += byTime * drift;
        var lead = lookups is null ? byTime : 0;
        var solved = solve(right.Slice(0, n) + local.Change(orbit.RightHandSide.Equations, 0, lead, State.Filled(n, 0)));
        for (var column = 1; column < right.Count / n; column++)
        {
            var coupling = local.Change(orbit.RightHandSide.Tangent, column, lead, solved);
            solved = solved.Join(solve(right.Slice(column * n, n) + coupling));
        }
        return solved;
    }

    // A fast variable is exact at the end of any step, but not within it. The step's matrix turns a defect into an error.
    private State ErrorAt(Func<State, State> solve, VectorField f, DenseOutput dense, Real theta)
    {
        var (n, perStep) = (orbit.Dynamics.Size, 1 / dense.Length);
        var slope = State.Of(n, i => perStep * DenseOutput.Horner(DenseOutput.Derivative(dense.Of(i)), theta));
        var defect = f(dense.Start + theta * dense.Length, dense.At(theta)).Slice(0, n) - slope;
        return solve(defect).Join(State.Filled(dense.End.Count - n, 0));
    }
}
