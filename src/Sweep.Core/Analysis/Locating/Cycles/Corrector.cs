using MathNet.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Locating.Cycles;

/// <summary>A cycle that has been solved for, with the direction in which its branch goes on.</summary>
/// <param name="Unknowns">As <see cref="Corrector"/> lays them out.</param>
/// <param name="Direction">The branch's unit tangent.</param>
/// <param name="Turn">The last trip round it.</param>
internal sealed record BranchCycle(Vector<double> Unknowns, Vector<double> Direction, Turn Turn)
{
    public Multiplier Leading { get; } = Turn.Leading();

    /// <summary>How far it is from its own end of the pair to the other, from 0 to 1.</summary>
    public double Share => Unknowns[^1];

    /// <summary>Whether the branch still heads for the other end.</summary>
    public bool Advances => Direction[^1] > 0;
}

/// <summary>
/// Newton's method for a cycle on a plane across its branch (Keller 1977). The unknowns are the living variables in their units,
/// a free period as a share of the first, and last the share of the way from one value of the axis to the other.
/// </summary>
internal sealed class Corrector(ReachedCycle cycle, double from, double to)
{
    /// <summary>A step of Newton's method that ends it: on the way along a branch, and at a bifurcation.</summary>
    public const double Rough = 1e-7, Fine = 1e-12;

    private const int MostIterations = 9;

    // The derivative by the axis is a difference over this share of the way, and at least this share of its value.
    private const double Nudge = 1e-6, LeastNudge = 1e-10;

    // No iterate may move by more than this, which would take a period to 0 or a state anywhere.
    private const double Leap = 0.5;

    private readonly int[] living =
        [.. Enumerable.Range(0, cycle.State.Length).Where(i => cycle.Presences[i] == Presence.Living)];

    public ReachedCycle Cycle => cycle;

    /// <summary>What the last solve found, or null.</summary>
    public BranchCycle? Solved { get; private set; }

    /// <summary>The direction in which only the axis changes.</summary>
    public Vector<double> AlongAxis => CreateVector.Dense(Size, k => k == Size - 1 ? 1.0 : 0);

    private int Size => living.Length + (cycle.IsFree ? 2 : 1);

    public double ValueAt(double share) => share == 1 ? to : from + share * (to - from);

    /// <summary>The unknowns of the cycle as it was given.</summary>
    public Vector<double> Given(double share) => CreateVector.Dense(Size, k =>
        k < living.Length ? cycle.State[living[k]] / cycle.Units[living[k]] : k == Size - 1 ? share : 1);

    /// <summary>Solves on the plane through <paramref name="guess"/> with this normal, which also orients the branch.</summary>
    public IEnumerable<Turn> Solve(Vector<double> guess, Vector<double> normal, double tolerance)
    {
        Solved = null;
        var (unknowns, last) = (guess, double.PositiveInfinity);
        Vector<double>? section = null;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var turn = TurnAt(unknowns);
            yield return turn;
            if (!turn.IsSound)
                yield break;

            section ??= turn.RateAtStart / turn.RateAtStart.L1Norm();
            var factors = Jacobian(turn, section, normal).LU();
            var step = factors.Solve(CreateVector.Dense(Size, k => k < living.Length ? -turn.Miss[living[k]] : 0));
            var size = step.L1Norm();

            // Steps that have stopped shrinking are the solver's noise.
            var stalls = !(size < 0.5 * last);
            if (size <= tolerance || (stalls && size <= Rough))
            {
                var direction = factors.Solve(AlongAxis);
                Solved = new(unknowns + step, direction / Math.Sqrt(direction * direction), turn);
                yield break;
            }
            if (!(size <= Leap * Size) || size > last)
                yield break;
            (unknowns, last) = (unknowns + step, size);
        }
    }

    private Turn TurnAt(Vector<double> unknowns)
    {
        var state = (double[])cycle.State.Clone();
        foreach (var (k, i) in living.Index())
            state[i] = unknowns[k] * cycle.Units[i];

        // The difference is taken inwards, since an end may be a bound of the parameter.
        var here = ValueAt(unknowns[^1]);
        var nudge = Math.Max(Nudge, LeastNudge * Math.Abs(here / (to - from))) * (unknowns[^1] < 0.5 ? 1 : -1);
        return new(cycle, state, cycle.IsFree ? unknowns[^2] * cycle.Period : 0, (here, here + nudge * (to - from)));
    }

    // The rows are the return's miss, a free flow's section, and the plane.
    private Matrix<double> Jacobian(Turn turn, Vector<double> section, Vector<double> normal)
    {
        var jacobian = CreateMatrix.Dense<double>(Size, Size);
        var nudge = (turn.At.Beside - turn.At.Here) / (to - from);
        foreach (var (row, i) in living.Index())
        {
            foreach (var (column, j) in living.Index())
                jacobian[row, column] = turn.Monodromy[i, j] - (i == j ? 1 : 0);
            jacobian[row, Size - 1] = (turn.MissBeside[i] - turn.Miss[i]) / nudge;
            if (cycle.IsFree)
                (jacobian[row, Size - 2], jacobian[Size - 2, row]) = (cycle.Period * turn.RateAtEnd[i], section[i]);
        }
        jacobian.SetRow(Size - 1, normal);
        return jacobian;
    }
}
