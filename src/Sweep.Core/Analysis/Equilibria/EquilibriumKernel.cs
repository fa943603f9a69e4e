using Sweep.Analysis.Equilibria.Proving;
using Sweep.Analysis.Equilibria.Searching;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Stability;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria;

/// <summary>Where each fact about an equilibrium lies in its record, or -1 for one that no one asked for.</summary>
internal sealed record EquilibriumFields(int Class, int Coordinates, int Unstable, int MMatrix, int Eigenvalues, int Count)
{
    /// <summary>The index of its declared name, or -1.</summary>
    public const int Name = 0;

    public int Leading => Class + 1;
}

/// <summary>The kernel that lists a point's equilibria and classifies them.</summary>
internal sealed class EquilibriumKernel
{
    // The reader has refused forms that are plainly wrong; this allows for constants typed to eight digits.
    private const double Leeway = 1e8;

    // The room for roots: at least the first, and in a box the second. Periodic equations can have any number in a box.
    private const int LeastRoom = 64, RoomInBox = 1088, RoomForWaves = 8192;

    private readonly Dynamics dynamics;
    private readonly Flag proved = new(false);
    private readonly Var count = new(0), status = new(0);
    private Table? table;

    /// <param name="dynamics">The system.</param>
    /// <param name="options">Null lists the equilibria without classifying them.</param>
    /// <param name="detailed">Whether the <c>equilibria</c> table is wanted.</param>
    /// <param name="located">Whether coordinates are wanted.</param>
    /// <param name="restStates">How many states at which orbits came to rest the host may give, to seed a search.</param>
    public EquilibriumKernel(Dynamics dynamics, StabilityOptions? options, bool detailed, bool located, int restStates)
    {
        (this.dynamics, Point) = (dynamics, new(dynamics));
        Searches = (options?.Equilibria == EquilibriumSource.Search || dynamics.Model.Equilibria.Count == 0)
            && !ModelLimits.IsLarge(dynamics.Model);
        var next = 1;
        int Place(bool wanted, int length) => wanted ? (next += length) - length : -1;
        Fields = new(Place(options is not null, 2), Place(detailed || located || Searches, dynamics.Size), Place(detailed, 1),
            Place(detailed && options!.MMatrix, 1),
                Place(detailed && options!.Eigenvalues, 2 * ResultColumns.EigenvalueCount(dynamics.Model)), next);

        status.Value = Select(Point.InBounds, Select(Forcing.Of(Point).Active, (double)PointStatus.TimeDependent, 0),
            (double)PointStatus.OutOfBounds);
        var applies = status.Value.Is(0);
        var rests = Enumerable.Range(0, Searches ? restStates : 0)
            .Select(_ => dynamics.Variables.Select(_ => Input()).ToArray()).ToArray();
        RestStates = Array.ConvertAll(rests, rest => Array.ConvertAll(rest, input => input.Port));
        var states = rests.Select(rest => new State(rest.Select(input => input.Value)));
        Branch(applies, Searches ? () => ListFound(states) : ListDeclared);
        Proved = Searches ? Output(Select(applies, Indicator(proved.Value), double.NaN)) : null;
        (Count, Status) = (Output(Select(applies, count.Value, double.NaN)), Output(status.Value));
    }

    public Point Point { get; }
    public bool Searches { get; }
    public EquilibriumFields Fields { get; }

    /// <summary>The number of records in a row, or NaN where equilibria do not apply.</summary>
    public Port Count { get; }
    public Port Status { get; }

    /// <summary>Whether it is proved that the records are all the equilibria. Declared forms have no such port.</summary>
    public Port? Proved { get; }

    /// <summary>Each state at which an orbit came to rest, or NaN.</summary>
    public Port[][] RestStates { get; }

    public ReadOnlySpan<double> Records(Batch batch, int row, int count) => table!.Read(batch, row, count);

    private static Mask Coincide(Estimate[] a, Estimate[] b) => All(a.Zip(b, (x, y) => x.CoincidesWith(y)));

    private (Estimate[] At, Mask Exists)[] ClosedForms() => [.. dynamics.Model.Equilibria.Select(form =>
    {
        var at = Point.Estimates(dynamics.Specialise(form.Coordinates));
        return (at, All(at.Select(x => IsFinite(x.Value) & (dynamics.Model.Nonnegative ? x.Value >= 0 : true))));
    })];

