using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sweep.Analysis.Equilibria.Searching;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Stability;
using Sweep.Expressions;
using Sweep.Kernels;

namespace Sweep.Analysis.Equilibria;

/// <summary>Runs the equilibrium kernel on a block of points, names what it finds, and makes the rows.</summary>
internal sealed class EquilibriumRows : IDisposable
{
    // Relative differences. A rest state is this near its equilibrium, even beside a bifurcation; rounding parts two equal
    // coordinates by less than this.
    private const double SameState = 1e-5, SameCoordinate = 1e-10;

    private readonly EquilibriumKernel kernel;
    private readonly EquilibriumFields fields;
    private readonly Dynamics dynamics;
    private readonly Batch batch;
    private readonly Vocabulary vocabulary;
    private readonly int[] declared;
    private readonly bool recurs;
    private readonly Dictionary<(ulong Face, int Rank), int> madeUp = [];

    // The block's records end to end, with a word of the vocabulary for each name; and where each point's lie.
    private double[] records = [];
    private (int First, int Count)[] spans = [];
    private double[] statuses = [], proofs = [];
    private int total;

    public EquilibriumRows(Loaded<EquilibriumKernel> loaded, Vocabulary vocabulary)
    {
        (kernel, batch, this.vocabulary) = (loaded.Ports, loaded.Code.CreateBatch(), vocabulary);
        (fields, dynamics) = (kernel.Fields, kernel.Point.Dynamics);
        recurs = kernel.Searches && Balance.OfStudy(dynamics).Angles.Any(angle => angle?.Inferred ?? false);
        declared = [.. dynamics.Model.Equilibria.Select(form => vocabulary.Word(form.Name))];
    }

    /// <summary>The status of this analysis alone, at each point of the block.</summary>
    public ReadOnlySpan<double> Statuses => statuses;

    public void Dispose() => batch.Dispose();

    /// <summary>Finds the equilibria at some points of a block, with the help of where their orbits came to rest.</summary>
    public void Find(IReadOnlyList<double[]> axes, ReadOnlySpan<int> points, IRestStates? rests, CancellationToken cancellation)
    {
        if (spans.Length <= points[^1])
        {
            spans = new (int, int)[2 * points[^1] + 1];
            (statuses, proofs) = (new double[spans.Length], new double[spans.Length]);
        }
        total = 0;
        for (var done = 0; done < points.Length; done += batch.Capacity)
        {
            var chunk = points[done..Math.Min(done + batch.Capacity, points.Length)];
            kernel.Point.Load(batch, axes, chunk);
            Seed(chunk, rests);
            batch.Run(chunk.Length, cancellation);
            Collect(chunk);
        }
    }

    /// <summary>A point's records end to end, with a word of the vocabulary for each name.</summary>
    public ReadOnlySpan<double> Records(int point) =>
        records.AsSpan(spans[point].First * fields.Count, Math.Max(spans[point].Count, 0) * fields.Count);

    /// <summary>Whether the search ran at a point, and did not prove that it found every equilibrium.</summary>
    public bool IsUnproved(int point) => kernel.Searches && proofs[point] == 0;

    /// <summary>Likewise, or an angle that was only inferred may be meant as a line, on which each equilibrium recurs.</summary>
    public bool MayHaveMore(int point) => IsUnproved(point) || (recurs && spans[point].Count > 0);

    /// <summary>How many equilibria, or stable ones, are there beyond doubt.</summary>
    public int SureCount(int point, bool stable)
    {
        var (count, worst) = (0, stable ? StabilityClass.StableFocus : StabilityClass.UnstableFocus);
        for (var k = 0; k < spans[point].Count; k++)
            count += Record(spans[point].First + k)[fields.Class] <= (double)worst ? 1 : 0;
        return count;
    }

    /// <summary>An orbit rests at a state that is not listed, as on a threshold, so the list is not to be relied on.</summary>
    public void NoteMissing(int point)
    {
        if (kernel.Searches && dynamics.Sweep.Box.Count == 0 && proofs[point] == 1)
            proofs[point] = 0;
    }

    /// <summary>Whether a name holds a rank, which another equilibrium could take.</summary>
    public bool IsRanked(int word) => !declared.Contains(word) && vocabulary[word] != "E0";

    /// <summary>The word for the equilibrium at <paramref name="state"/>, or NaN if none was found there.</summary>
    public double NameAt(int point, ReadOnlySpan<double> state)
    {
        var (name, nearest) = (double.NaN, SameState);
        for (var k = 0; k < spans[point].Count; k++)
        {
            var record = Record(spans[point].First + k);
            var distance = 0.0;
            for (var i = 0; i < state.Length; i++)
            {
                var value = record[fields.Coordinates + i];
                distance = Math.Max(distance,
                    Math.Abs(value - state[i]) / (Math.Max(Math.Abs(value), Math.Abs(state[i])) + Lanes.Tiny));
            }
            (name, nearest) = distance <= nearest ? (record[EquilibriumFields.Name], distance) : (name, nearest);
        }
        return name;
    }

