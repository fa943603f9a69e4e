using Sweep.Expressions;
using Sweep.Yaml;
using static Sweep.Models.Importing.Compose;

namespace Sweep.Models.Importing.Sbml;

/// <summary>
/// Writes SBML's events as Sweep's. SBML leaves the order of one instant's events open, so the file's order is valid. But its
/// events take their values when they are triggered, where Sweep's take them as they fire. Wherever another could fire in
/// between, an event is split: one part, ahead of all others, keeps the values in variables, and sets off the part that
/// assigns them.
/// </summary>
internal sealed class SbmlEventWriter(SbmlSystem system, Timeline timeline, ImportedNames names, ImportedModel model,
    Faults faults)
{
    private readonly List<ImportedEntry> keepers = [], assigners = [];

    public void Write()
    {
        if (system.Events.Count > ModelEvent.Most)
        {
            faults.Add(system.Events[ModelEvent.Most].Position,
                $"The model has more than {ModelEvent.Most} events, which is the limit.");
            return;
        }
        var overlaps = new EventOverlaps(system, faults);
        foreach (var (index, each) in system.Events.Index())
            Write(each, overlaps.MustKeepValues(index), overlaps.MayBeCancelled(index));
        model.Events.AddRange([.. keepers, .. assigners]);
        if (keepers.Count > 0)
        {
            model.Remarks.Add("An event named ..._triggered keeps the values that another will assign, "
                + "because a third could change them within the same instant.");
        }
    }

    private void Write(SbmlEvent given, bool keeps, bool cancels)
    {
        var trigger = timeline.Present(given.Trigger, given.Position);
        var values = given.Set.Select(entry => (Target: entry.Key, Value: timeline.Present(entry.Value, given.Position)))
            .ToList();
        var when = When(given, trigger);
        var atStart = !given.InitialValue && when.Key == "when" && EventOverlaps.FixedTime(given.Trigger) is not > 0;
        if (!keeps)
        {
            var set = Assignments(given, values);
            if (atStart)
                assigners.Add(Entry(given, names.Fresh($"{given.Name}_at_start"), AtStart(), Guarded(trigger, set)));
            assigners.Add(Entry(given, given.Name, when, cancels ? Guarded(trigger, set) : set));
            return;
        }

        var (due, kept) = (Memory($"{given.Name}_due", given), new List<(string, Syntax)>());
        foreach (var (index, (target, value)) in values.ToList().Index())
        {
            if (!given.UsesValuesFromTriggerTime || !timeline.Changes(given.Set[target]))
                continue;
            var name = Memory($"{given.Name}_{target.Name}", given);
            kept.Add((name, value));
            values[index] = (target, Name(name));
        }
        kept.Add((due, Number(1)));
        if (atStart)
            keepers.Add(Entry(given, names.Fresh($"{given.Name}_at_start"), AtStart(), Guarded(trigger, kept)));
        keepers.Add(Entry(given, names.Fresh($"{given.Name}_triggered"), when, kept));
        var assigned = Assignments(given, values);
        assigners.Add(Entry(given, given.Name, ("when", Infix(Name(due), ">", Number(0))),
            [.. cancels ? Guarded(trigger, assigned) : assigned, (due, Number(0))]));
    }

    private static (string, object) AtStart() => ("at", new[] { 0.0 });

    private (string Key, object Value) When(SbmlEvent given, Syntax trigger) => EventOverlaps.OfTime(given.Trigger) switch
    {
        (">=" or "==", var time) when time.Literal() > 0 || (time.Literal() == 0 && !given.InitialValue) =>
            ("at", new[] { time }),

        // No step would meet an equality, so it is the crossing that fires.
        ("==", var time) when !timeline.Changes(time) => ("when", Infix(Name("t"), ">=", timeline.Present(time, given.Position))),
        _ => ("when", trigger),
    };

    private static List<(string, Syntax)> Guarded(Syntax condition, List<(string Name, Syntax Value)> set) =>
        set.ConvertAll(entry => (entry.Name, Call("if", condition, entry.Value, Name(entry.Name))));

    private static ImportedEntry Entry(SbmlEvent given, string name, (string Key, object Value) trigger,
        List<(string Name, Syntax Value)> set) => new(name,
        new Outline { { trigger.Key, trigger.Value }, { "set", Outline.Of(set, entry => entry.Name, entry => entry.Value) } },
        given.Position, given.Comment);

    private string Memory(string wanted, SbmlEvent given)
    {
        var entry = new ImportedEntry(names.Fresh(wanted), 0.0, given.Position);
        model.Equations.Add(entry);
        model.Initial.Add(entry);
        return entry.Key;
    }

    // A new concentration is that in the compartment as it was, and a compartment's new size leaves amounts as they are.
    private List<(string, Syntax)> Assignments(SbmlEvent given, List<(SbmlQuantity Target, Syntax Value)> values)
    {
        var set = new OrderedDictionary<string, Syntax>();
        foreach (var (target, value) in values)
        {
            set[(target.Amount ?? target).Name] =
                target.Amount is null || value.Literal() == 0 ? value : Infix(value, "*", Name(target.Volume!.Name));
        }
        foreach (var species in EventOverlaps.Diluted(system, given))
        {
            var before = set.GetValueOrDefault(species.Name) ?? Name(species.Name);
            set[species.Name] = Infix(Infix(before, "*", Name(species.Volume!.Name)), "/", set[species.Volume.Name]);
        }
        return [.. set.Select(entry => (entry.Key, entry.Value))];
    }
}
