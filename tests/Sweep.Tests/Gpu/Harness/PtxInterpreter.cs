using System.Globalization;
using System.Text.RegularExpressions;

namespace Sweep.Tests.Gpu.Harness;

/// <summary>
/// Runs the part of NVIDIA's PTX that the kernels use, a thread at a time. It refuses any other instruction, any call to a
/// function with no body, and any access outside the kernel's two buffers.
/// </summary>
internal sealed unsafe partial class PtxInterpreter
{
    private const int GroupSize = 64;

    // What a register holds until it is written: a NaN, and a wild index.
    private const long Poison = 0x7FF8_0000_7FFF_0000;

    private static readonly Dictionary<string, Func<long, long, long, long>> Operations = new()
    {
        ["add.rn.f64"] = (a, b, _) => Bits(Real(a) + Real(b)),
        ["sub.rn.f64"] = (a, b, _) => Bits(Real(a) - Real(b)),
        ["mul.rn.f64"] = (a, b, _) => Bits(Real(a) * Real(b)),
        ["div.rn.f64"] = (a, b, _) => Bits(Real(a) / Real(b)),
        ["fma.rn.f64"] = (a, b, c) => Bits(Math.FusedMultiplyAdd(Real(a), Real(b), Real(c))),
        ["sqrt.rn.f64"] = (a, _, _) => Bits(Math.Sqrt(Real(a))),
        ["neg.f64"] = (a, _, _) => a ^ long.MinValue,
        ["abs.f64"] = (a, _, _) => a & long.MaxValue,
        ["cvt.rmi.f64.f64"] = (a, _, _) => Bits(Math.Floor(Real(a))),
        ["cvt.rni.f64.f64"] = (a, _, _) => Bits(Math.Round(Real(a), MidpointRounding.ToEven)),
        ["cvt.rzi.s32.f64"] = (a, _, _) => (int)Real(a),
        ["cvt.rn.f64.s32"] = (a, _, _) => Bits((int)a),
        ["cvt.s32.s64"] = (a, _, _) => (int)a,
        ["setp.lt.f64"] = (a, b, _) => Real(a) < Real(b) ? 1 : 0,
        ["setp.le.f64"] = (a, b, _) => Real(a) <= Real(b) ? 1 : 0,
        ["setp.eq.f64"] = (a, b, _) => Real(a) == Real(b) ? 1 : 0,
        ["setp.ge.s32"] = (a, b, _) => (int)a >= (int)b ? 1 : 0,
        ["setp.le.s32"] = (a, b, _) => (int)a <= (int)b ? 1 : 0,
        ["and.pred"] = (a, b, _) => a & b,
        ["or.pred"] = (a, b, _) => a | b,
        ["not.pred"] = (a, _, _) => a ^ 1,
        ["selp.f64"] = (a, b, c) => c != 0 ? a : b,
        ["add.s32"] = (a, b, _) => (int)(a + b),
        ["sub.s32"] = (a, b, _) => (int)(a - b),
        ["mul.lo.s32"] = (a, b, _) => (int)(a * b),
        ["mad.lo.s32"] = (a, b, c) => (int)(a * b + c),
        ["and.b32"] = (a, b, _) => (int)(a & b),
        ["shl.b32"] = (a, b, _) => (int)a << (int)b,
        ["shl.b64"] = (a, b, _) => a << (int)b,
        ["shr.s64"] = (a, b, _) => a >> (int)b,
        ["mul.wide.u32"] = (a, b, _) => (long)(uint)a * (uint)b,
        ["add.u64"] = (a, b, _) => a + b,
        ["xor.b64"] = (a, b, _) => a ^ b,
        ["and.b64"] = (a, b, _) => a & b,
        ["or.b64"] = (a, b, _) => a | b,
        ["shr.u64"] = (a, b, _) => a >>> (int)b,
        ["cvt.u32.u64"] = (a, _, _) => (int)a,
    };

    private readonly Dictionary<string, string[]> sources = [];
    private readonly Dictionary<string, Function> functions = [];
    private readonly Function entry;
    private (long Start, long Bytes)[] buffers = [];

    public PtxInterpreter(string ptx)
    {
        foreach (Match match in Definition().Matches(ptx))
            sources[match.Groups[1].Value] = [match.Groups[2].Value, match.Groups[3].Value];
        entry = Parse("Kernel_Run");
    }

    private enum Kind { Compute, Move, LoadDouble, LoadInteger, Store, Jump, Call, Return }

    /// <summary>The names of the instructions that the kernel uses.</summary>
    public HashSet<string> Met { get; } = [];

    public void Launch(int threads, int turns, params (long Start, long Bytes)[] views)
    {
        buffers = views;
        for (var thread = 0; thread < (threads + GroupSize - 1) / GroupSize * GroupSize; thread++)
        {
            long[] registers = [.. entry.Initial];
            registers[entry.Places["%ntid.x"]] = GroupSize;
            (registers[entry.Places["%ctaid.x"]], registers[entry.Places["%tid.x"]]) = Math.DivRem(thread, GroupSize);
            long[] arguments = [threads, 0, views[0].Start, views[0].Bytes / 8, views[1].Start, views[1].Bytes / 4, turns];
            Run(entry, registers, arguments);
        }
    }

