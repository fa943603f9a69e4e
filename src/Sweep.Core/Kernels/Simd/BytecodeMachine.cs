using System.Numerics;
using System.Runtime.CompilerServices;
using Sweep.Kernels.Recording;
using static System.Numerics.Vector;

namespace Sweep.Kernels.Simd;

/// <summary>Runs <see cref="Bytecode"/> on a tile, with the bits that compiled code gives.</summary>
/// <param name="bytecode">The segment.</param>
/// <param name="stride">The doubles from one column of the frame to the next.</param>
internal sealed unsafe class BytecodeMachine(Bytecode bytecode, int stride)
{
    // Wider tiles would spread the cost of decoding further, but push a large model's cells out of the cache.
    private const int MostLanes = 16;

    // Adding 2^52 leaves a small whole number in a double's low bits.
    private const double TwoTo52 = 1L << 52;

    private readonly CellOperation[] code = bytecode.Code;
    private readonly double[] constants = [.. bytecode.Constants];
    private readonly int cells = bytecode.Cells;
    private readonly CompiledSegment?[] forms = new CompiledSegment?[MostLanes + 1];

    /// <summary>The form whose tile suits this many rows.</summary>
    public CompiledSegment For(int rows)
    {
        var width = (Math.Min(rows, MostLanes) + Vector<double>.Count - 1) / Vector<double>.Count;
        return forms[width] ??= Form(width);
    }

