using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Studies;

namespace Sweep.Analysis.LongRun;

/// <summary>A run's start, with an input for each variable whose start is a range: where in it to begin, from 0 to 1.</summary>
internal sealed class StartPorts
{
    // The streams of KeyedRandom that starts take, one for each variable.
    private const long FirstStream = 1 << 20;

    private readonly List<(int Variable, Port Port)> draws = [];

    public StartPorts(Point point) => State = new(point.Dynamics.Sweep.Initial.Select((start, i) => Draw(point, start, i)));

    public State State { get; }

    public bool IsDrawn => draws.Count > 0;

    /// <summary>Gives a row the start of a run, which is numbered through all the starts of all the points.</summary>
    public void Load(Batch batch, int row, long seed, long run)
    {
        foreach (var (variable, port) in draws)
            batch[port][row] = KeyedRandom.Uniform(seed, FirstStream + variable, run);
    }

    private Real Draw(Point point, Start start, int variable)
    {
        var from = point[start.From];
        if (start.To is null)
            return from;
        var (fraction, port) = Control.Input();
        draws.Add((variable, port));
        var to = point[start.To];
        return start.Scale == Scale.Log ? from * Logarithm.Pow(to / from, fraction) : from + fraction * (to - from);
    }
}
