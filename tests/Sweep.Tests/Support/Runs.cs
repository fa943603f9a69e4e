namespace Sweep.Tests.Support;

/// <summary>Real runs of small studies, each in a folder of its own.</summary>
internal static class Runs
{
    public static string Run(this TempFolder folder, string yaml, int shard = 0, int shards = 1, string output = null)
    {
        output ??= folder[Path.GetRandomFileName()];
        SweepStudy.Parse(yaml, folder["study.yaml"])
            .Run(new() { Output = output, ShardIndex = shard, ShardCount = shards, Threads = 1 });
        return output;
    }

    /// <summary>Flips a bit in the middle of a run's first file of points, which leaves its size as it was.</summary>
    public static void Damage(string run)
    {
        var path = Directory.GetFiles(Path.Join(run, "points"), "*.parquet", SearchOption.AllDirectories).Min();
        var bytes = File.ReadAllBytes(path);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(path, bytes);
    }
}
