using System.Text;
using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Importing;

/// <summary>An imported model as YAML, which remembers the place in the foreign file that each line came from.</summary>
internal sealed class ImportedText
{
    private const int ProseWidth = 120;

    private readonly StringBuilder text = new();
    private readonly List<SourcePosition> origins = [];
    private readonly SourcePosition whole;

    public ImportedText(ImportedModel model, string name)
    {
        whole = model.Position;
        foreach (var line in model.Remarks.SelectMany(Wrap))
            Add($"# {line}", whole);
        Add(new("name", name, whole), "");
        Add(new("kind", model.Kind.ToString().ToLowerInvariant(), whole), "");
        AddProse("about", model.About);
        AddProse("source", model.Source);
        foreach (var (key, entries) in model.Sections.Where(section => section.Entries.Count > 0))
        {
            Add($"{key}:", entries[0].Position);
            entries.ForEach(entry => Add(entry, "  "));
        }
    }

    /// <summary>The text read back, with the foreign file's places. So what runs is what <c>sweep import</c> writes.</summary>
    public YamlNode? Load(Faults faults)
    {
        var own = new Faults();
        var root = YamlLoader.Load(ToString(), whole.File, own);
        faults.AddRange(own.Errors.Select(error => error with { Position = Origin(error.Position) }));
        return root is null ? null : Relocate(root);
    }

    public override string ToString() => text.ToString();

    // YAML allows no control characters, even in a comment.
    private static string[] Words(string prose) =>
        string.Concat(prose.Select(c => char.IsControl(c) || c is '\uFEFF' or >= '\uFFFD' ? ' ' : c))
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static List<string> Wrap(string paragraph)
    {
        var lines = new List<string>();
        foreach (var word in Words(paragraph))
        {
            if (lines.Count > 0 && lines[^1].Length + word.Length < ProseWidth)
                lines[^1] += " " + word;
            else
                lines.Add(word);
        }
        return lines;
    }

    private void AddProse(string key, string? prose)
    {
        var paragraphs = (prose ?? "").Split('\n').Select(Wrap).Where(lines => lines.Count > 0).ToList();
        if (paragraphs is [[var only]])
        {
            Add(new(key, only, whole), "");
            return;
        }
        foreach (var (index, lines) in paragraphs.Index())
        {
            Add(index == 0 ? $"{key}: >-" : "", whole);
            lines.ForEach(line => Add("  " + line, whole));
        }
    }

    private void Add(ImportedEntry entry, string indent)
    {
        var lines = new Outline { { entry.Key, entry.Value } }.ToYaml().TrimEnd('\n').Split('\n');
        if (Words(entry.Comment ?? "") is [_, ..] comment)
            lines[0] += $"  # {string.Join(' ', comment)}";
        foreach (var line in lines)
            Add(indent + line, entry.Position);
    }

    private void Add(string line, SourcePosition origin)
    {
        text.Append(line).Append('\n');
        origins.Add(origin);
    }

    private SourcePosition Origin(SourcePosition place) =>
        place.Line > 0 && place.Line <= origins.Count ? origins[place.Line - 1] : whole;

    private YamlNode Relocate(YamlNode node) => node switch
    {
        Scalar scalar => new Scalar(Origin(node.Position), scalar.Text) { Quoted = scalar.Quoted },
        Sequence list => new Sequence(Origin(node.Position), [.. list.Items.Select(Relocate)]),
        _ => new Mapping(Origin(node.Position),
            [.. ((Mapping)node).Entries.Select(entry => new Entry((Scalar)Relocate(entry.Key), Relocate(entry.Value)))]),
    };
}