    private CompiledSegment Form(int width)
    {
        void Tile(nint frame, nint scratch, nint tables, nint _)
        {
            fixed (CellOperation* first = code)
            fixed (double* numbers = constants)
                Run(first, (Vector<double>*)scratch, width, new((double*)frame, stride, (double**)tables, numbers));
        }

        return new(Tile, width * Vector<double>.Count, (long)cells * width * sizeof(Vector<double>), default);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run(CellOperation* next, Vector<double>* memory, nint width, in Surroundings outside)
    {
        while (true)
        {
            var step = next++;
            var r = memory + step->Result * width;
            var a = memory + step->A * width;
            var b = memory + step->B * width;
            var c = memory + step->C * width;
            switch (step->Op)
            {
                case (int)Opcode.Add:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] + b[v];
                    break;
                case (int)Opcode.Subtract:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] - b[v];
                    break;
                case (int)Opcode.Multiply:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] * b[v];
                    break;
                case (int)Opcode.Divide:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] / b[v];
                    break;
                case (int)Opcode.Negate:
                    for (var v = 0; v < width; v++)
                        r[v] = -a[v];
                    break;
                case (int)Opcode.MultiplyAdd:
                    for (var v = 0; v < width; v++)
                        r[v] = FusedMultiplyAdd(a[v], b[v], c[v]);
                    break;
                case (int)Opcode.MultiplySubtract:
                    for (var v = 0; v < width; v++)
                        r[v] = FusedMultiplyAdd(a[v], b[v], -c[v]);
                    break;
                case (int)Opcode.NegatedMultiplyAdd:
                    for (var v = 0; v < width; v++)
                        r[v] = FusedMultiplyAdd(-a[v], b[v], c[v]);
                    break;
                case (int)Opcode.Sqrt:
                    for (var v = 0; v < width; v++)
                        r[v] = SquareRoot(a[v]);
                    break;
                case (int)Opcode.Abs:
                    for (var v = 0; v < width; v++)
                        r[v] = Abs(a[v]);
                    break;
                case (int)Opcode.Min:
                    for (var v = 0; v < width; v++)
                        r[v] = ConditionalSelect(LessThan(a[v], b[v]), a[v], b[v]);
                    break;
                case (int)Opcode.Max:
                    for (var v = 0; v < width; v++)
                        r[v] = ConditionalSelect(GreaterThan(a[v], b[v]), a[v], b[v]);
                    break;
                case (int)Opcode.Floor:
                    for (var v = 0; v < width; v++)
                        r[v] = Floor(a[v]);
                    break;
                case (int)Opcode.Round:
                    for (var v = 0; v < width; v++)
                        r[v] = Round(a[v]);
                    break;
                case (int)Opcode.ScaleB:
                    for (var v = 0; v < width; v++)
                        r[v] = Scaled(a[v], b[v]);
                    break;
                case (int)Opcode.Exponent:
                    for (var v = 0; v < width; v++)
                        r[v] = ExponentOf(a[v]);
                    break;
                case (int)Opcode.Less:
                    for (var v = 0; v < width; v++)
                        r[v] = LessThan<double>(a[v], b[v]);
                    break;
                case (int)Opcode.LessOrEqual:
                    for (var v = 0; v < width; v++)
                        r[v] = LessThanOrEqual<double>(a[v], b[v]);
                    break;
                case (int)Opcode.Equal:
                    for (var v = 0; v < width; v++)
                        r[v] = Vector.Equals<double>(a[v], b[v]);
                    break;
                case (int)Opcode.And or (int)Opcode.WordAnd:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] & b[v];
                    break;
                case (int)Opcode.Or or (int)Opcode.WordOr:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] | b[v];
                    break;
                case (int)Opcode.Not:
                    for (var v = 0; v < width; v++)
                        r[v] = ~a[v];
                    break;
                case (int)Opcode.Select:
                    for (var v = 0; v < width; v++)
                        r[v] = ConditionalSelect(a[v], b[v], c[v]);
                    break;
                case (int)Opcode.WordAdd:
                    for (var v = 0; v < width; v++)
                        r[v] = AsVectorDouble(AsVectorInt64(a[v]) + AsVectorInt64(b[v]));
                    break;
                case (int)Opcode.WordXor:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] ^ b[v];
                    break;
                case (int)Opcode.MultiplyLow:
                    var low = Create((long)uint.MaxValue);
                    for (var v = 0; v < width; v++)
                        r[v] = AsVectorDouble((AsVectorInt64(a[v]) & low) * (AsVectorInt64(b[v]) & low));
                    break;
                case (int)Opcode.ShiftLeft:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] << *(int*)b;
                    break;
                case (int)Opcode.ShiftRight:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v] >>> *(int*)b;
                    break;
                case (int)Opcode.Read:
                    for (var v = 0; v < width; v++)
                        r[v] = a[v];
                    break;
                case (int)Opcode.LoadScratch:
                    for (var v = 0; v < width; v++)
                        r[v] = b[*(nint*)a * width + v];
                    break;
                case (int)Opcode.StoreScratch:
                    r += *(nint*)a * width;
                    for (var v = 0; v < width; v++)
                        r[v] = ConditionalSelect(c[v], b[v], r[v]);
                    break;
                case (int)MachineOp.AddIntegers:
                    *(nint*)r = *(nint*)a + *(nint*)b;
                    break;
                case (int)MachineOp.SubtractIntegers:
                    *(nint*)r = *(nint*)a - *(nint*)b;
                    break;
                case (int)MachineOp.MultiplyIntegers:
                    *(nint*)r = *(nint*)a * *(nint*)b;
                    break;
                case (int)MachineOp.LookupInteger:
                    *(nint*)r = (nint)outside.Constants[*(nint*)a];
                    break;
                case (int)Opcode.If or (int)Opcode.While:
                    var any = a[0];
                    for (var v = 1; v < width; v++)
                        any |= a[v];
                    if (AsVectorInt64(any) == Vector<long>.Zero == (step->Op == (int)Opcode.If))
                        next = step + step->Result;
                    break;
                case (int)Opcode.For:
                    if (++*(nint*)a < *(nint*)b)
                        next = step + step->Result;
                    break;
                case (int)MachineOp.JumpIfBelow:
                    if (*(nint*)a < *(nint*)b)
                        next = step + step->Result;
                    break;
                case (int)MachineOp.Stop:
                    return;
                default:
                    ByLanes(step, (double*)memory, (int)width * Vector<double>.Count, outside);
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ByLanes(CellOperation* step, double* memory, int lanes, in Surroundings outside)
    {
        var r = memory + (long)step->Result * lanes;
        var a = memory + (long)step->A * lanes;
        var b = memory + (long)step->B * lanes;
        var guard = (long*)memory + (long)step->C * lanes;
        switch (step->Op)
        {
            case (int)Opcode.Constant:
                new Span<double>(r, lanes).Fill(outside.Constants[step->A]);
                break;
            case (int)Opcode.Lookup:
                new Span<double>(r, lanes).Fill(outside.Constants[*(nint*)a]);
                break;
            case (int)Opcode.Gather:
                for (var lane = 0; lane < lanes; lane++)
                    r[lane] = outside.Constants[(int)a[lane]];
                break;
            case (int)Opcode.ToReal:
                new Span<double>(r, lanes).Fill(*(nint*)a);
                break;
            case (int)Opcode.ToUniform:
                *(nint*)r = (int)BitConverter.DoubleToInt64Bits(*a + 1.5 * TwoTo52);
                break;
            case (int)MachineOp.SetInteger:
                *(nint*)r = step->A;
                break;
            case (int)MachineOp.FromFrame:
                Unsafe.CopyBlockUnaligned(r, outside.Frame + (long)step->A * outside.Stride, (uint)lanes * sizeof(double));
                break;
            case (int)MachineOp.ToFrame:
                Unsafe.CopyBlockUnaligned(outside.Frame + (long)step->Result * outside.Stride, a, (uint)lanes * sizeof(double));
                break;
            case (int)Opcode.Address:
                for (var lane = 0; lane < lanes; lane++)
                    ((double**)r)[lane] = outside.Tables[lane] + (long)a[lane];
                break;
            case (int)Opcode.LoadTable:
                for (var lane = 0; lane < lanes; lane++)
                    r[lane] = ((double**)a)[lane][step->B];
                break;
            case (int)Opcode.StoreTable:
                for (var lane = 0; lane < lanes; lane++)
                {
                    if (guard[lane] != 0)
                        ((double**)a)[lane][step->Result] = b[lane];
                }
                break;
            default:
                throw new InvalidOperationException($"{(Opcode)step->Op} cannot be part of a segment.");
        }
    }

    // With twice the bias added to the power, half of it and the rest of it are each a factor's exponent field.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Scaled(Vector<double> x, Vector<double> power)
    {
        var biased = AsVectorInt64(power + Create(TwoTo52 + 2046));
        var first = biased >>> 1 << 52;
        return x * AsVectorDouble(first) * AsVectorDouble((biased << 52) - first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> ExponentOf(Vector<double> x) =>
        (AsVectorDouble(AsVectorInt64(Abs(x)) >>> 52) | Create(TwoTo52)) - Create(TwoTo52 + 1023);

    /// <summary>The memory outside the cells.</summary>
    private readonly struct Surroundings(double* frame, int stride, double** tables, double* constants)
    {
        public double* Frame => frame;
        public int Stride => stride;
        public double** Tables => tables;
        public double* Constants => constants;
    }
}
