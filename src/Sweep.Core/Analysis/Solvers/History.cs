using Sweep.Analysis.Linear;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// A dde's past: the dense output of its recent steps in a ring, for the variables that are read with a delay. Each delay
/// has a cursor that follows the present at that distance.
/// </summary>
internal sealed class History
{
    // The bounds on the steps that the ring holds. The longest delay must span fewer.
    private const int FewestSteps = 4096, MostSteps = 1 << 17;

    // A fixed step is shortened to divide its leg, so a delay may span more of them than dt says.
    private const double Spare = 1.1;

    // A look-up leans towards the middle of its step by this share, so that it is on the step's own side of a jump.
    private const double Lean = 1e-6;

    // A look-up with no step leans by this share of the time.
    private const double Rounding = 64 * Epsilon;

    // Beyond this product of a delay and its feedback, the error of extrapolation grows from step to step.
    private const double WeakFeedback = 0.02;

    // A delay this much shorter than a step is no delay, and times this close, relatively, are one time.
    private const double Negligible = 1e-9;

    // The coefficients kept of each variable's dense output, which is at most quartic for the methods that take a dde.
    private const int Terms = 5;
    // The delays times the lagged variables up to which a step keeps its records at hand.
    private const int MostHeld = 16;

    private const int StartField = 0, PerLengthField = 1, EndField = 2, PowerField = 3, FirstTerm = 4;

    private readonly Point point;
    private readonly Table ring;
    private readonly State delays;
    private readonly int[] lagged;
    private readonly int n, steps;
    private readonly Real capacity;
    private readonly Var newest = new(0);
    private readonly StateVar cursors, present;

    /// <summary><paramref name="dt"/> is the fixed step, or 0 for a solver that chooses its own.</summary>
    public History(Point point, State start, bool perturbed, double dt = 0)
    {
        var dynamics = point.Dynamics;
        (this.point, present, n, delays) = (point, new(start), dynamics.Size, point.Values(dynamics.Delays));
        lagged = [.. dynamics.Lagged.Select(dynamics.IndexOf).Distinct().Order()];
        steps = FewestSteps;
        for (var needed = dt > 0 ? Spare * DelayBound.Over(dynamics) / dt : 0; steps < needed && steps < MostSteps;)
            steps *= 2;
        // The ring suits the whole design. Each point uses only what it would have had alone.
        capacity = dt > 0 ? Clamp(Floor(Spare / dt * LongestDelay), FewestSteps, steps) : steps;
        ring = new(steps, FirstTerm + Terms * lagged.Length * (perturbed ? 2 : 1));
        cursors = new(State.Filled(delays.Count, 0));
        // The first record stands for all the time before 0.
        ring[0].Store(0, [-1, 0, 0, 0, .. lagged.SelectMany(i => State.Of(Terms, power => power == 0 ? start[i] : 0))]);
    }

    public Real LongestDelay => Greatest(delays);

    /// <summary>Whether a record that a delay still needs has been overwritten.</summary>
    public Mask IsFull => newest.Value - Oldest >= capacity - 1;

    private bool HasPast => point.Dynamics.Model.History.Count > 0;
    private Real Oldest => cursors.Value.Aggregate(Min);

    /// <summary>
    /// Shortens a step to end on an early multiple of a delay, where the solution has a kink, and to be no longer than a
    /// delay unless that is so short as to be almost no delay. Such steps extrapolate the one before, with an error that no
    /// estimate sees, so they lengthen slowly.
    /// </summary>
    public Real Limit(Real t, Real h) => delays.Index().Aggregate(h, (step, lag) =>
    {
        var (k, delay) = lag;
        var reach = new Var(delay);
        If((step >= 8 * delay) & (delay > Negligible * h), () =>
        {
            var last = Record(newest.Value);
            reach.SetWhere(delay * Feedback(k) < WeakFeedback, Max(2 * (last[EndField] - last[StartField]), delay));
        });
        var multiple = Floor(t / delay + Negligible) + 1;
        return Select(delay > Negligible * h, Min(Select(multiple <= 3, multiple * delay - t, reach.Value), step), step);
    });

    /// <summary>Begins the look-ups of a step of length <paramref name="h"/>, which are quicker in order of time.</summary>
    /// <remarks>With no step, it reads the later side of a jump in the past, unless <paramref name="justBefore"/>.</remarks>
    public Reader Read(Real h, Tangents? tangents, bool inOrder = true, bool justBefore = false) =>
        new(this, h, tangents, inOrder, justBefore);

