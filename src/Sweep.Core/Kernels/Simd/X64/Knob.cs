namespace Sweep.Kernels.Simd.X64;
internal static class Knob
{
    static readonly System.Collections.Concurrent.ConcurrentDictionary<string, string?> seen = new();
    public static int Get(string name, int value) => seen.GetOrAdd(name, n => Environment.GetEnvironmentVariable("K_" + n)) is { } s ? int.Parse(s) : value;
    static readonly System.Collections.Concurrent.ConcurrentDictionary<object, string> tags = new();
    public static void Tag(object n) { if (Environment.GetEnvironmentVariable("TAG") != null) tags[n] = string.Join("<", new System.Diagnostics.StackTrace().GetFrames().Select(f => f.GetMethod()).Where(m => m?.DeclaringType?.Namespace?.Contains("Analysis") == true).Select(m => { var t = m!.DeclaringType!; while (t.Name[0] == '<') t = t.DeclaringType!; return t.Name + "." + System.Text.RegularExpressions.Regex.Match(m.Name, "[A-Za-z]+").Value; }).Distinct().Take(3)).Replace("Adaptive", "").Replace("<", "-"); }
    public static void Dump(Kernel kernel, Segment segment, CodeShape shape, byte[] code, nint at)
    {
        if (Environment.GetEnvironmentVariable("DUMP") is not { } d) return;
        var name = $"{kernel.Name.Replace(' ', '_')}_{kernel.Segments.IndexOf(segment)}x{shape.Interleave}_{code.Length / 6}_{(segment.Nodes.Count > 0 && segment.Nodes[^1].Block?.Owner is { } o ? tags.GetValueOrDefault(o) : "")}";
        File.WriteAllBytes($"{d}/{name}.bin", code);
        lock (seen) File.AppendAllText($"{d}/map", $"{at:x} {code.Length:x} {name}\n");
    }
}
