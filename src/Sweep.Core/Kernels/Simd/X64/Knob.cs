namespace Sweep.Kernels.Simd.X64;
internal static class Knob
{
    static readonly System.Collections.Concurrent.ConcurrentDictionary<string, string?> seen = new();
    public static int Get(string name, int value) => seen.GetOrAdd(name, n => Environment.GetEnvironmentVariable("K_" + n)) is { } s ? int.Parse(s) : value;
    public static void Dump(Kernel kernel, Segment segment, CodeShape shape, byte[] code, nint at)
    {
        if (Environment.GetEnvironmentVariable("DUMP") is not { } d) return;
        var name = $"{kernel.Name.Replace(' ', '_')}_{kernel.Segments.IndexOf(segment)}x{shape.Interleave}";
        File.WriteAllBytes($"{d}/{name}.bin", code);
        lock (seen) File.AppendAllText($"{d}/map", $"{at:x} {code.Length:x} {name}\n");
    }
}