    /// <summary>Brings the cursors up to the end of a step whose look-ups went further.</summary>
    public void CatchUp(Real t)
    {
        for (var k = 0; k < delays.Count; k++)
            Seek(cursors[k], t - delays[k] - Rounding * t);
    }

    public void Append(DenseOutput dense, Tangents? tangents)
    {
        (newest.Value, present.Value) = (newest.Value + 1, dense.End.Slice(0, n));
        Record(newest.Value).Store(0,
            [dense.Start, 1 / dense.Length, dense.Start + dense.Length, tangents?.Power.Value ?? 0,
                .. Kept(tangents).SelectMany(dense.Of)]);
    }

    /// <summary>Scales and shifts each variable, in all the past that a delay still reaches.</summary>
    public void Transform(State factors, State shifts)
    {
        present.Value = shifts + factors * present.Value;
        Scan(Oldest, record => record.Store(FirstTerm, [.. lagged.SelectMany((i, k) => record.Load(FirstTerm + k * Terms, Terms)
            .Select((term, power) => factors[i] * term + (power == 0 ? shifts[i] : 0)))]));
    }

    /// <summary>
    /// The lagged variables at three times within the longest delay before <paramref name="t"/>, and which they are.
    /// </summary>
    public IEnumerable<(int Variable, Real Value)> Sample(Real t)
    {
        var cursor = new Var(Oldest);
        State[] past = [.. ((double[])[1, 0.62, 0.29])
            .Select(part => At(Seek(cursor, t - part * LongestDelay), t - part * LongestDelay, null))];
        return [.. past.SelectMany(x => lagged.Select(i => (i, x[i])))];
    }

    /// <summary>
    /// How far each variable has been from <paramref name="x"/> within the longest delay, or in the whole ring.
    /// </summary>
    public State Deviation(State x, bool whole = false)
    {
        var farthest = new StateVar(State.Filled(n, 0));
        Scan(whole ? Max(newest.Value - (capacity - 1), 0) : Oldest, record =>
        {
            foreach (var (k, i) in lagged.Index())
                farthest[i].Value = Max(Abs(record[FirstTerm + k * Terms] - x[i]), farthest[i].Value);
        });
        var unseen = (!whole && HasPast) & Oldest.Is(0) & (LongestDelay > 0);
        return farthest.Value.Map(distance => Select(unseen, double.PositiveInfinity, distance));
    }

    /// <summary>
    /// The mean over the longest delay of a tangent vector's weighted square, which unlike its present value never passes 0.
    /// </summary>
    public Real MeanSquare(Tangents tangents, State weights)
    {
        Var sum = new(0), span = new(Tiny);
        Scan(Max(Oldest, 1), record =>
        {
            var length = record[EndField] - record[StartField];
            var v = At(record, record[StartField] + 0.5 * length, tangents).Slice(n, n) * weights;
            (sum.Value, span.Value) = (sum.Value + length * v.Dot(v), span.Value + length);
        });
        return sum.Value / span.Value;
    }

    // How fast the values at one delay act on themselves, directly or through another variable. No change of units alters it.
    private Real Feedback(int delay)
    {
        if (ModelLimits.IsLarge(point.Dynamics.Model))
            return SparseFeedback(point.Dynamics.Delays[delay]);
        State[] now = point.AtRest(point.Dynamics.Jacobians[0], present.Value);
        State[] then = point.AtRest(point.Dynamics.Jacobians[delay + 1], present.Value);
        return Sqrt(Greatest(then.SelectMany((row, i) =>
            row.Select((entry, j) => Abs(entry) * (Abs(then[j][i]) + (i == j ? 0 : Abs(now[j][i])))))));
    }

    // Feedback by way of a hub is not measured, and so never counts as weak.
    private Real SparseFeedback(Expr delay)
    {
        var sparsity = Sparsity.Of(point.Dynamics.Equations, point.Dynamics);
        if (sparsity.Jacobian.Order > n)
            return double.PositiveInfinity;
        var slopes = sparsity.Jacobian.Entries.Zip(point.AtRest(sparsity.Slopes, present.Value)).ToList();
        Dictionary<(int Row, int Column), Real> Sizes(Func<Expr, bool> by) => slopes.Where(slope => by(slope.First.Leaf))
            .ToDictionary(slope => (slope.First.Row, slope.First.Column), slope => Abs(slope.Second));
        var (now, then) = (Sizes(leaf => leaf.Op != Op.Delayed), Sizes(leaf => leaf.Op == Op.Delayed && leaf[0] == delay));
        Real Back(int i, int j) => (then.GetValueOrDefault((j, i)) ?? 0) + (i == j ? 0 : now.GetValueOrDefault((j, i)) ?? 0);
        return Sqrt(Greatest(then.Select(entry => entry.Value * Back(entry.Key.Row, entry.Key.Column))));
    }

