using Sweep.Analysis.Rows;
using Sweep.Analysis.Stability;
using Sweep.Kernels;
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

    private readonly Dynamics dynamics;
    private readonly Var count = new(0), status = new(0);
    private Table? table;

    /// <param name="dynamics">The system.</param>
    /// <param name="options">Null lists the equilibria without classifying them.</param>
    /// <param name="detailed">Whether the <c>equilibria</c> table is wanted.</param>
    /// <param name="located">Whether coordinates are wanted.</param>
    public EquilibriumKernel(Dynamics dynamics, StabilityOptions? options, bool detailed, bool located)
    {
        (this.dynamics, Point) = (dynamics, new(dynamics));
        Searches = options?.Equilibria == EquilibriumSource.Search || dynamics.Model.Equilibria.Count == 0;
        var next = 1;
        int Place(bool wanted, int length) => wanted ? (next += length) - length : -1;
        Fields = new(Place(options is not null, 2), Place(detailed || located || Searches, dynamics.Size), Place(detailed, 1),
            Place(detailed && options!.MMatrix, 1),
                Place(detailed && options!.Eigenvalues, 2 * ResultColumns.EigenvalueCount(dynamics.Model)), next);

        status.Value = Select(Point.InBounds, Select(Forcing.Of(Point).Active, (double)PointStatus.TimeDependent, 0),
            (double)PointStatus.OutOfBounds);
        var applies = status.Value.Is(0);
        Branch(applies, Searches ? ListFound : ListDeclared);
        (Count, Status) = (Output(Select(applies, count.Value, double.NaN)), Output(status.Value));
    }

    public Point Point { get; }
    public bool Searches { get; }
    public EquilibriumFields Fields { get; }

    /// <summary>The number of records in a row, or NaN where equilibria do not apply.</summary>
    public Port Count { get; }
    public Port Status { get; }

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

    private void ListFound()
    {
        var search = new Search(Point);
        status.Value = search.Status;
        table = new(search.Roots.Capacity, Fields.Count);
        var forms = ClosedForms();
        var next = new Var(0);
        Repeat(() => next.Value < search.Roots.Count, () =>
        {
            var root = search.Roots[next.Value];
            var name = Enumerable.Range(0, forms.Length).Reverse()
                .Aggregate((Real)(-1), (later, k) => Select(forms[k].Exists & Coincide(forms[k].At, root.At), k, later));
            next.Value += 1;
            Branch(!search.OnContinuum(root), () => Add(name, root.At));
        });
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
            values.Add(Linearisation.At(Point, at) is ([var jacobian], var kinked)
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
