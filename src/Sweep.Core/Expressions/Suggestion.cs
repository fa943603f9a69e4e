using System.Text;

namespace Sweep.Expressions;

/// <summary>Finds the name that a mistyped one was meant to be.</summary>
internal static class Suggestion
{
    private const int MostListed = 48;

    // Among words this short, one letter is all that tells sde from ode, or atan from tan.
    private const int ShortWord = 4;

    private static readonly string[] Greek =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
        "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    /// <summary>"Did you mean 'x'?", or else the choices, or null where there is none.</summary>
    public static string? For(string name, IEnumerable<string> choices)
    {
        var all = choices.Distinct().ToList();
        var folded = Fold(name);
        if (!all.Exists(choice => Fold(choice) == folded) && FieldTerms.Translation(folded, all) is { } translation)
            return translation;
        if (Nearest(name, all) is { } nearest)
            return $"Did you mean '{nearest}'?";
        if (all.Count > MostListed && folded.Length <= Names.MostLetters)
        {
            var likest = all.OrderBy(choice => Distance(folded, Fold(choice))).Take(MostListed).ToHashSet();
            all = [.. all.OrderBy(choice => !likest.Contains(choice))];
        }
        return all.Count == 0 ? null
            : $"Choose from: {string.Join(", ", all.Take(MostListed))}{(all.Count > MostListed ? ", ..." : ".")}";
    }

    public static string? Nearest(string name, IEnumerable<string> choices)
    {
        var folded = Fold(name);
        if (folded.Length > Names.MostLetters)
            return null;
        var (best, least) = ((string?)null, int.MaxValue);
        foreach (var choice in choices)
        {
            var other = Fold(choice);
            var longer = Math.Max(folded.Length, other.Length);
            var allowed = longer < 2 ? 0 : Math.Max(1, longer / 3);
            var distance = Math.Abs(folded.Length - other.Length) <= allowed ? Distance(folded, other) : int.MaxValue;
            if (distance <= allowed && distance < least && (distance == 0 || !IsAnotherWord(folded, other)))
                (best, least) = (choice, distance);
        }
        return best;
    }

    /// <summary>A name without its case and punctuation, and with Greek letters spelled out.</summary>
    public static string Fold(string name)
    {
        var folded = new StringBuilder();
        foreach (var letter in Names.Normalise(name).ToLowerInvariant())
        {
            if (letter is >= 'α' and <= 'ω')
                folded.Append(Greek[letter - 'α']);
            else if (char.IsLetterOrDigit(letter))
                folded.Append(letter);
        }
        return folded.ToString();
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that turn one text into the other.</summary>
    public static int Distance(string a, string b)
    {
        int[] before = new int[b.Length + 1], last = new int[b.Length + 1], row = [.. Enumerable.Range(0, b.Length + 1)];
        for (var i = 1; i <= a.Length; i++)
        {
            (before, last, row) = (last, row, before);
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(last[j], row[j - 1]) + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], before[j - 2] + 1);
            }
        }
        return row[b.Length];
    }

    /// <summary>The user's text in quotes, on one line and short enough for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > 60 ? "..." : "")}'";

    // A letter that is dropped, doubled or swapped is a slip of the keys. Other changes may be meant.
    private static bool IsAnotherWord(string typed, string choice)
    {
        static string Digits(string word) => string.Concat(word.Where(char.IsDigit));
        if (FieldTerms.Has(typed) && FieldTerms.Has(choice))
            return true;
        if (Digits(typed) is not "" and var digits && digits != Digits(choice))
            return true;
        if (choice.Length > ShortWord || typed.Length < choice.Length || typed == choice + "s")
            return false;
        return !typed.Distinct().Order().SequenceEqual(choice.Distinct().Order());
    }
}