    private TableRecord Record(Real index) => ring[index - steps * Floor(index * (1.0 / steps))];

    private IEnumerable<int> Kept(Tangents? tangents) => tangents is null ? lagged : lagged.Concat(lagged.Select(i => n + i));

    private State Fields(TableRecord record, Tangents? tangents) => record.Load(0, FirstTerm + Terms * Kept(tangents).Count());

    private void Scan(Real first, Action<TableRecord> visit)
    {
        var index = new Var(first);
        While(() => index.Value <= newest.Value, () =>
        {
            visit(Record(index.Value));
            index.Value += 1;
        });
    }

    private TableRecord Seek(Var cursor, Real time)
    {
        While(() => (cursor.Value < newest.Value) & (Record(cursor.Value)[EndField] < time), () => cursor.Value += 1);
        return Record(cursor.Value);
    }

    // The state and any tangent vector, with 0 for the variables that are not kept.
    private State At(TableRecord record, Real time, Tangents? tangents) => At(Fields(record, tangents), time, tangents);

    private State At(State record, Real time, Tangents? tangents)
    {
        var start = record[StartField];
        var theta = (time - start) * record[PerLengthField];
        var values = new Real[tangents is null ? n : 2 * n];
        Array.Fill(values, 0);
        foreach (var (k, i) in Kept(tangents).Index())
        {
            values[i] = DenseOutput.Horner(record.Slice(FirstTerm + k * Terms, Terms), theta);
            if (i >= n)
            {
                var kept = start >= tangents!.Since.Value;
                var power = Select(kept, record[PowerField], tangents.PastPower.Value) - tangents.Power.Value;
                values[i] = Select(kept, values[i], tangents.Past[i - n].Value) * ScaleB(1, Clamp(power, -1000, 1000));
            }
            else if (point.Dynamics.Model.History.TryGetValue(point.Dynamics.Model.Variables[i], out var given))
            {
                var value = new Var(values[i]);
                If(record[PerLengthField].Is(0), () => value.Value = point.Values([given], _ => Min(time, 0))[0]);
                values[i] = value.Value;
            }
        }
        return new(values);
    }

    /// <summary>The look-ups of one attempted step.</summary>
    internal sealed class Reader(History history, Real h, Tangents? tangents, bool inOrder, bool justBefore)
    {
        private readonly StateVar cursors = new(history.cursors.Value);

        // The record at each cursor. Most stages read the same one as the last, and need not gather it again.
        private readonly StateVar[]? held = inOrder && history.delays.Count * history.lagged.Length <= MostHeld
            ? [.. history.cursors.Value.Select(cursor => new StateVar(history.Fields(history.Record(cursor), tangents)))] : null;

        /// <summary>
        /// The state one delay before the stage at time <paramref name="t"/>, whose own state is <paramref name="z"/>.
        /// </summary>
        public State Past(int delay, Real t, State z)
        {
            var lag = history.delays[delay];
            var jumps = history.point.Dynamics.Events.Length > 0;
            var lean = jumps && h.IsZero ? (justBefore ? -Rounding : Rounding) * t
                : jumps || history.HasPast ? Lean * (history.Record(history.newest.Value)[EndField] + 0.5 * h - t) : 0;
            var past = new StateVar(history.At(Seek(delay, t - lag + lean), t - lag, tangents));
            // A delay shorter than the step reaches into the step itself. Only the change over the delay is extrapolated,
            // so the error vanishes with the delay, and a delay of 0 gives the ode's own method.
            If(IsWithinStep(delay), () =>
                past.Value = z + (past.Value - history.At(history.Record(history.newest.Value), t, tangents)));
            return past.Value;
        }

        public Mask IsWithinStep(int delay) => history.delays[delay] <= (1 - Negligible) * h;

        public void Commit() => history.cursors.Value = cursors.Value;

        private State Seek(int delay, Real time)
        {
            var cursor = cursors[delay];
            if (!inOrder)
                cursor.Value = history.cursors[delay].Value;
            if (held?[delay] is not { } record)
                return history.Fields(history.Seek(cursor, time), tangents);
            While(() => (cursor.Value < history.newest.Value) & (record[EndField].Value < time), () =>
            {
                cursor.Value += 1;
                record.Value = history.Fields(history.Record(cursor.Value), tangents);
            });
            return record.Value;
        }
    }
}
