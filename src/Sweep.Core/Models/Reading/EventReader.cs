using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>Reads one of a model's <c>events</c>.</summary>
internal static class EventReader
{
    public static readonly string[] Keys = ["every", "first", "at", "when", "set"];

    private static readonly string[] Triggers = ["every", "at", "when"];

    public static EventFormulas Read(KeyedEntry entry, Faults faults)
    {
        var what = $"the event '{entry.Name}'";
        var section = new Section(entry.Value, what, Keys, faults);
        var triggers = Array.FindAll(Triggers, section.Mentions);
        if (triggers.Length == 0 && entry.Value is Mapping or { IsNull: true })
            faults.Add(entry.Position, $"The event '{entry.Name}' does not say when it fires.", "Add 'every', 'at' or 'when'.");
        if (triggers.Length > 1)
        {
            faults.Add(section.At(triggers[1]), $"An event takes '{triggers[0]}' or '{triggers[1]}', not both.",
                "Write two events, or put the condition in the new value with if(...).");
        }
        if (!section.Mentions("every"))
            section.Forbid("first", "'first' is the first time of an event that has 'every'.", "For one time, write 'at'.");
        if (section["at"] is { } listed && listed.Items().Count == 0)
            faults.Add(section.At("at"), "'at' has no times.", "List them, as in at: [10, 20].");
        var set = section.Require("set", "{N: 0.9*N}").Keyed($"the 'set' of {what}", faults).Formulas(faults);
        return new(new(entry.Name, entry.Position, null) { Key = entry.Key }, set)
        {
            Every = section["every"].Formula(faults),
            First = section["first"].Formula(faults),
            At = section["at"]?.Items().Select(time => time.Formula(faults)).OfType<Formula>().ToList(),
            When = section["when"].Formula(faults, "a condition"),
        };
    }
}
