namespace Sweep.Yaml;

/// <summary>
/// A value of a YAML file, with aliases and merge keys resolved. Scalars stay text until their meaning is known.
/// </summary>
internal abstract class YamlNode(SourcePosition position)
{
    public SourcePosition Position => position;

    /// <summary>Its size with every alias written out: one for each value and for each character.</summary>
    public long Weight { get; init; } = 1;

    /// <summary>Whether an alias refers to it.</summary>
    public bool Aliased { get; set; }

    public virtual bool IsNull => false;
}

/// <param name="position">Where the scalar starts.</param>
/// <param name="text">Its value.</param>
/// <param name="source">The scalar as it stands in the file, quotes and line breaks included.</param>
internal sealed class Scalar(SourcePosition position, string text, ReadOnlyMemory<char> source = default) : YamlNode(position)
{
    public string Text => text;
    public bool Quoted { get; init; }
    public override bool IsNull => !Quoted && text is "" or "~" or "null" or "Null" or "NULL";

    /// <summary>Where a character of <see cref="Text"/> stands. Only spaces, quotes and escapes differ from the source.</summary>
    public SourcePosition Locate(int offset)
    {
        var raw = source.Span;
        var (line, column, next, found) = (Position.Line, Position.Column, 0, Position);
        var header = raw is ['|' or '>', ..] ? raw.IndexOf('\n') : 0;
        for (var i = 0; i < raw.Length; i++)
        {
            while (next < text.Length && char.IsWhiteSpace(text[next]))
                next++;
            if (next == text.Length)
                break;
            if (i >= header && raw[i] == text[next])
            {
                found = Position with { Line = line, Column = column };
                if (next++ >= offset)
                    break;
            }
            (line, column) = raw[i] == '\n' ? (line + 1, 1) : (line, column + 1);
        }
        return found;
    }
}

internal sealed class Sequence(SourcePosition position, IReadOnlyList<YamlNode> items) : YamlNode(position)
{
    public IReadOnlyList<YamlNode> Items => items;
}

internal sealed record Entry(Scalar Key, YamlNode Value)
{
    /// <summary>Whether it came through a merge key, and so yields to an entry that was written.</summary>
    public bool Merged { get; init; }
}

internal sealed class Mapping(SourcePosition position, IReadOnlyList<Entry> entries) : YamlNode(position)
{
    public IReadOnlyList<Entry> Entries => entries;

    public bool Has(string key) => entries.Any(entry => entry.Key.Text.Equals(key, StringComparison.OrdinalIgnoreCase));
}
