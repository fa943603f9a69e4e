using Sweep.Yaml;

namespace Sweep.Models.Importing;

/// <summary>One entry of a model's file, such as an equation.</summary>
/// <param name="Key">A name, or whatever else a key may be: <c>f(u, v)</c> or <c>x[i = 1..n]</c>.</param>
/// <param name="Value">A number, an expression as syntax or text, a list, or an <see cref="Outline"/>.</param>
/// <param name="Position">The place in the foreign file that is blamed for any fault in it.</param>
/// <param name="Comment">Written beside it.</param>
internal sealed record ImportedEntry(string Key, object Value, SourcePosition Position, string? Comment = null);

/// <summary>A model of another format in Sweep's terms. Each list is the key of that name in a model's file.</summary>
internal sealed class ImportedModel(SourcePosition position)
{
    public SourcePosition Position => position;

    public ModelKind Kind { get; set; } = ModelKind.Ode;

    public string? About { get; set; }

    public string? Source { get; set; }

    /// <summary>What a reader should know of the translation. They head the file as comments.</summary>
    public List<string> Remarks { get; } = [];

    public List<ImportedEntry> Parameters { get; } = [];

    public List<ImportedEntry> Series { get; } = [];

    public List<ImportedEntry> Random { get; } = [];

    public List<ImportedEntry> Define { get; } = [];

    public List<ImportedEntry> Equations { get; } = [];

    public List<ImportedEntry> Diffusion { get; } = [];

    public List<ImportedEntry> Events { get; } = [];

    public List<ImportedEntry> Initial { get; } = [];

    public List<ImportedEntry> History { get; } = [];

    public List<ImportedEntry> Angles { get; } = [];

    public IEnumerable<(string Key, List<ImportedEntry> Entries)> Sections =>
    [
        ("parameters", Parameters), ("series", Series), ("random", Random), ("define", Define), ("equations", Equations),
        ("diffusion", Diffusion), ("events", Events), ("initial", Initial), ("history", History), ("angles", Angles),
    ];
}
