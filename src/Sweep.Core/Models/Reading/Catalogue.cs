using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>The models of <c>configs/models</c>, which are embedded in the build.</summary>
internal static class Catalogue
{
    private const string Folder = "catalogue/";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(Catalogue).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
            .Select(resource => Path.GetFileNameWithoutExtension(resource)).Order(StringComparer.Ordinal),
    ];

    /// <summary>The catalogue's spelling of a name, or null if it has no such model.</summary>
    public static string? Find(string name) => Names.FirstOrDefault(known => Values.SameWord(known, name));

    /// <exception cref="InputException">There is no such model.</exception>
    public static string Text(string name)
    {
        var known = Find(name) ?? throw new InputException(
            new InputError(new(name, 0, 0), "The catalogue has no such model.", Suggestion.For(name, Names)));
        using var reader = new StreamReader(typeof(Catalogue).Assembly.GetManifestResourceStream($"{Folder}{known}.yaml")!);
        return reader.ReadToEnd();
    }

    public static Model Load(string name) => ModelReader.Parse(Text(name), PathOf(name));

    /// <summary>What messages call a model's file.</summary>
    public static string PathOf(string name) => $"{Folder}{Find(name)}.yaml";
}
