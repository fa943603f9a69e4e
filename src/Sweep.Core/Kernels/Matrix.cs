using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>
/// A mutable matrix in each lane. A small one is a set of variables, and loops over it unroll so that structural zeros
/// fold away. A large one lies in scratch memory under real loops, and lasts only until the next return to the driver.
/// </summary>
internal sealed class Matrix
{
    private readonly Var[]? entries;
    private readonly int start;
    private readonly Uniform stride;

    /// <summary>
    /// A matrix of zeros. <paramref name="used"/> makes a large one a smaller square, of a size found as it runs.
    /// </summary>
    public Matrix(int rows, int columns, bool unrolled, Uniform? used = null)
    {
        (Rows, Columns, stride) = (rows, columns, used ?? columns);
        if (unrolled)
        {
            entries = [.. Enumerable.Range(0, rows * columns).Select(_ => new Var(0))];
            return;
        }
        start = Recorder.Current.ScratchSize;
        Recorder.Current.ScratchSize += rows * columns;
        Control.For(0, (used ?? rows) * stride, i => this[0, i] = 0);
    }

    public int Rows { get; }
    public int Columns { get; }
    public bool Unrolled => entries is not null;

    public Real this[Uniform row, Uniform column]
    {
        get => entries?[(row * stride + column).Constant!.Value].Value ?? new(Recorder.Current.Append(
            new(Opcode.LoadScratch, NodeType.Real, (row * stride + column).Node) { Value = start, Varying = true }));
        set
        {
            var index = row * stride + column;
            if (entries is null)
                Recorder.Current.Append(new(Opcode.StoreScratch, NodeType.None, index.Node, value.Node) { Value = start });
            else
                entries[index.Constant!.Value].Value = value;
        }
    }

    /// <summary>An entry of a one-column matrix.</summary>
    public Real this[Uniform row]
    {
        get => this[row, 0];
        set => this[row, 0] = value;
    }

    public static Matrix From(IReadOnlyList<IReadOnlyList<Real>> rows, bool unrolled)
    {
        var matrix = new Matrix(rows.Count, rows[0].Count, unrolled);
        for (var i = 0; i < matrix.Rows; i++)
        {
            for (var j = 0; j < matrix.Columns; j++)
            {
                if (!rows[i][j].IsZero)
                    matrix[i, j] = rows[i][j];
            }
        }
        return matrix;
    }

    public static Matrix Column(State values, bool unrolled) => From([.. values.Select(value => new[] { value })], unrolled);

    public State ToState() => State.Of(Rows, i => this[i]);

    /// <summary>
    /// A loop from <paramref name="from"/> up to but not including <paramref name="to"/>, of the kind that suits this matrix.
    /// </summary>
    public void Each(Uniform from, Uniform to, Action<Uniform> body)
    {
        if (!Unrolled)
        {
            Control.For(from, to, body);
            return;
        }
        for (var i = from.Constant!.Value; i < to.Constant!.Value; i++)
            body(i);
    }

    public Real Sum(Uniform from, Uniform to, Func<Uniform, Real> term)
    {
        var sum = new Var(0);
        Each(from, to, i => sum.Value += term(i));
        return sum.Value;
    }
}
