using Sweep.Analysis.Linear;
using Sweep.Analysis.Solvers;
using Sweep.Analysis.Stability;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>What Newton's method made of a near return.</summary>
/// <param name="State">A point of the cycle, at the orbit's present time.</param>
/// <param name="Period">Its period, or a multiple of that.</param>
/// <param name="Distance">How far the orbit was from it.</param>
/// <param name="Error">How far that point may be from it.</param>
/// <param name="Multiplier">The modulus of its leading multiplier, other than a flow's trivial one.</param>
/// <param name="Attracts">Whether it is stable, and the orbit so close that the linear terms rule.</param>
internal sealed record Shot(State State, Real Period, Real Distance, Real Error, Real Multiplier, Mask Attracts);

/// <summary>
/// Solves for a cycle by Newton's method on the return map (Parker and Chua 1989, chapter 5). A tangent vector goes round once
/// for each variable, which gives the monodromy matrix and so the Floquet multipliers.
/// </summary>
internal sealed class Shooting
{
    /// <summary>The kernel grows as the square of the variables.</summary>
    public const int MostVariables = 24;

    private const int MostIterations = 8;
    private const double TangentTolerance = 1e-8;

    // The nonlinear terms, as the second step measures them, must be this much weaker than the cycle's pull.
    private const double Linear = 0.1;

    // A weak pull magnifies the noise in a return. A miss this much below a final step allows a step this much above it.
    private const double Weakness = 100;

    // A step may change the period by this share.
    private const double MostStretch = 0.1;

    private readonly Orbit orbit;
    private readonly State units;
    private readonly IReadOnlyList<Mask> dead, absent;
    private readonly int n;
    private readonly StateVar x;
    private readonly StateVar[] columns;
    private readonly Var period;
    private readonly Real began;

    /// <summary>
    /// Distances are in <paramref name="units"/>. The <paramref name="dead"/> are held at 0, and may still invade unless they
    /// are <paramref name="absent"/>.
    /// </summary>
    public Shooting(Orbit orbit, Real period, State units, IReadOnlyList<Mask> dead, IReadOnlyList<Mask> absent)
    {
        (this.orbit, this.dead, this.absent, n, began) = (orbit, dead, absent, orbit.Dynamics.Size, orbit.T.Value);
        this.units = State.Of(n, i => Select(dead[i], orbit.Tolerances.Typical[i], units[i]));
        (x, this.period) = (new(Living(orbit.X.Value)), new(period));
        columns = [.. units.Select(_ => new StateVar(State.Filled(n, 0)))];
    }

    // A free flow's cycle can be entered at any phase, so its return is to a plane and takes an unknown time.
    private Mask IsFree => orbit.Dynamics is Flow & !orbit.Forcing.Active;

    /// <summary>A dde's return map has endlessly many variables, and a hidden jump would falsify the matrix.</summary>
    public static bool Serves(Orbit orbit) =>
        orbit.History is null && orbit.Dynamics.Size <= MostVariables && !orbit.RightHandSide.HidesJumps(Solver.Auto);

    /// <summary>Gives up on a cycle that lies beyond <paramref name="reach"/>. The orbit is left as it was.</summary>
    public Shot Solve(Real reach)
    {
        var resolution = Resolution.Of(orbit.Dynamics);
        var (stepper, tangent) = (Pace.Exact(orbit), new Tangents(orbit, units, TangentTolerance));
        Var first = new(0), second = new(0), last = new(2 * reach), iterations = new(0);
        Flag going = new(true), solved = new(false);
        orbit.OnTrial(() => Repeat(() => going.Value, () =>
        {
            GoRound(stepper, tangent);
            var (step, stretch, miss) = NewtonStep();
            var size = step.MaxNorm;
            var final = size <= Select(Weakness * miss <= resolution.Solved, Weakness, 1) * resolution.Solved;
            var sound = orbit.Alive & !tangent.Lost.Value & step.IsFinite & (final | (size <= 0.5 * last.Value))
                & (Abs(stretch) <= MostStretch * period.Value);
            first.SetWhere(iterations.Value.Is(0), size);
            second.SetWhere(iterations.Value.Is(1), size);
            x.SetWhere(sound, Living(x.Value + step * units));
            period.SetWhere(sound, period.Value + stretch);
            (last.Value, iterations.Value) = (size, iterations.Value + 1);
            solved.Value = sound & final & (Abs(stretch) <= resolution.Return * period.Value);
            going.Value = sound & !solved.Value & (iterations.Value < MostIterations);
        }));

        var multiplier = LeadingMultiplier();
        var linear = second.Value <= Linear * (1 - multiplier) * first.Value + Max(last.Value, resolution.Solved);
        var attracts = solved.Value & linear & (multiplier < 1 - resolution.Neutral);
        return new(x.Value, period.Value, first.Value, last.Value, multiplier, attracts);
    }

