using Sweep.Kernels;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// The equations of one branch at a time, and Newton's method on them. Species that are absent and stay so are no unknowns, so a
/// branch on a face is regular where another meets it.
/// </summary>
internal sealed class BranchSystem(BifurcationMethod method) : IDisposable
{
    private const int MostIterations = 10, MostIterationsFromAfar = 40;

    // In the metric's units: a step this short is rounding, and a coordinate that began at 0 and is this small is still 0.
    private const double Settled = 1e-14;

    // A residual within this many of its rounding errors is 0. Typed constants may leave a declared form this many.
    private const double Safety = 2, Leeway = 1e8;

    // Newton's method contracts at least this fast near a branch, and more slowly on its way to another.
    private const double Contraction = 0.25;

    // A coordinate that starts very near 0 is measured against this share of its scale, so that it can leave in few steps.
    private const double LeastShareOfScale = 1e-6;

    // The axis is measured against at least this share of its value, so that a fold on a fine grid is no hairpin.
    private const double LeastShareOfAxis = 1e-2;

    private readonly BranchKernel kernel = method.Branch.Ports;
    private readonly Batch batch = method.Branch.Code.CreateBatch();
    private readonly int n = method.Equations.Dynamics.Size;
    private int[] unknowns = [], equations = [];
    private double[] origin = [], scales = [], periods = [];
    private int along;
    private double form, step;

    public BranchEquations Equations => method.Equations;

    /// <summary>The value of every axis, and which of them varies.</summary>
    public double[] Axes { get; private set; } = [];
    public int Axis { get; private set; }

    /// <summary>A bit for each variable that can be present on the branch.</summary>
    public ulong Face { get; private set; }

    /// <summary>Those variables, and then the axis.</summary>
    public int[] Unknowns => unknowns;

    /// <summary>The least unit of each variable on the branch.</summary>
    public double[] Floors { get; private set; } = [];

    public void Dispose() => batch.Dispose();

    /// <summary>Turns to a pair. <paramref name="place"/> is its axis's place in <c>along</c>.</summary>
    public void Enter(double[] axes, int place, double from, double to)
    {
        (Axes, along, step, form) = (axes, place, Math.Abs(to - from), -1);
        Axis = Equations.Dynamics.Sweep.Locate!.Along[place].Index;

        // A scale can vanish with a parameter, as it does at the very bifurcation.
        Evaluate([.. new double[n], from]);
        scales = Read(kernel.Scales);
        Evaluate([.. new double[n], to]);
        periods = Read(kernel.Periods);
        for (var i = 0; i < n; i++)
            scales[i] = Math.Max(scales[i], batch[kernel.Scales[i]][0]);
    }

    /// <summary>Turns to the branch through a listed equilibrium.</summary>
    public void Begin(double[] y, string name)
    {
        (origin, Floors, form) = (y, new double[n], -1);
        var present = 0UL;
        for (var i = 0; i < n; i++)
        {
            present |= y[i] != 0 ? 1UL << i : 0;
            Floors[i] = periods[i] > 0 ? periods[i] / Math.Tau
                : y[i] == 0 ? scales[i] : Math.Max(Math.Abs(y[i]), LeastShareOfScale * scales[i]);
        }

        (Face, unknowns, equations) = method.FaceOf(present);
        var dynamics = Equations.Dynamics;
        if (Equations.Searches || dynamics.Totals.Count == 0)
            return;
        Evaluate(y);
        if (!dynamics.Totals.TrueForAll(total => Vanishes(total.Variable, Leeway)))
            form = dynamics.Model.Equilibria.Index().First(declared => declared.Item.Name == name).Index;
    }

    public bool IsPresent(int variable) => (Face >> variable & 1) != 0;
    public bool IsAngle(int variable) => periods[variable] > 0;

    /// <summary>Whether a variable can stay at 0 on a smaller face.</summary>
    public bool CanBeAbsent(int variable, ulong vanishing) => (method.FaceOf(Face & ~vanishing).Face >> variable & 1) == 0;

    public Metric MetricAt(double[] y)
    {
        var units = new double[n + 1];
        for (var i = 0; i < n; i++)
            units[i] = IsAngle(i) ? Floors[i] : Floors[i] + Math.Abs(y[i]);
        units[n] = Math.Max(step, LeastShareOfAxis * Math.Abs(y[n]));
        return new(units);
    }

    /// <summary>The distance between two places, with angles taken on their circles.</summary>
    public double Distance(double[] a, double[] b, Metric metric)
    {
        var gap = Metric.Sum(a, -1, b);
        for (var i = 0; i < n; i++)
            gap[i] = IsAngle(i) ? gap[i] - periods[i] * Math.Round(gap[i] / periods[i]) : gap[i];
        return metric.Length(gap);
    }

    /// <summary>The state as a table lists it.</summary>
    public double[] Listed(double[] y)
    {
        Evaluate(y);
        return Read(kernel.Wrapped);
    }

