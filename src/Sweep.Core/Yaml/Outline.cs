using System.Globalization;
using Sweep.Expressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Sweep.Yaml;

internal sealed record OutlineEntry(string Key, object Value);

/// <summary>A mapping in canonical form, ready to be written. Its values are strings, lists and other outlines.</summary>
internal sealed class Outline : List<OutlineEntry>
{
    public object? this[string key] => Find(entry => entry.Key == key)?.Value;

    /// <summary>Adds an entry, unless its value is null.</summary>
    public void Add(string key, object? value)
    {
        if (value is not null)
            Add(new(key, Canonical(value)));
    }

    /// <summary>Null for an empty outline, so that it is left out.</summary>
    public Outline? OrNull() => Count > 0 ? this : null;

    public static Outline Of<T>(IEnumerable<T> items, Func<T, string> key, Func<T, object?> value)
    {
        var outline = new Outline();
        foreach (var item in items)
            outline.Add(key(item), value(item));
        return outline;
    }

    /// <summary>A value on one line, for comparing and showing.</summary>
    public static string Line(object value) => value switch
    {
        Outline outline => $"{{{string.Join(", ", outline.Select(entry => $"{entry.Key}: {Line(entry.Value)}"))}}}",
        List<object> list => $"[{string.Join(", ", list.Select(Line))}]",
        _ => (string)value,
    };

    public string ToYaml()
    {
        var text = new StringWriter(CultureInfo.InvariantCulture);
        var emitter = new Emitter(text, new EmitterSettings().WithBestWidth(int.MaxValue).WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        Emit(emitter, this, root: true);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
        return text.ToString();
    }

    public static object Canonical(object value) => value switch
    {
        string or Outline => value,
        double number => Syntax.Format(number),
        bool flag => flag ? "true" : "false",
        System.Collections.IEnumerable items => items.Cast<object>().Select(Canonical).ToList(),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static void Emit(Emitter emitter, object value, bool root = false)
    {
        if (value is Outline outline)
        {
            var brief = !root && outline.Count <= 4
                && outline.TrueForAll(entry => entry.Value is string text && !text.Contains(' '));
            emitter.Emit(new MappingStart(default, default, true, brief ? MappingStyle.Flow : MappingStyle.Block));
            foreach (var (key, item) in outline)
            {
                Emit(emitter, key);
                Emit(emitter, item);
            }
            emitter.Emit(new MappingEnd());
        }
        else if (value is List<object> list)
        {
            emitter.Emit(new SequenceStart(default, default, true,
                list.Exists(item => item is Outline) ? SequenceStyle.Block : SequenceStyle.Flow));
            list.ForEach(item => Emit(emitter, item));
            emitter.Emit(new SequenceEnd());
        }
        else
        {
            var text = (string)value;
            var misread = new Scalar(default, text).IsNull || text.AsSpan().Count('(') != text.AsSpan().Count(')');
            emitter.Emit(new YamlDotNet.Core.Events.Scalar(default, default, text,
                misread ? ScalarStyle.DoubleQuoted : ScalarStyle.Any, true, true));
        }
    }
}
