using System.Text;
using Sweep.Expressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using Events = YamlDotNet.Core.Events;

namespace Sweep.Yaml;

/// <summary>Builds nodes from YamlDotNet's events, within limits that its own object model does not have.</summary>
internal sealed class YamlLoader
{
    public const int MostNesting = 32;
    public const long MostWeight = 2L * TextFile.MostBytes;
    public const int MostValues = 1_000_000;

    // So that a value weighs on the limit as it does on memory, however short its text.
    private const long ValueWeight = MostWeight / MostValues;

    private readonly Dictionary<string, YamlNode> anchors = [];
    private readonly string text, path;
    private readonly Faults faults;
    private readonly Parser parser;
    private long weight;

    private YamlLoader(string text, string path, Faults faults) =>
        (this.text, this.path, this.faults, parser) = (text, path, faults, new Parser(new StringReader(text)));

    /// <summary>The file's one document. Null, with the fault reported, where it has none or is not YAML.</summary>
    public static YamlNode? Load(string text, string path, Faults faults)
    {
        // Word processors and web pages put no-break spaces where YAML needs plain ones.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n')
            .Replace('\u00A0', ' ').Replace('\u202F', ' ');
        // This mends half of a surrogate pair, which could not be written out again.
        text = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));
        var loader = new YamlLoader(text, path, faults);
        try
        {
            return YamlAdvice.IsText(text, path, faults) ? loader.ReadDocument() : null;
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            var mark = (e as YamlException)?.Start ?? loader.parser.Current?.End ?? Mark.Empty;
            faults.AddRange(YamlAdvice.Explain(text, loader.At(mark),
                e is YamlException ? e.Message : "A bracket or quote is not closed."));
        }
        catch (InputException e) when (e.Errors.Count == 1)
        {
            faults.Add(e.Errors[0]);
        }
        return null;
    }

    private static InputException Stop(SourcePosition position, string cause, string? fix = null) =>
        new(new InputError(position, cause, fix));

    private SourcePosition At(Mark mark) => new(path, (int)mark.Line, (int)mark.Column);

    private YamlNode ReadDocument()
    {
        parser.Consume<StreamStart>();
        YamlNode? root = null;
        while (parser.TryConsume<DocumentStart>(out _))
        {
            var document = Read(0);
            parser.Consume<DocumentEnd>();
            if (!document.IsNull)
            {
                root = root is null ? document
                    : throw Stop(document.Position, "A second document starts here.", "Keep one in a file: remove the '---'.");
            }
        }
        return root ?? throw Stop(new(path, 1, 1), "The file is empty.");
    }

    private YamlNode Read(int depth)
    {
        var next = parser.Consume<ParsingEvent>();
        var (position, before) = (At(next.Start), weight);
        if (depth > MostNesting)
            throw Stop(position, $"The file nests more than {MostNesting} deep.");
        if (next is AnchorAlias alias)
        {
            if (!anchors.TryGetValue(alias.Value.Value, out var target))
            {
                throw Stop(position, $"No anchor {Suggestion.Quote("&" + alias.Value.Value)} ends before this alias.",
                    "If this is an expression that starts with '[' or '*', put it in quotes.");
            }
            Grow(target.Weight, position);
            target.Aliased = true;
            return target;
        }
        if (next is not NodeEvent start)
            throw new YamlException(next.Start, next.End, "A value is missing.");
        if (!start.Tag.IsEmpty && !start.Tag.Value.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal))
            faults.Add(position, "A value that starts with '!' is a YAML tag.", "Write 'not', or put the value in quotes.");
        Grow(ValueWeight + ((next as Events.Scalar)?.Value.Length ?? 0), position);
        YamlNode node = next switch
        {
            Events.Scalar scalar => new Scalar(position, scalar.Value, Source(scalar))
            {
                Quoted = scalar.Style != ScalarStyle.Plain,
                Weight = weight - before,
            },
            SequenceStart list => new Sequence(position, ReadItems(list, depth)) { Weight = weight - before },
            _ => new Mapping(position, ReadEntries((MappingStart)next, depth)) { Weight = weight - before },
        };
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor.Value] = node;
        return node;
    }

    private ReadOnlyMemory<char> Source(ParsingEvent scalar)
    {
        var start = (int)Math.Min(scalar.Start.Index, text.Length);
        return text.AsMemory(start, (int)Math.Clamp(scalar.End.Index - start, 0, text.Length - start));
    }

    private void Grow(long by, SourcePosition position)
    {
        if ((weight += by) > MostWeight)
        {
            throw Stop(position, $"With its aliases written out, the file exceeds {MostValues} values or {MostWeight >> 20} MB.",
                "Put long lists of points in a 'table'.");
        }
    }

    private List<YamlNode> ReadItems(SequenceStart start, int depth)
    {
        var items = new List<YamlNode>();
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(Read(depth + 1));
        return start.Style == SequenceStyle.Flow ? FlowCommas.Check(items, faults) : items;
    }

    private List<Entry> ReadEntries(MappingStart start, int depth)
    {
        var written = new List<Entry>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (Read(depth + 1), Read(depth + 1));
            if (key is Scalar name)
                written.Add(new(name, value));
            else
                faults.Add(key.Position, "A key must be a plain name.");
        }
        if (start.Style == MappingStyle.Flow)
            written = FlowCommas.Check(written, faults);

        var seen = new Dictionary<string, Scalar>();
        foreach (var (key, _) in written)
        {
            if (key.Text != "<<" && !seen.TryAdd(key.Text, key))
            {
                faults.Add(key.Position,
                    $"Duplicate key {Suggestion.Quote(key.Text)}: it is also on line {seen[key.Text].Position.Line}.",
                    "Keep one of them.");
            }
        }
        var entries = new List<Entry>();
        foreach (var entry in written)
        {
            if (entry.Key.Text == "<<")
                entries.AddRange(Merged(entry.Value).Where(merged => seen.TryAdd(merged.Key.Text, merged.Key)));
            else if (seen[entry.Key.Text] == entry.Key)
                entries.Add(entry);
        }
        return entries;
    }

    private IEnumerable<Entry> Merged(YamlNode value)
    {
        var sources = (value as Sequence)?.Items ?? [value];
        if (sources.Any(source => source is not Mapping))
            faults.Add(value.Position, "'<<' merges mappings only.", "Give it an alias of one, as in <<: *defaults.");
        return sources.OfType<Mapping>().SelectMany(source => source.Entries).Select(entry => entry with { Merged = true });
    }
}