    private void ListDeclared()
    {
        var forms = ClosedForms();
        table = new(forms.Length, Fields.Count);
        for (var k = 0; k < forms.Length; k++)
        {
            var (at, exists) = forms[k];
            var wrong = exists
                & Any(Point.AtRest(dynamics.Steady, at).Select(residual => Abs(residual.Value) > Leeway * residual.Error));
            Raise(wrong, PointStatus.WrongClosedForm);
            forms[k].Exists = exists & !wrong & !Any(forms[..k].Select(earlier => earlier.Exists & Coincide(earlier.At, at)));
        }
        for (var k = 0; k < forms.Length; k++)
            Branch(forms[k].Exists, () => Add(k, forms[k].At));
    }

    private void ListFound(IEnumerable<State> rests)
    {
        var territory = new Territory(Point, Balance.OfStudy(dynamics));
        var (proof, faces) = (new Proof(territory), new Faces(territory.Balance));
        var roots = new RootList(Room(proof, faces), dynamics.Size);
        var seeds = new Seeds(dynamics.Size);
        foreach (var rest in rests)
            seeds.Add(rest, rests: true);
        proved.Value = proof.Run(roots, seeds);
        Branch(!proved.Value, () =>
        {
            seeds.Add(territory.Start);
            status.Value = new Search(territory, faces, roots, seeds).Status;
        });

        table = new(roots.Capacity, Fields.Count);
        var forms = ClosedForms();
        var continuum = status.Value.Is((double)PointStatus.NonIsolatedEquilibria);
        var next = new Var(0);
        Repeat(() => next.Value < roots.Count, () =>
        {
            var root = roots[next.Value];
            Real name = -1;
            foreach (var (k, (at, exists)) in forms.Index().Reverse())
                name = Select(exists & Coincide(territory.Wrapped(at), root.At), k, name);
            next.Value += 1;
            // The points of a line or surface of equilibria are not listed.
            Branch(!(continuum & root.Singular), () => Add(name, root.At));
        });
    }

    private int Room(Proof proof, Faces faces)
    {
        if (dynamics.Sweep.Box.Count == 0)
            return (int)Math.Clamp(Math.Max(8 * faces.All.Length, 2 * proof.LikelyRoots), LeastRoom, RoomInBox);
        var repeats = Graph.Nodes(dynamics.Equations)
            .Exists(node => node.Op is Op.Sin or Op.Cos or Op.Tan or Op.Sinc or Op.Floor or Op.Mod or Op.Series);
        return repeats ? RoomForWaves : RoomInBox;
    }

    private void Add(Real name, Estimate[] at)
    {
        List<Real> values = [name];
        var spectrum = Fields.Class < 0 ? null : Spectrum.At(Point, at, allRoots: Fields.Eigenvalues >= 0);
        var verdict = spectrum is null ? null : Classification.Of(spectrum, dynamics);
        if (spectrum is not null)
        {
            Raise(!spectrum.Known, PointStatus.EigenvaluesUnresolved);
            values.AddRange(verdict!.Class, verdict.Leading);
        }
        if (Fields.Coordinates >= 0)
            values.AddRange(at.Select(x => x.Value));
        if (Fields.Unstable >= 0)
            values.Add(verdict!.Unstable);
        if (Fields.MMatrix >= 0)
            values.Add(Linearisation.At(Point, at).WithinTotals(Point) is ([var jacobian], var kinked)
                ? Select(kinked, double.NaN, MMatrix.Test(jacobian, dynamics.Region)) : double.NaN);
        if (Fields.Eigenvalues >= 0)
        {
            var missing = Enumerable.Repeat((Real)double.NaN, Fields.Count);
            values.AddRange(spectrum!.Eigenvalues.SelectMany(value => new[] { value.Re, value.Im }).Concat(missing)
                .Take(Fields.Count - Fields.Eigenvalues));
        }
        table![count.Value].Store(0, values);
        count.Value += 1;
    }

    private void Raise(Mask condition, PointStatus cause) => status.SetWhere(condition, Max(status.Value, (double)cause));
}
