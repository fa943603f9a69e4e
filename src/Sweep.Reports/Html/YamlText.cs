using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Sweep.Reports.Html;

/// <summary>Reads a stored model or study as it was written, without checking it, so that a run from any release opens.</summary>
internal static class YamlText
{
    public static string? Scalar(string yaml, params string[] path) => (Find(yaml, path) as YamlScalarNode)?.Value;

    /// <summary>The entries of a mapping whose values are plain text, or lists of it.</summary>
    public static IEnumerable<(string Key, string Value)> Entries(string yaml, params string[] path) =>
        from entry in (Find(yaml, path) as YamlMappingNode)?.Children.ToList() ?? []
        where entry.Value is not YamlMappingNode
        select (entry.Key.ToString(), Line(entry.Value));

    /// <summary>The entries of a mapping, with each value on one line.</summary>
    public static IEnumerable<(string Key, string Value)> Lines(string yaml, string key) =>
        from entry in (Find(yaml, [key]) as YamlMappingNode)?.Children.ToList() ?? []
        select (entry.Key.ToString(), Line(entry.Value) is ['{', .. var inner, '}'] ? inner : Line(entry.Value));

    private static string Line(YamlNode node) => node switch
    {
        YamlSequenceNode list => $"[{string.Join(", ", list.Select(Line))}]",
        YamlMappingNode mapping => $"{{{string.Join(", ", mapping.Select(entry => $"{entry.Key}: {Line(entry.Value)}"))}}}",
        _ => node.ToString(),
    };

    public static List<string> Keys(string yaml, params string[] path) =>
        [.. (Find(yaml, path) as YamlMappingNode)?.Children.Select(entry => entry.Key.ToString()) ?? []];

    private static YamlNode? Find(string yaml, string[] path)
    {
        var stream = new YamlStream();
        try
        {
            stream.Load(new StringReader(yaml));
        }
        catch (YamlException)
        {
            return null;
        }
        return path.Aggregate(stream.Documents.FirstOrDefault()?.RootNode, (node, key) =>
            node is YamlMappingNode mapping && mapping.Children.TryGetValue(key, out var child) ? child : null);
    }
}
