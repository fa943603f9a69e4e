namespace Sweep.Benchmarks;

/// <summary>The speeds of a set of models against one peer, with a target for each and one for their geometric mean.</summary>
internal sealed class Speeds(Bench bench, double leastTarget, double meanTarget)
{
    private readonly List<(string Model, double Speed)> speeds = [];

    /// <summary>Counts a race, and gives its cells: the two times, the speed and the target.</summary>
    public string[] Add(string model, Timed peer, Timed ours)
    {
        var speed = peer.Seconds / ours.Seconds;
        speeds.Add((model, speed));
        return [$"{peer.Seconds:F2}", $"{ours.Seconds:F2}", $"{speed:F2}x", bench.Target($"{leastTarget}x", speed >= leastTarget)];
    }

    public void Summarise()
    {
        var mean = Math.Exp(speeds.Average(entry => Math.Log(entry.Speed)));
        var (model, least) = speeds.MinBy(entry => entry.Speed);
        Bench.Table("Over all of those", "Models", "Geometric mean", "Target", "Worst", "Target");
        Bench.Row($"{speeds.Count}", $"{mean:F2}x", bench.Target($"{meanTarget}x", mean >= meanTarget), $"{least:F2}x, {model}",
            bench.Target($"{leastTarget}x", least >= leastTarget));
    }
}
