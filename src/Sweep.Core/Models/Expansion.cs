using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>Writes out an entry that stands for many elements, by an indexed key or a list, as an entry for each.</summary>
internal sealed class Expansion(ModelNames names, Faults faults)
{
    /// <summary>The elements that an entry declares. A plain name with a list declares an array, indexed from 1.</summary>
    public List<NamedFormula> Declared(NamedFormula entry) =>
        entry.Key is not null ? Indexed(entry)
        : entry.Items is { } items
            ? [.. items.Select(item => ElementOf(entry, entry.Name, item.Place) with { Formula = item.Formula })]
        : [entry];

    /// <summary>The variables that an entry gives values to. An array's name stands for all of its variables.</summary>
    public List<NamedFormula> Assigned(NamedFormula entry)
    {
        if (entry.Key is not null)
            return Indexed(entry);
        var elements = names.IsVariable(entry.Name) ? [] : names.Glossary.Elements(entry.Name).FindAll(names.IsVariable);
        if (elements.Count > 0 && names.Glossary.Arrays[entry.Name] is var indices)
            return Filled(entry, elements.ConvertAll(name => ElementOf(entry, entry.Name, indices[name])));
        if (entry.Items is not null && names.IsVariable(entry.Name))
            faults.Add(entry.Position, $"'{entry.Name}' is one variable, and cannot take a list.", "Give it one value.");
        return [entry];
    }

    private static NamedFormula ElementOf(NamedFormula entry, string array, long[] indices) =>
        new(Glossary.ElementName(array, indices), entry.Position, entry.Formula)
        { Element = (array, indices), Locals = entry.Locals };

    private List<NamedFormula> Indexed(NamedFormula entry)
    {
        var key = (Syntax.Element)entry.Key!.Syntax;
        var elements = entry.Key.With(names.Keys, faults, binder =>
        {
            List<NamedFormula> found = [];
            binder.Locals = entry.Locals;
            binder.ForEachElement(key, indices =>
                found.Add(ElementOf(entry, key.Array, indices) with { Locals = binder.Locals }));
            return found;
        }, out _);
        if (elements is null)
            names.Glossary.Faulty.Add(key.Array);
        return elements is null ? [] : Filled(entry, elements);
    }

    private List<NamedFormula> Filled(NamedFormula entry, List<NamedFormula> elements)
    {
        if (entry.Items is not { } items)
            return elements;
        if (items.Count != elements.Count)
        {
            faults.Add(entry.Position, $"'{entry.Name}' has {elements.Count} elements, but its list has {items.Count}.",
                "Give a value for each, or one for all.");
        }
        return [.. elements.Select((element, i) => element with { Formula = items.ElementAtOrDefault(i)?.Formula })];
    }
}