    /// <summary>Each conserved total's weights, one total after another.</summary>
    public double[] Weights(double[] y)
    {
        Evaluate(y);
        return Read(kernel.Weights);
    }

    public (double OfState, double OfParameters) PieceAt(double[] y)
    {
        Evaluate(y);
        return Piece();
    }

    /// <summary>
    /// Each equation's derivatives by the <see cref="Unknowns"/>, in the metric's units, and then its residual.
    /// </summary>
    public double[][]? Rows(double[] y, Metric metric)
    {
        Evaluate(y);
        return Rows(metric, spare: 0);
    }

    /// <summary>
    /// A place that is known to be on the branch. Its tangent points to the side of <paramref name="heading"/>.
    /// </summary>
    public Solution? Take(double[] y, double[] heading, Metric metric)
    {
        Evaluate(y);
        return Linearised(heading, metric) is [_, var tangent] ? Here(y, tangent) : null;
    }

    /// <summary>The same with a given tangent, where the branch is singular.</summary>
    public Solution Take(double[] y, double[] tangent)
    {
        Evaluate(y);
        return Here(y, tangent);
    }

    /// <summary>
    /// Where the branch meets the plane through <paramref name="guess"/> with the given normal, or null if Newton's method does
    /// not converge at once. <paramref name="fromAfar"/> lets it take its time.
    /// </summary>
    public Solution? Correct(double[] guess, double[] normal, Metric metric, bool fromAfar = false)
    {
        var (y, last) = (guess, double.PositiveInfinity);
        for (var iteration = 0; iteration < (fromAfar ? MostIterationsFromAfar : MostIterations); iteration++)
        {
            for (var i = 0; i < n; i++)
                y[i] = origin[i] == 0 && Math.Abs(y[i]) < Settled * metric[i] ? 0 : y[i];
            Evaluate(y);
            if (Linearised(normal, metric) is not [var change, var tangent])
                return null;
            var length = metric.Length(change);
            if (AllVanish())
                return Here(y, tangent);
            if (length <= Settled)
                return Take(Metric.Sum(y, -1, change), tangent);
            if (!fromAfar && length > Contraction * last)
                return null;
            (y, last) = (Metric.Sum(y, -1, change), length);
        }

        return null;
    }

    private void Evaluate(double[] y)
    {
        kernel.Inputs.Set(batch, 0, Axes, Axis, y);
        batch[kernel.Form][0] = form;
        batch.Run(1);
    }

    private double[] Read(Port[] ports)
    {
        var values = new double[ports.Length];
        for (var i = 0; i < values.Length; i++)
            values[i] = batch[ports[i]][0];
        return values;
    }

    private (double, double) Piece() => (batch[kernel.Pieces[0]][0], batch[kernel.Pieces[1]][0]);
    private Solution Here(double[] y, double[] tangent) =>
        new(y, tangent, Piece(), Read(kernel.Linear), Read(kernel.LinearErrors));

    private bool Vanishes(int equation, double errors) =>
        Math.Abs(batch[kernel.Residuals[equation]][0]) <= errors * batch[kernel.Roundings[equation]][0];

    private bool AllVanish()
    {
        foreach (var equation in equations)
        {
            if (!Vanishes(equation, Safety))
                return false;
        }

        return true;
    }

    // Of the last evaluation, with room for a second right side and for more rows.
    private double[][]? Rows(Metric metric, int spare)
    {
        var (count, rows) = (unknowns.Length, new double[equations.Length + spare][]);
        for (var k = 0; k < equations.Length; k++)
        {
            var (i, row) = (equations[k], rows[k] = new double[count + 2]);
            for (var j = 0; j < count - 1; j++)
                row[j] = batch[kernel.Jacobian[i * n + unknowns[j]]][0] * metric[unknowns[j]];

            // The derivative of x^p by p is undefined at an absent species, and its limit is 0.
            var rate = batch[kernel.Rates[along][i]][0];
            (row[count - 1], row[count]) = (double.IsFinite(rate) ? rate * metric[n] : 0, batch[kernel.Residuals[i]][0]);
            if (!double.IsFinite(row[count]))
                return null;
        }

        return rows;
    }

    // Newton's step within the plane, and the tangent.
    private double[][]? Linearised(double[] normal, Metric metric)
    {
        if (Rows(metric, spare: 1) is not { } rows)
            return null;
        var count = unknowns.Length;
        var plane = rows[^1] = new double[count + 2];
        for (var j = 0; j < count; j++)
            plane[j] = normal[unknowns[j]] / metric[unknowns[j]];
        plane[count + 1] = 1;

        var solutions = FullPivoting.Solve(rows, count);
        for (var side = 0; side < solutions?.Length; side++)
        {
            var full = new double[n + 1];
            for (var j = 0; j < count; j++)
                full[unknowns[j]] = solutions[side][j] * metric[unknowns[j]];
            solutions[side] = full;
        }

        return solutions;
    }
}
