using System.Collections;
using System.Text.RegularExpressions;

namespace Sweep.Tests.Gpu.Harness;

/// <summary>
/// The most values that a thread of some PTX holds at once, predicates aside. At a call, what the caller keeps is added to
/// the callee's peak. The assembler reorders and recomputes, so this is a guide to its registers and not their count.
/// </summary>
internal sealed partial class PtxLiveness
{
    private readonly Dictionary<string, string> bodies = [];
    private readonly Dictionary<string, int> peaks = [];

    private PtxLiveness(string ptx)
    {
        foreach (Match match in Definition().Matches(ptx))
            bodies[match.Groups[1].Value] = match.Groups[2].Value;
    }

    public static int Peak(string ptx) => new PtxLiveness(ptx).PeakOf("Kernel_Run");

    [GeneratedRegex(@"^\.visible \.(?:entry|func) (\w+)\([^)]*\)\s*\{(.*?)^\}", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Definition();

    [GeneratedRegex(@"^%(r|rd|fd)\d+$")]
    private static partial Regex Register();

    private int PeakOf(string function)
    {
        if (peaks.TryGetValue(function, out var peak))
            return peak;
        var (code, labels, registers) = Parse(bodies[function]);
        var atLabel = labels.Values.Distinct().ToDictionary(place => place, _ => new BitArray(registers));
        for (var changed = true; changed;)
        {
            changed = false;
            var (live, count) = (new BitArray(registers), 0);
            for (var i = code.Count - 1; i >= 0; i--)
            {
                var step = code[i];
                if (step.Op is "ret" or "bra" or "bra.uni")
                {
                    if (!step.IsGuarded)
                        live.SetAll(false);
                    if (step.Op != "ret")
                        live.Or(atLabel[labels[step.Target]]);
                    count = live.Cast<bool>().Count(bit => bit);
                }
                peak = Math.Max(peak, count + (step.Op is "call" or "call.uni" ? PeakOf(step.Target) : 0));
                if (step.Result >= 0 && !step.IsGuarded && live[step.Result])
                    (live[step.Result], count) = (false, count - 1);
                foreach (var operand in step.Operands.Where(operand => !live[operand]))
                    (live[operand], count) = (true, count + 1);
                if (atLabel.TryGetValue(i, out var known) && new BitArray(known).Xor(live).HasAnySet())
                    (atLabel[i], changed) = (new(live), true);
            }
        }
        return peaks[function] = peak;
    }

    private static (List<Statement> Code, Dictionary<string, int> Labels, int Registers) Parse(string body)
    {
        List<Statement> code = [];
        Dictionary<string, int> labels = [], registers = [];
        int Number(string word) =>
            !Register().IsMatch(word) ? -1 : registers.TryAdd(word, registers.Count) ? registers.Count - 1 : registers[word];

        foreach (var statement in body.Replace(":", ":;", StringComparison.Ordinal).Split(';'))
        {
            var words = statement.Split(" \t\r\n,(){}[]+".ToCharArray(), StringSplitOptions.RemoveEmptyEntries);
            if (words is [[.. var label, ':']])
                labels[label] = code.Count;
            if (words is [] or [['.', ..], ..] or [[.., ':']])
                continue;
            var guarded = words[0][0] == '@';
            words = guarded ? words[1..] : words;
            var (first, stores) = (words.ElementAtOrDefault(1) ?? "", words[0].StartsWith("st.", StringComparison.Ordinal));
            int[] operands = [.. words.Skip(stores ? 1 : 2).Select(Number).Where(number => number >= 0)];
            code.Add(new(words[0], guarded, first, stores ? -1 : Number(first), operands));
        }
        return (code, labels, registers.Count);
    }

    private sealed record Statement(string Op, bool IsGuarded, string Target, int Result, int[] Operands);
}
