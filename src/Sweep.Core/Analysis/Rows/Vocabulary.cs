using System.Runtime.CompilerServices;

namespace Sweep.Analysis.Rows;

/// <summary>
/// Numbers the labels that an evaluator makes up as it goes, such as regimes, so that a row costs no string work. A label may be
/// a list of others joined by <c>+</c>, built one member at a time from <see cref="None"/>.
/// </summary>
internal sealed class Vocabulary
{
    /// <summary>The empty list.</summary>
    public const int None = 0;

    private readonly List<string> words = ["none"];
    private readonly List<int[]> extensions = [[]];
    private readonly Dictionary<string, int> known = [];

    public string this[int word] => words[word];

    public int Word(string text)
    {
        if (!known.TryGetValue(text, out var word))
        {
            known[text] = word = words.Count;
            words.Add(text);
            extensions.Add([]);
        }
        return word;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Extend(int list, int member) =>
        list == None ? member : member < extensions[list].Length && extensions[list][member] is > 0 and var word
            ? word : Join(list, member);

    /// <summary>
    /// Turns a column of these numbers, or of indices into <paramref name="labels"/>, into the block's own codes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Encode(RowColumn column, int rows, IReadOnlyList<string> labels)
    {
        var codes = labels.Count <= 512 ? stackalloc int[labels.Count] : new int[labels.Count];
        foreach (ref var value in column.Values.AsSpan(0, rows))
        {
            if (double.IsNaN(value))
                continue;
            var word = (int)value;
            if (codes[word] == 0)
                codes[word] = (int)column.Code(labels[word]) + 1;
            value = codes[word] - 1;
        }
    }

    public void Encode(RowColumn column, int rows) => Encode(column, rows, words);

    private int Join(int list, int member)
    {
        var next = extensions[list];
        Array.Resize(ref next, Math.Max(next.Length, member + 1));
        extensions[list] = next;
        return next[member] = Word($"{words[list]}+{words[member]}");
    }
}
