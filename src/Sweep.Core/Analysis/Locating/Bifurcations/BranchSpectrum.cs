using Sweep.Analysis.Linear;
using Sweep.Analysis.Stability;
using Sweep.Kernels;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>An eigenvalue, how far it lies on the unstable side of the boundary, and how much of that may be rounding.</summary>
internal readonly record struct Mode(double Re, double Im, double Margin, double Doubt);

/// <summary>
/// The eigenvalues along a branch, by irreducible block, so that one species' gain cannot hide another's loss. A block's are
/// sorted from the most unstable down, which makes each place in the list continuous along the branch.
/// </summary>
internal sealed class BranchSpectrum(BifurcationMethod method, BranchSystem system) : IDisposable
{
    /// <summary>
    /// A doubt is this many first-order bounds, which leave out the equilibrium's own error and the eigenvalue's condition.
    /// </summary>
    public const double Safety = 256;

    // Rounding parts a double root by the square root of its error, so an eigenvalue within this many doubts of 0 may be 0.
    private const double DoubleRoot = 1e6;

    private readonly int[] free = method.Equations.Free;
    private readonly bool isMap = method.Equations.Dynamics is Map;
    private readonly Batch? roots = method.DelayRoots?.Code.CreateBatch();
    private readonly List<int[]> whole = [[.. Enumerable.Range(0, method.Equations.Free.Length)]];
    private readonly Dictionary<string, List<int[]>> partitions = [];

    /// <summary>The real eigenvalue at which equilibria meet: 1 for a map, 0 for a flow.</summary>
    public double Steady => isMap ? 1 : 0;

    public bool HasDelays => roots is not null;

    public void Dispose() => roots?.Dispose();

    public static bool IsUnstable(Solution at, Mode mode) => mode.Margin > (at.Vouched ? 0 : mode.Doubt);

    /// <summary>The blocks that two solutions share. A dde's roots are taken together.</summary>
    public List<int[]> Blocks(Solution a, Solution b) => HasDelays ? whole : MatrixBlocks(a, b);

    /// <summary>Whether a block holds a variable that is present on the branch.</summary>
    public bool IsInner(int[] block) => Array.Exists(block, i => system.IsPresent(free[i]));

    /// <summary>The margins are NaN where the eigenvalues are not known.</summary>
    public Mode[] Of(Solution at, int[] block)
    {
        foreach (var known in at.Spectra)
        {
            if (known.Block == block)
                return known.Modes;
        }

        var modes = Sorted(HasDelays ? Roots(at) : Eigenvalues(at, block));
        at.Spectra.Add((block, modes));
        return modes;
    }

    public int UnstableCount(Solution at) => Blocks(at, at).Sum(block => Of(at, block).Count(mode => IsUnstable(at, mode)));

    /// <summary>Whether it is a multiple root within its face, which no one branch passes through.</summary>
    public bool IsSingular(Solution at) => MatrixBlocks(at, at).Where(IsInner).SelectMany(block => Eigenvalues(at, block))
        .Any(mode => Math.Abs(mode.Re - Steady) + Math.Abs(mode.Im) <= DoubleRoot * mode.Doubt);

    // An insertion sort, so that ties keep their order on every runtime.
    private static Mode[] Sorted(Mode[] modes)
    {
        for (var next = 1; next < modes.Length; next++)
        {
            for (var k = next; k > 0 && modes[k].Margin > modes[k - 1].Margin; k--)
                (modes[k], modes[k - 1]) = (modes[k - 1], modes[k]);
        }

        return modes;
    }

    private List<int[]> MatrixBlocks(Solution a, Solution b)
    {
        var marks = new char[a.Linear.Length];
        for (var k = 0; k < marks.Length; k++)
            marks[k] = a.Linear[k] != 0 || b.Linear[k] != 0 ? '*' : '0';
        var pattern = new string(marks);
        if (!partitions.TryGetValue(pattern, out var blocks))
            partitions[pattern] = blocks = Components.Of(free.Length, (i, j) => pattern[i * free.Length + j] != '0');
        return blocks;
    }

    private Mode ModeOf(double re, double im, double error)
    {
        var margin = isMap ? (im == 0 ? Math.Abs(re) : Math.Sqrt(re * re + im * im)) - 1 : re;
        return new(re, im, margin, double.IsFinite(error) ? Safety * error : 0);
    }

    // Roots too far left to be resolved are stable.
    private Mode[] Roots(Solution at)
    {
        var kernel = method.DelayRoots!.Ports;
        kernel.Inputs.Set(roots!, 0, system.Axes, system.Axis, at.Y);
        roots!.Run(1);
        var missing = ModeOf(roots[kernel.Known][0] == 1 ? double.NegativeInfinity : double.NaN, 0, 0);
        return Array.ConvertAll(kernel.Roots, root => double.IsNaN(roots[root.Re][0]) || double.IsNaN(missing.Re)
            ? missing : ModeOf(roots[root.Re][0], roots[root.Im][0], roots[root.Error][0]));
    }

    private Mode[] Eigenvalues(Solution at, int[] block)
    {
        double Entry(int i, int j) => at.Linear[block[i] * free.Length + block[j]];
        var error = Disturbance(at, block);
        if (block.Length == 1)
            return [ModeOf(Entry(0, 0), 0, error)];
        if (block.Length == 2)
            return Pair(Entry(0, 0), Entry(1, 1), Entry(0, 1) * Entry(1, 0), error);

        var matrix = new double[block.Length, block.Length];
        for (var i = 0; i < block.Length; i++)
        {
            for (var j = 0; j < block.Length; j++)
                matrix[i, j] = Entry(i, j);
        }

        return [.. CarefulSpectrum.Solve(matrix).Select(each =>
            ModeOf(each.Value.Real, each.Value.Imaginary, error + each.Floor))];
    }

    // The smaller real root comes from the determinant, or cancellation would lose it.
    private Mode[] Pair(double first, double second, double coupling, double error)
    {
        double mean = 0.5 * (first + second), half = 0.5 * (first - second);
        var discriminant = half * half + coupling;
        var root = Math.Sqrt(Math.Abs(discriminant));
        if (discriminant < 0)
            return [ModeOf(mean, root, error), ModeOf(mean, -root, error)];
        var large = mean + Math.CopySign(root, mean);
        return [ModeOf(large, 0, error), ModeOf(large == 0 ? 0 : (first * second - coupling) / large, 0, error)];
    }

    // The entries' errors as they would be in a balanced matrix, each weighed with its mirror image, so units do not matter.
    private double Disturbance(Solution at, int[] block)
    {
        var sum = Lanes.Epsilon * Steady;
        foreach (var i in block)
        {
            foreach (var j in block)
            {
                var (entry, mirror) = (Math.Abs(at.Linear[i * free.Length + j]), Math.Abs(at.Linear[j * free.Length + i]));
                var weight = i == j ? 1 : entry == 0 ? 0 : Math.Sqrt(mirror) / Math.Sqrt(entry);
                sum += weight * (at.Errors[i * free.Length + j] + Lanes.Epsilon * entry);
            }
        }

        return sum;
    }
}