    private static double Real(long bits) => BitConverter.Int64BitsToDouble(bits);

    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(value);

    [GeneratedRegex(@"^\.visible \.(?:entry|func) (\w+)\(([^)]*)\)\s*\{(.*?)^\}",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Definition();

    private Function Parse(string name)
    {
        if (functions.TryGetValue(name, out var known))
            return known;
        var function = functions[name] = new();
        function.Parameters = function.Words(
            sources[name][0].Split(',').Select(parameter => parameter.Split(' ')[^1].Trim().Split('[')[0]));
        foreach (var statement in sources[name][1].Replace(":", ":;", StringComparison.Ordinal).Split(';'))
        {
            var words = statement.Split(" \t\r\n,(){}[]".ToCharArray(), StringSplitOptions.RemoveEmptyEntries);
            if (words is [[.. var label, ':']])
                function.Initial[function.Place(label)] = function.Code.Count;
            else if (words is [not ['.', ..], ..])
                function.Code.Add(Parse(function, words));
        }
        return function;
    }

    private Instruction Parse(Function function, string[] words)
    {
        if (words[0][0] == '@')
        {
            var guard = function.Place(words[0].TrimStart('@', '!'));
            return Parse(function, words[1..]) with { Guard = guard, Skip = words[0][1] == '!' ? 1 : 0 };
        }
        Met.Add(words[0]);
        if (words[0] is "call" or "call.uni")
            return new(Kind.Call, function.Words(words[2..])) { Target = Parse(words[1]) };
        var kind = words[0] switch
        {
            "ld.f64" => Kind.LoadDouble,
            "ld.b32" => Kind.LoadInteger,
            "st.f64" => Kind.Store,
            "bra" or "bra.uni" => Kind.Jump,
            "ret" => Kind.Return,
            var op when op.Split('.') is ["mov", _] or ["ld" or "st", "param", _] => Kind.Move,
            _ => Kind.Compute,
        };
        int[] operands = [.. words[1..].Concat(["0", "0"]).Select(function.Place)];
        return new(kind, operands) { Apply = kind == Kind.Compute ? Operations[words[0]] : null };
    }

    private void Run(Function function, long[] r, long[] arguments)
    {
        for (var i = 0; i < arguments.Length; i++)
            r[function.Parameters[i]] = arguments[i];
        for (var next = 0; ;)
        {
            var step = function.Code[next++];
            if (step.Guard >= 0 && r[step.Guard] == step.Skip)
                continue;
            var x = step.Operands;
            switch (step.Kind)
            {
                case Kind.Compute: r[x[0]] = step.Apply(r[x[1]], r[x[2]], r[x[3]]); break;
                case Kind.Move: r[x[0]] = r[x[1]]; break;
                case Kind.LoadDouble: r[x[0]] = *(long*)Checked(r[x[1]], buffers[0]); break;
                case Kind.LoadInteger: r[x[0]] = *(int*)Checked(r[x[1]], buffers[1]); break;
                case Kind.Store: *(long*)Checked(r[x[0]], buffers[0]) = r[x[1]]; break;
                case Kind.Jump: next = (int)r[x[0]]; break;
                case Kind.Call: Run(step.Target, [.. step.Target.Initial], Gather(r, x)); break;
                default: return;
            }
        }
    }

    private static long[] Gather(long[] registers, int[] places) => Array.ConvertAll(places, place => registers[place]);

    private static long Checked(long address, (long Start, long Bytes) buffer) =>
        (ulong)(address - buffer.Start) < (ulong)buffer.Bytes ? address
            : throw new InvalidOperationException("An access is out of bounds.");

    private sealed record Instruction(Kind Kind, int[] Operands)
    {
        public int Guard { get; init; } = -1;

        /// <summary>The value of the guard for which the instruction is passed over.</summary>
        public long Skip { get; init; }
        public Func<long, long, long, long> Apply { get; init; }
        public Function Target { get; init; }
    }

    /// <summary>Registers, constants, labels and the words of parameters each have a place in one array.</summary>
    private sealed class Function
    {
        public Dictionary<string, int> Places { get; } = [];
        public List<long> Initial { get; } = [];
        public List<Instruction> Code { get; } = [];
        public int[] Parameters { get; set; }

        // A view is two words, and no parameter is more.
        public int[] Words(IEnumerable<string> names) => [.. names.SelectMany(name => new[] { Place(name), Place(name + "+8") })];

        public int Place(string operand)
        {
            if (Places.TryAdd(operand, Initial.Count))
            {
                Initial.Add(operand is ['0', 'd', .. var hex] ? Convert.ToInt64(hex, 16)
                    : Int128.TryParse(operand, CultureInfo.InvariantCulture, out var whole) ? (long)whole : Poison);
            }
            return Places[operand];
        }
    }
}
