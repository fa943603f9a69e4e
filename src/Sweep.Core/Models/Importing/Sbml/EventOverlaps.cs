using Sweep.Expressions;

namespace Sweep.Models.Importing.Sbml;

/// <summary>
/// Finds how the events of one instant could affect each other, from what each reads and writes. Any two may share an instant,
/// unless their times are different numbers. An event is its place in the file.
/// </summary>
internal sealed class EventOverlaps
{
    private readonly List<SbmlEvent> events;
    private readonly Faults faults;
    private readonly double?[] times;

    // For each event, the others that can turn its trigger, and those that can change the values that it assigns.
    private readonly int[][] turners, changers;
    private readonly bool[] readsOwn;

    public EventOverlaps(SbmlSystem system, Faults faults)
    {
        (events, this.faults) = (system.Events, faults);
        times = [.. events.Select(each => FixedTime(each.Trigger))];
        var writes = events.ConvertAll(each =>
            each.Set.Keys.Concat(Diluted(system, each)).Select(target => (target.Amount ?? target).Name).ToHashSet());
        var values = events.ConvertAll(each => system.Reads(each.Set.Values));
        int[] Writers(HashSet<string> read, int reader) =>
            [.. Enumerable.Range(0, events.Count).Where(k => k != reader && MayMeet(k, reader) && read.Overlaps(writes[k]))];
        turners = [.. events.Select((each, k) => Writers(system.Reads(each.Trigger), k))];
        changers = [.. values.Select(Writers)];
        readsOwn = [.. values.Zip(writes, (read, written) => read.Overlaps(written))];

        foreach (var species in system.Quantities.Values.Where(q => q is { Rate: not null, Volume.Rule: not null }))
        {
            if (writes.FindIndex(system.Reads(species.Volume!.Rule!).Overlaps) is >= 0 and var k)
            {
                faults.Add(events[k].Position, $"The event '{events[k].Name}' resizes '{species.Volume.Name}' through its rule, "
                    + $"while a rate rule gives the concentration '{species.Name}'. That cannot be imported.",
                    "Let the event set the compartment itself.");
            }
        }
    }

    /// <summary>The concentrations that are variables themselves, in a compartment that an event resizes.</summary>
    public static IEnumerable<SbmlQuantity> Diluted(SbmlSystem system, SbmlEvent each) =>
        system.Quantities.Values.Where(q => q is { Rate: not null, Volume: { } volume } && each.Set.ContainsKey(volume));

    /// <summary>A comparison of time with something, turned so that time is on its left.</summary>
    public static (string Symbol, Syntax Time)? OfTime(Syntax trigger) => trigger switch
    {
        Syntax.Chain { Precedence: Precedence.Comparison, Operands: [Syntax.Name { Text: "t" }, var time] } test =>
            (test.Operators[0], time),
        Syntax.Chain { Precedence: Precedence.Comparison, Operands: [var time, Syntax.Name { Text: "t" }] } test =>
            (string.Concat(test.Operators[0].Select(c => c == '<' ? '>' : c == '>' ? '<' : c)), time),
        _ => null,
    };

    /// <summary>The one time at which a trigger can turn true, if that is a number.</summary>
    public static double? FixedTime(Syntax trigger)
    {
        var opening = (trigger is Syntax.Chain { Precedence: Precedence.And } all ? all.Operands : [trigger]).Select(OfTime)
            .Where(test => test is not ("<" or "<=", var end) || end.Literal() is null).ToList();
        return opening is [(">" or ">=" or "==", var time)] && time.Literal() >= 0 ? time.Literal() : null;
    }

    /// <summary>Whether another event can withdraw this one's trigger before it fires, and so cancel it.</summary>
    public bool MayBeCancelled(int k) => !events[k].Persistent && turners[k].Length > 0;

    /// <summary>Whether an event must be split. Where even that could differ from SBML, a fault is reported.</summary>
    public bool MustKeepValues(int k)
    {
        var each = events[k];

        // A later event fires first only if a third has just set this one off.
        var overtaken = each.UsesValuesFromTriggerTime
            && changers[k].Any(other => other < k || turners[k].Any(third => third != other && MayMeet(third, other)));
        var startsWithOthers = !each.InitialValue && turners[k].Any(other => !events[other].InitialValue);
        var keeps = overtaken || startsWithOthers;

        // The part that keeps the values has its turn only after the file's last event has had its own.
        var keptLate = keeps && each.UsesValuesFromTriggerTime ? Pair(turners[k], changers[k]) : null;

        // Where a trigger turns off and on again while its event waits, SBML queues it anew and Sweep does not.
        var feelsFlicker = each.Persistent ? !each.UsesValuesFromTriggerTime && readsOwn[k] : keeps;
        if ((keptLate ?? (feelsFlicker ? Pair(turners[k], turners[k]) : null)) is var (first, second))
            Refuse(k, first, second);
        return keeps;
    }

    private bool MayMeet(int a, int b) => times[a] is null || times[b] is null || times[a] == times[b];

    private (int First, int Second)? Pair(int[] firsts, int[] seconds) =>
        firsts.SelectMany(a => seconds.Where(b => b > a && MayMeet(a, b)).Select(b => ((int, int)?)(a, b))).FirstOrDefault();

    private void Refuse(int k, int first, int second) => faults.Add(events[k].Position,
        $"The event '{events[k].Name}' cannot be imported: '{events[first].Name}' and '{events[second].Name}' could both change "
        + "what it reads within one instant, and Sweep would then not do as SBML does.",
        events[k].UsesValuesFromTriggerTime ? "If they never coincide, set its useValuesFromTriggerTime to false."
            : "If they never coincide, set its persistent to false and its initialValue to true.");
}
