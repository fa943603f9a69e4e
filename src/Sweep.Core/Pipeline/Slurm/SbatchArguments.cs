namespace Sweep.Pipeline.Slurm;

/// <summary>A user's arguments for sbatch, without those that Sweep must decide itself.</summary>
/// <param name="Passed">All but the array, whose tasks Sweep chooses, and quietness, which would hide the job's id.</param>
/// <param name="Throttle">The array's limit on the tasks that run at once, as <c>%20</c>, or nothing.</param>
internal sealed record SbatchArguments(IReadOnlyList<string> Passed, string Throttle)
{
    // The short options that take no value, which another may follow in the same word.
    private const string Switches = "HOQsvW";

    /// <summary><paramref name="array"/> is the one that the environment gives, which an argument overrides.</summary>
    public static SbatchArguments Parse(IReadOnlyList<string> words, string? array)
    {
        List<string> passed = [];
        for (var i = 0; i < words.Count; i++)
        {
            var word = words[i];
            if (word.StartsWith("--", StringComparison.Ordinal))
            {
                var pieces = word.Split('=', 2);
                if (Abbreviates(pieces[0], "--array", shortest: "--ar"))
                    array = pieces.Length > 1 ? pieces[1] : words.ElementAtOrDefault(++i);
                else if (!Abbreviates(word, "--quiet", shortest: "--qu"))
                    passed.Add(word);
            }
            else if (word is ['-', _, ..])
            {
                var rest = word[1..].TrimStart([.. Switches]);
                var kept = word[..^rest.Length].Replace("Q", "");
                if (rest is ['a', .. var value])
                    array = value.Length > 0 ? value : words.ElementAtOrDefault(++i);
                else
                    kept += rest;
                if (kept != "-")
                    passed.Add(kept);
            }
            else
            {
                passed.Add(word);
            }
        }
        return new(passed, array?.Split('%') is [_, var limit] ? "%" + limit : "");
    }

    private static bool Abbreviates(string word, string option, string shortest) =>
        word.Length >= shortest.Length && option.StartsWith(word, StringComparison.Ordinal);
}
