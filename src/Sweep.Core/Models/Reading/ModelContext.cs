using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>Some columns of a table's file. <paramref name="Options"/> may hold its <c>sheet</c> and <c>decimal</c>.</summary>
internal sealed record ColumnRequest(string Path, SourcePosition Mention, string[] Names, Section Options);

/// <summary>What a study adds to the reading of its models.</summary>
internal sealed record ModelContext
{
    /// <summary>The values of its <c>set</c>, some of which may decide how many elements a model has.</summary>
    public IReadOnlyDictionary<string, YamlNode> Set { get; init; } = new Dictionary<string, YamlNode>();

    /// <summary>Gives the numbers of each column, or null with a fault reported. Only a study reads files.</summary>
    public Func<ColumnRequest, double[][]?>? ReadColumns { get; init; }
}
