using Sweep.Expressions;

namespace Sweep.Yaml;

/// <summary>A mapping with fixed keys. Any other key is reported.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, Entry> entries = [];
    private readonly HashSet<string> mistyped = [];
    private readonly string what;
    private readonly bool misshapen;
    private readonly Faults faults;

    /// <summary><paramref name="home"/> names the section to which a stray key belongs, if any.</summary>
    public Section(YamlNode node, string what, string[] keys, Faults faults, Func<string, string?>? home = null)
    {
        (Position, this.what, this.faults, misshapen) = (node.Position, what, faults, node is not (Mapping or { IsNull: true }));
        var given = node.Entries(what, faults);
        foreach (var entry in given.Where(entry => !entry.Merged).Concat(given.Where(entry => entry.Merged)))
        {
            var (text, position) = (entry.Key.Text, entry.Key.Position);
            if (Array.Find(keys, key => Values.SameWord(key, text)) is { } known)
            {
                if (!entries.TryAdd(known, entry) && !entry.Merged)
                {
                    faults.Add(position, $"Duplicate key '{text}': it is also on line {entries[known].Key.Position.Line}.",
                        "Keep one of them.");
                }
                continue;
            }
            var unspaced = text.IndexOf(':') is > 0 and var colon ? text[..colon] : null;
            var nearest = Suggestion.Nearest(unspaced ?? text, keys);
            if (nearest is not null)
                mistyped.Add(nearest);
            // A key of the user's own may hold an anchor for use elsewhere.
            if (nearest is not null || !entry.Value.Aliased)
            {
                faults.Add(position, $"Unknown key {Suggestion.Quote(text)} in {what}.",
                    unspaced is not null ? "Put a space after the colon."
                    : home?.Invoke(text) is { } parent ? $"It belongs under '{parent}'." : Suggestion.For(text, keys));
            }
        }
    }

    public SourcePosition Position { get; }

    public YamlNode? this[string key] => entries.GetValueOrDefault(key)?.Value;

    /// <summary>Where the key stands, or the section if it has none.</summary>
    public SourcePosition At(string key) => entries.GetValueOrDefault(key)?.Key.Position ?? Position;

    /// <summary>Whether the key is there, even if mistyped.</summary>
    public bool Mentions(string key) => entries.ContainsKey(key) || mistyped.Contains(key);

    public YamlNode? Require(string key, string example)
    {
        if (!Mentions(key) && !misshapen)
            faults.Add(Position, $"'{key}' is missing from {what}.", $"Add it, as in {key}: {example}.");
        return this[key];
    }

    /// <summary>Reports the key if it is there.</summary>
    public void Forbid(string key, string cause, string fix = "Remove it.")
    {
        if (entries.ContainsKey(key))
            faults.Add(At(key), cause, fix);
    }

    /// <summary>Text for people, which may be left blank.</summary>
    public string? Prose(string key) => this[key] is { IsNull: false } node ? node.Text(faults) : null;

    public long? Integer(string key, long least, long most) => this[key].Integer(key, least, most, faults);

    public int? Choice(string key, string[] choices) => this[key].Choice(key, choices, faults);

    public bool? Flag(string key)
    {
        if (this[key] is { } node && node.AsFlag() is null)
            faults.Add(node.Position, $"'{key}' must be true or false, not {Values.Describe(node)}.");
        return this[key].AsFlag();
    }

    public double? Number(string key, Predicate<double> valid, string rule)
    {
        var value = this[key].Number(faults);
        if (value is null || valid(value.Value))
            return value;
        faults.Add(this[key]!.Position, $"'{key}' must be {rule}, not {Syntax.Format(value.Value)}.");
        return null;
    }
}
