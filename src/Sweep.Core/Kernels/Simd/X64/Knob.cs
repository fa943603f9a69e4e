namespace Sweep.Kernels.Simd.X64;
internal static class Knob
{
    public static int Get(string name, int value) => Environment.GetEnvironmentVariable("K_" + name) is { } s ? int.Parse(s) : value;
    public static void Dump(Kernel kernel, Segment segment, CodeShape shape, byte[] code)
    {
        if (Environment.GetEnvironmentVariable("DUMP") is { } d) File.WriteAllBytes($"{d}/{kernel.Name}_{kernel.Segments.IndexOf(segment)}x{shape.Interleave}.bin", code);
    }
}
