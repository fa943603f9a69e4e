namespace Sweep.Analysis.Rows;

/// <summary>
/// Numbers the labels that a worker makes up as it goes, such as regimes, so that a row costs no string work. A label may be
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

    public int Extend(int list, int member)
    {
        if (list == None)
            return member;
        var next = extensions[list];
        if (member >= next.Length)
        {
            Array.Resize(ref next, 2 * member);
            extensions[list] = next;
        }
        return next[member] != 0 ? next[member] : next[member] = Word($"{words[list]}+{words[member]}");
    }

    /// <summary>Turns a column of these numbers, or of indices into <paramref name="labels"/>, into the block's own codes.</summary>
    public static void Encode(RowColumn column, int rows, IReadOnlyList<string> labels)
    {
        var codes = labels.Count <= 512 ? stackalloc int[labels.Count] : new int[labels.Count];
        foreach (ref var value in column.Values.AsSpan(0, rows))
        {
            if (double.IsNaN(value))
                continue;
            var word = double.ConvertToIntegerNative<int>(value);
            if (codes[word] == 0)
                codes[word] = (int)column.Code(labels[word]) + 1;
            value = codes[word] - 1;
        }
    }

    public void Encode(RowColumn column, int rows) => Encode(column, rows, words);
}
