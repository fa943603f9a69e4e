using Sweep.Kernels;

namespace Sweep.Gpu.Lowering;

/// <summary>Where a row goes next.</summary>
internal abstract class Jump;

/// <summary>A choice by the mask in a column of the frame.</summary>
internal sealed class Fork(int slot, Jump otherwise) : Jump
{
    public int Slot => slot;
    public Jump Then { get; set; } = otherwise;
    public Jump Otherwise { get; } = otherwise;
}

/// <summary>A segment, a call to the host, or with no stage the kernel's end. Rows wait at these between launches.</summary>
internal sealed class Station(int number, Stage? stage, Decision[] within) : Jump
{
    public int Number => number;
    public Stage? Stage => stage;

    /// <summary>The decisions that it lies within, outermost first.</summary>
    public Decision[] Within => within;
    public Decision? Loop { get; } = within.LastOrDefault(decision => decision.Repeats);
    public Jump? Next { get; set; }

    public IEnumerable<Station> Successors => Ends(Next).Distinct();

    private static IEnumerable<Station> Ends(Jump? jump) => jump switch
    {
        Fork fork => Ends(fork.Then).Concat(Ends(fork.Otherwise)),
        Station station => [station],
        _ => [],
    };
}

/// <summary>A kernel's control flow as a graph, in which a row's place is one number.</summary>
internal sealed class StageGraph
{
    private readonly Dictionary<Stage, Station> stations = [];

    public StageGraph(Kernel kernel)
    {
        Number(kernel.Stages, []);
        Stations.Add(new(Stations.Count, null, []));
        Start = Link(kernel.Stages, Stations[^1]);
    }

    /// <summary>In the order of the kernel's text, and then its end.</summary>
    public List<Station> Stations { get; } = [];
    public Jump Start { get; }

    public Station this[Stage stage] => stations[stage];

    private void Number(List<Stage> stages, Decision[] within)
    {
        foreach (var stage in stages)
        {
            if (stage is Decision decision)
                Number(decision.Body, [.. within, decision]);
            else
                Stations.Add(stations[stage] = new(Stations.Count, stage, within));
        }
    }

    // A loop's body ends with the segment that sets its condition, so no fork leads back to itself.
    private Jump Link(List<Stage> stages, Jump next)
    {
        foreach (var stage in Enumerable.Reverse(stages))
        {
            if (stage is Decision decision)
            {
                var fork = new Fork(decision.Condition.Slot, next);
                fork.Then = Link(decision.Body, decision.Repeats ? fork : next);
                next = fork;
            }
            else
            {
                stations[stage].Next = next;
                next = stations[stage];
            }
        }
        return next;
    }
}
