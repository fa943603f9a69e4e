using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>How an orbit is followed for its label: by what method, in what windows, and for how many steps.</summary>
internal abstract class Pace
{
    // A few milliseconds.
    private const int FewSteps = 1 << 15;

    /// <summary>The stepper of the windows.</summary>
    public abstract IStepper Watcher { get; }

    /// <summary>The stepper of the long stretches in which chaos is only given time to end.</summary>
    public abstract IStepper Sprinter { get; }
    public abstract Real FirstWindow { get; }

    /// <summary>Whether those stretches have used up their steps.</summary>
    public abstract Mask IsWinded { get; }

    /// <summary>Whether they have so far cost little.</summary>
    public abstract Mask IsCheap { get; }

    public static Pace Of(Orbit orbit) => orbit.Dynamics is Map ? new OfMap(orbit) : new OfFlow(orbit);

    /// <summary>A stepper that meets any end in each lane, and more exactly than a label needs.</summary>
    public static IStepper Exact(Orbit orbit) => orbit.Dynamics is Map ? new RaggedMapStepper(orbit) : OfFlow.Exact(orbit);

    public abstract Mask Affords(Real window);

    /// <summary>Is told of each window, and of the returns in it.</summary>
    public virtual void NoteWindow(Real returns)
    {
    }

    /// <summary>The least length, from the one given, that any window or stretch may have whatever the other lanes do.</summary>
    public abstract Real Whole(Real length);

    /// <summary>The tangent vector's growth over a window, less as much of a torus's wobble as can be averaged out.</summary>
    public abstract Real SteadyGrowth(Window window);

    /// <summary>Whether that growth is nothing, or only that of shear.</summary>
    public abstract Mask IsLevel(Real steadyGrowth);

    private sealed class OfMap(Orbit orbit) : Pace
    {
        private const int Slice = 1024, LongestWindow = 1 << 20, LongestSprint = 1 << 24;

        // Shear doubles a vector in a window that doubles the time. A smooth average leaves next to no wobble below 0.
        private const double Shear = 1.5, Wobble = 1e-3;

        private readonly Real began = orbit.T.Value;

        public override IStepper Watcher { get; } = new MapStepper(orbit, Slice);
        public override IStepper Sprinter => Watcher;
        public override Real FirstWindow => 32;
        public override Mask IsCheap => orbit.T.Value - began < FewSteps;
        public override Mask IsWinded => orbit.T.Value - began >= Math.Max(LongestSprint, 16 * Legs.Span(orbit.Options));

        public override Mask Affords(Real window) => window <= Math.Max(LongestWindow, 2 * Legs.Span(orbit.Options));

        public override Real Whole(Real length) => -Slice * Floor(-length / Slice);

        public override Real SteadyGrowth(Window window) => window.SmoothGrowth;

        public override Mask IsLevel(Real steadyGrowth) => (steadyGrowth > -Wobble) & (steadyGrowth < Shear);
    }

    private sealed class OfFlow(Orbit orbit) : Pace
    {
        // The windows may take this share of max_steps before the last, and the sprints nearly all of it.
        private const double OfWindows = 0.4, OfSprints = 0.9;

        // A drift costs next to no steps, so time too has a limit: this many times the run.
        private const double MostRuns = 1e12;

        // A first step is a hundredth of the time in which the state changes by itself.
        private const int FirstSteps = 256;

        // Chaos forgets any error, and a window at the full tolerance follows each sprint. This much still has order 8.
        private const double SprintTolerances = 99;

        private const double Wobble = 3, ExactShare = 0.01, TightestTolerance = 1e-14;

        private readonly AdaptiveStepper watcher = Stepper(orbit, orbit.Tolerances.FineRtol);
        private readonly AdaptiveStepper sprinter = Stepper(orbit, SprintTolerances * orbit.Tolerances.FineRtol);

        private readonly Var triesBefore = new(0);
        private readonly Flag stalled = new(false);

        public override IStepper Watcher => watcher;
        public override IStepper Sprinter => sprinter;
        public override Mask IsCheap => sprinter.Tries < FewSteps;
        public override Mask IsWinded => sprinter.Tries >= OfSprints * orbit.Options.MaxSteps;

        public override Real FirstWindow => Max(2 * orbit.Forcing.Period,
            Max(FirstSteps * watcher.Proposed, 2 * (orbit.History?.LongestDelay ?? 0)));

        public static new AdaptiveStepper Exact(Orbit orbit) =>
            Stepper(orbit, Math.Max(ExactShare * orbit.Tolerances.FineRtol, TightestTolerance));

        public override Mask Affords(Real window) => !stalled.Value
            & (watcher.Tries < OfWindows * orbit.Options.MaxSteps) & (window <= MostRuns * Legs.Span(orbit.Options));

        // Exactly at a bifurcation a drift slows until it is all rounding, which the steps would then follow at great cost.
        public override void NoteWindow(Real returns)
        {
            stalled.Value = watcher.FeelsRounding & returns.Is(0) & (watcher.Tries - triesBefore.Value > FewSteps);
            triesBefore.Value = watcher.Tries;
        }

        public override Real Whole(Real length) => length;

        public override Real SteadyGrowth(Window window) => window.Growth;

        public override Mask IsLevel(Real steadyGrowth) => Abs(steadyGrowth) < Wobble;

        private static AdaptiveStepper Stepper(Orbit orbit, double rtol)
        {
            var solver = orbit.Options.Solver == Solver.Rk4 ? Solver.Auto : orbit.Options.Solver;
            return new(orbit, solver, rtol, Legs.Span(orbit.Options), forLabel: true);
        }
    }
}