    /// <summary>The class of a named equilibrium: null if it does not exist, and NaN if its class is not known.</summary>
    public double? ClassOf(int point, int word)
    {
        for (var k = 0; k < spans[point].Count; k++)
        {
            if (Record(spans[point].First + k) is var record && record[EquilibriumFields.Name] == word)
                return record[fields.Class];
        }
        return null;
    }

    /// <summary>
    /// Whether some equilibrium is at a bifurcation or has no class, so that counts could be otherwise within rounding.
    /// </summary>
    public bool IsMarginal(int point)
    {
        for (var k = 0; k < spans[point].Count; k++)
        {
            if (!(Record(spans[point].First + k)[fields.Class] < (double)StabilityClass.Nonhyperbolic))
                return true;
        }
        return spans[point].Count < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Summarise(RowBlock points)
    {
        var regimes = points["regime"];
        double[] counts = points["n_equilibria"].Values, stables = points["n_stable"].Values, leadings = points["leading"].Values,
            words = regimes.Values;
        var (all, width, classAt) = (records, fields.Count, fields.Class);
        for (var point = 0; point < points.Count; point++)
        {
            var (first, count) = spans[point];
            int stable = 0, regime = Vocabulary.None;
            // The sum of the classes is NaN if any is.
            double leading = double.PositiveInfinity, classes = count >= 0 ? 0 : double.NaN;
            for (var at = first * width; at < (first + count) * width; at += width)
            {
                var kind = all[at + classAt];
                classes += kind;
                leading = double.MinNative(all[at + classAt + 1], leading);
                if (kind > (double)StabilityClass.StableFocus || double.IsNaN(kind))
                    continue;
                stable++;
                regime = vocabulary.Extend(regime, (int)all[at]);
            }
            var known = !double.IsNaN(classes);
            counts[point] = count >= 0 ? count : double.NaN;
            stables[point] = known ? stable : double.NaN;
            words[point] = known ? regime : double.NaN;
            leadings[point] = known && count > 0 ? leading : double.NaN;
        }
        NoteProofs(points);
        vocabulary.Encode(regimes, points.Count);
    }

    public void List(PointBatch points, RowBlock rows)
    {
        rows.Grow(total);
        var indices = rows.Columns[0].Values;
        for (var point = 0; point < points.Count; point++)
            indices.AsSpan(spans[point].First, Math.Max(spans[point].Count, 0)).Fill(points.Indices[point]);

        void Copy(RowColumn column, int field)
        {
            var values = column.Values;
            for (var row = 0; row < total; row++)
                values[row] = records[row * fields.Count + field];
        }

        Copy(rows["equilibrium"], EquilibriumFields.Name);
        for (var i = 0; i < dynamics.Size; i++)
            Copy(rows.Columns[2 + i], fields.Coordinates + i);
        Copy(rows["class"], fields.Class);
        Copy(rows["leading"], fields.Leading);
        Copy(rows["n_unstable"], fields.Unstable);
        if (fields.MMatrix >= 0)
            Copy(rows["m_matrix"], fields.MMatrix);
        for (var k = 0; fields.Eigenvalues >= 0 && fields.Eigenvalues + k < fields.Count; k++)
            Copy(rows[$"eig_{(k % 2 == 0 ? "re" : "im")}_{k / 2 + 1}"], fields.Eigenvalues + k);

        double[] classes = rows["class"].Values, stable = rows["stable"].Values;
        for (var row = 0; row < total; row++)
            stable[row] = double.IsNaN(classes[row]) ? double.NaN : classes[row] <= (double)StabilityClass.StableFocus ? 1 : 0;
        vocabulary.Encode(rows["equilibrium"], total);
        Vocabulary.Encode(rows["class"], total, Classification.Labels);
    }

    // Without a proof, having found none is not knowing that there is none.
    private void NoteProofs(RowBlock points)
    {
        var column = points["all_equilibria"].Values.AsSpan(0, points.Count);
        if (!kernel.Searches)
        {
            column.Fill(double.NaN);
            return;
        }
        proofs.AsSpan(0, points.Count).CopyTo(column);
        double[] counts = points["n_equilibria"].Values, stables = points["n_stable"].Values, regimes = points["regime"].Values;
        for (var point = 0; point < points.Count; point++)
        {
            if (proofs[point] == 0 && stables[point] == 0)
                stables[point] = regimes[point] = double.NaN;
            if (proofs[point] == 0 && counts[point] == 0)
                counts[point] = double.NaN;
        }
    }

    private void Seed(ReadOnlySpan<int> chunk, IRestStates? rests)
    {
        foreach (var (k, ports) in kernel.RestStates.Index())
        {
            for (var i = 0; i < ports.Length; i++)
            {
                var column = batch[ports[i]];
                for (var row = 0; row < chunk.Length; row++)
                    column[row] = rests!.RestState(chunk[row], k, i);
            }
        }
    }

    private Span<double> Record(int index) => records.AsSpan(index * fields.Count, fields.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(ReadOnlySpan<int> chunk)
    {
        Span<double> counts = batch[kernel.Count], causes = batch[kernel.Status];
        var (width, searches) = (fields.Count, kernel.Searches);
        for (var row = 0; kernel.Proved is { } proved && row < chunk.Length; row++)
            proofs[chunk[row]] = batch[proved][row];
        for (var row = 0; row < chunk.Length; row++)
        {
            var count = double.IsNaN(counts[row]) ? -1 : (int)counts[row];
            spans[chunk[row]] = (total, count);
            statuses[chunk[row]] = causes[row];
            if (count <= 0)
                continue;
            if (records.Length < (total + count) * width)
                Array.Resize(ref records, 2 * (total + count) * width);
            var found = records.AsSpan(total * width, count * width);
            var source = kernel.Records(batch, row, count);
            if (searches)
            {
                source.CopyTo(found);
                NameFound(count);
            }
            // These records are too short to repay a call to copy them.
            for (var at = 0; !searches && at < found.Length; at += width)
            {
                found[at] = declared[(int)source[at]];
                for (var field = 1; field < width; field++)
                    found[at + field] = source[at + field];
            }
            for (var k = 0; fields.Eigenvalues >= 0 && k < count; k++)
                SortEigenvalues(MemoryMarshal.Cast<double, (double, double)>(Record(total + k)[fields.Eigenvalues..]));
            total += count;
        }
    }

    // A rank counts up the first coordinate within a face. Declared names then come first, in their own order.
    private void NameFound(int count)
    {
        Sort(count, static (rows, a, b) => rows.Precedes(a, b));
        Span<int> ranks = stackalloc int[count];
        for (var k = 0; k < count; k++)
            ranks[k] = k > 0 && Face(total + k) == Face(total + k - 1) ? ranks[k - 1] + 1 : 1;
        for (var k = 0; k < count; k++)
        {
            ref var name = ref Record(total + k)[EquilibriumFields.Name];
            name = name >= 0 ? declared[(int)name] : MadeUpName(Face(total + k), ranks[k]);
        }
        if (declared.Length > 0)
            Sort(count, static (rows, a, b) => rows.DeclaredPlace(a) < rows.DeclaredPlace(b));
    }

    private uint DeclaredPlace(int index) => (uint)Array.IndexOf(declared, (int)Record(index)[EquilibriumFields.Name]);

    private int MadeUpName(ulong face, int rank) => madeUp.TryGetValue((face, rank), out var word) ? word : Coin(face, rank);

    // Apart from the look-up, which would otherwise allocate this closure for every equilibrium.
    private int Coin(ulong face, int rank)
    {
        var variables = dynamics.Model.Variables;
        var present = dynamics.Model.Glossary.Shortened([.. variables.Where((_, i) => Faces.Has(face, i))], variables);
        var name = face == 0 ? "E0" : $"E_{string.Join('_', present)}_{rank}";
        while (dynamics.Model.Equilibria.Any(form => form.Name == name))
            name += "_found";
        return madeUp[(face, rank)] = vocabulary.Word(name);
    }

    private ulong Face(int index)
    {
        var face = 0UL;
        for (var i = 0; i < dynamics.Size; i++)
            face |= Record(index)[fields.Coordinates + i] != 0 ? 1UL << i : 0;
        return face;
    }

    private bool Precedes(int a, int b)
    {
        ulong faceA = Face(a), faceB = Face(b);
        if (faceA != faceB)
            return (ulong.PopCount(faceA), faceA).CompareTo((ulong.PopCount(faceB), faceB)) < 0;
        for (var i = fields.Coordinates; i < fields.Coordinates + dynamics.Size; i++)
        {
            // Equal coordinates that rounding has parted must not decide.
            if (Math.Abs(Record(a)[i] - Record(b)[i]) > SameCoordinate * Math.Abs(Record(a)[i]))
                return Record(a)[i] < Record(b)[i];
        }
        return false;
    }

    // An insertion sort, which is stable and needs no transitive order.
    private void Sort(int count, Func<EquilibriumRows, int, int, bool> precedes)
    {
        for (var next = total + 1; next < total + count; next++)
        {
            for (var k = next; k > total && precedes(this, k, k - 1); k--)
            {
                Span<double> upper = Record(k - 1), lower = Record(k);
                for (var i = 0; i < upper.Length; i++)
                    (upper[i], lower[i]) = (lower[i], upper[i]);
            }
        }
    }

    // The leading one first; of a pair, the one with the positive real or imaginary part.
    private void SortEigenvalues(Span<(double Re, double Im)> values)
    {
        (double, double, double) Key((double Re, double Im) z) => (dynamics.Region.Rank(z.Re, z.Im), z.Re, z.Im);

        for (var next = 0; next < values.Length; next++)
        {
            values[next] = double.IsNaN(values[next].Re)
                ? (double.NaN, double.NaN) : (values[next].Re + 0.0, values[next].Im + 0.0);
            for (var k = next; k > 0 && Key(values[k]).CompareTo(Key(values[k - 1])) > 0; k--)
                (values[k], values[k - 1]) = (values[k - 1], values[k]);
        }
    }
}
