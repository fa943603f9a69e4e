using Sweep.Expressions;

namespace Sweep.Models.Importing;

/// <summary>Keeps a foreign file's names, but for those that mean something else to Sweep, and makes up new ones.</summary>
internal sealed class ImportedNames
{
    // Leaves room for the suffixes that tell names apart.
    private const int LongestStem = Names.MostLetters - 10;

    // A model may hide these, but then its translation could not use them.
    private static readonly HashSet<string> BuiltIn = ["t", "pi", "true", "false", "sum", "prod", .. Operators.FunctionNames];

    private readonly HashSet<string> declared, taken;
    private readonly OrderedDictionary<string, string> renamed = [];

    /// <summary><paramref name="names"/> are all that the file declares.</summary>
    public ImportedNames(IEnumerable<string> names)
    {
        var all = names.Distinct().ToList();
        declared = [.. all];
        taken = [.. all];
        foreach (var name in all.Where(name => !IsUsable(name)))
            renamed[name] = Fresh(name);
    }

    /// <summary>A sentence for <see cref="ImportedModel.Remarks"/>, or none if every name was kept.</summary>
    public IEnumerable<string> Remarks => renamed.Count == 0 ? []
        : [$"Names that Sweep cannot take as they are: {string.Join(", ", renamed.Select(n => $"{n.Key} is {n.Value}"))}."];

    /// <summary>What Sweep calls one of the file's names.</summary>
    public string this[string name] => renamed.GetValueOrDefault(name, name);

    /// <summary>A name that nothing else has, as like <paramref name="wanted"/> as may be.</summary>
    public string Fresh(string wanted)
    {
        var stem = string.Concat(Names.Normalise(wanted).Take(LongestStem).Select(c => char.IsLetterOrDigit(c) ? c : '_'));
        if (stem is "" || char.IsDigit(stem[0]) || NamesAStart(stem))
            stem = "_" + stem;
        var name = stem;
        for (var count = 1; !IsUsable(name) || !taken.Add(name); count++)
            name = count == 1 ? stem + "_" : $"{stem}_{count}";
        return name;
    }

    private bool IsUsable(string name) =>
        Names.IsValid(name) && Names.Normalise(name) == name && !BuiltIn.Contains(name) && !NamesAStart(name);

    private bool NamesAStart(string name) =>
        name.StartsWith(LinkedStarts.Prefix, StringComparison.Ordinal) && declared.Contains(name[LinkedStarts.Prefix.Length..]);
}
