namespace Sweep.Benchmarks;

/// <summary>What the command line chose. `Program.cs` describes each option.</summary>
internal sealed record Settings(
    int Rounds, int Threads, string Device, bool Avx2, string? Sweep, string? Release, string[] Models, double Size);
