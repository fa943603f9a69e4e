namespace Sweep.Benchmarks.Sections;

/// <summary>Replicates of models with noise, against C++ and Numba. Each side draws its own numbers.</summary>
internal static class Risks
{
    private const int Points = 128, Replicates = 8192;
    private const double Target = 5;

    // About five standard errors of the difference between two means of a million final states.
    private const double Tolerance = 0.003;

    public static void AgainstPeers(Bench bench)
    {
        var cpp = bench.Compile("noise.cpp", "-ffast-math");
        Bench.Table("With noise", "Workload", "Peer", "Peer (s)", "Sweep (s)", "Speed", "Target");
        foreach (var name in (string[])["noisy-map", "sde"])
        {
            string[] size = [name, $"{Points}", $"{Replicates}"];
            Row("C++", () => bench.Run(cpp, size));
            Row("Numba", () => Race.Python(bench, "noise.py", size));

            void Row(string label, Func<Timed> run)
            {
                var (peer, ours) = bench.Alternate(run, () => bench.Sweep(bench.Workload(name)));
                Race.Agree(name, Race.Number(peer.Output.Split(' ')[0]), ours, "final_N", Tolerance);
                var speed = peer.Seconds / ours.Seconds;
                Bench.Row(name, label, $"{peer.Seconds:F2}", $"{ours.Seconds:F2}", $"{speed:F2}x",
                    bench.Target($"{Target}x", speed >= Target));
            }
        }
    }
}
