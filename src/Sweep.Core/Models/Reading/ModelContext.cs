using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>What a study adds to the reading of its models.</summary>
internal sealed record ModelContext
{
    /// <summary>The values of its <c>set</c>, some of which may decide how many elements a model has.</summary>
    public IReadOnlyDictionary<string, YamlNode> Set { get; init; } = new Dictionary<string, YamlNode>();
}