    private State Living(State state) => State.Of(n, i => Select(dead[i], 0, state[i]));

    private void GoRound(IStepper stepper, Tangents tangent)
    {
        var (column, end) = (new Var(0), began + period.Value);
        Mask Going() => orbit.Alive & !tangent.Lost.Value;
        Repeat(() => Going() & (column.Value < n), () =>
        {
            orbit.MoveTo(began, x.Value);
            tangent.Restart(Seed(column.Value));
            tangent.IgnoreDeepDecay();
            Repeat(() => Going() & (orbit.T.Value < end), () => stepper.Advance(end, 1, new(orbit, tangent)));
            var image = ScaleB(1, Clamp(tangent.Power.Value, -1000, 1000)) * (tangent.V.Value / units);
            for (var j = 0; j < n; j++)
                columns[j].SetWhere(column.Value.Is(j), image);
            column.Value += 1;
        });
    }

    // One variable's unit, within the totals. What cannot be perturbed gets a multiplier of 0.
    private State Seed(Real column)
    {
        var dynamics = orbit.Dynamics;
        Mask IsFixed(int i) => absent[i] | (dynamics.Clocks[i] is not null & !IsFree);
        Real[] seed = [.. units.Select((unit, i) => Select(column.Is(i) & !IsFixed(i), unit, 0))];
        foreach (var total in dynamics.Totals)
            seed[total.Variable] -= orbit.Point.Values(total.Weights).Dot(new(seed));
        return new(seed);
    }

    // Each end is slid along the flow onto the plane through the start, which turns the trivial multiplier into 0.
    private (State Step, Real Stretch, Real Miss) NewtonStep()
    {
        var normal = orbit.Field()(began, x.Value) / units;
        var flow = State.Select(IsFree, orbit.Rate() / units, State.Filled(n, 0));
        Real Lead(State change) => Select(IsFree, normal.Dot(change) / normal.Dot(flow), 0);

        var miss = orbit.Circles.Shortest(orbit.X.Value - x.Value) / units;
        State leads = new(columns.Select(column => Lead(column.Value)));
        for (var j = 0; j < n; j++)
            columns[j].Value -= leads[j] * flow;
        var step = new Lu([.. Enumerable.Range(0, n).Select(i => State.Of(n, j => (i == j ? 1 : 0) - columns[j][i].Value))])
            .Solve(miss - Lead(miss) * flow);
        return (step, -Lead(miss) - leads.Dot(step), (miss - Lead(miss) * flow).MaxNorm);
    }

    private Real LeadingMultiplier()
    {
        var finite = All(columns.Select(column => column.Value.IsFinite));
        Estimate[] Row(int i) => [.. columns.Select(column => new Estimate(Select(finite, column[i].Value, 0), 0))];
        var spectrum = MatrixSpectrum.Of([.. Enumerable.Range(0, n).Select(Row)], StabilityRegion.UnitDisc);
        return Select(finite & spectrum.Known, Greatest(spectrum.Eigenvalues.Select(value => value.Modulus)), double.NaN);
    }
}
