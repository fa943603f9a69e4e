using ILGPU.IR.Intrinsics;

namespace Sweep.Gpu.Lowering;

/// <summary>How an instruction is written in PTX, and in OpenCL C with its operands as {0}, {1} and {2}.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SpellingAttribute(string ptx, string openCL) : Attribute
{
    public string Ptx => ptx;
    public string OpenCL => openCL;
}

/// <summary>
/// The operations on values. ILGPU would reassociate sums, fold x - x and invert comparisons with NaN, and it
/// has no fused multiply-add, so each is a call that it cannot see into. The bodies are what the emulator runs.
/// </summary>
/// <remarks>The assembler never fuses PTX instructions that name their rounding, hence each <c>.rn</c>.</remarks>
internal static class Instructions
{
    [IntrinsicImplementation, Spelling("add.rn.f64", "{0} + {1}")]
    public static double Add(double a, double b) => a + b;

    [IntrinsicImplementation, Spelling("sub.rn.f64", "{0} - {1}")]
    public static double Subtract(double a, double b) => a - b;

    [IntrinsicImplementation, Spelling("mul.rn.f64", "{0} * {1}")]
    public static double Multiply(double a, double b) => a * b;

    [IntrinsicImplementation, Spelling("div.rn.f64", "{0} / {1}")]
    public static double Divide(double a, double b) => a / b;

    [IntrinsicImplementation, Spelling("neg.f64", "-{0}")]
    public static double Negate(double a) => -a;

    [IntrinsicImplementation, Spelling("fma.rn.f64", "fma({0}, {1}, {2})")]
    public static double MultiplyAdd(double a, double b, double c) => Math.FusedMultiplyAdd(a, b, c);

    [IntrinsicImplementation, Spelling("sqrt.rn.f64", "sqrt({0})")]
    public static double Sqrt(double a) => Math.Sqrt(a);

    [IntrinsicImplementation, Spelling("abs.f64", "fabs({0})")]
    public static double Abs(double a) => Math.Abs(a);

    [IntrinsicImplementation, Spelling("cvt.rmi.f64.f64", "floor({0})")]
    public static double Floor(double a) => Math.Floor(a);

    [IntrinsicImplementation, Spelling("cvt.rni.f64.f64", "rint({0})")]
    public static double Round(double a) => Math.Round(a);

    [IntrinsicImplementation, Spelling("setp.lt.f64", "{0} < {1}")]
    public static bool Less(double a, double b) => a < b;

    [IntrinsicImplementation, Spelling("setp.le.f64", "{0} <= {1}")]
    public static bool LessOrEqual(double a, double b) => a <= b;

    [IntrinsicImplementation, Spelling("setp.eq.f64", "{0} == {1}")]
    public static bool Equal(double a, double b) => a == b;

    [IntrinsicImplementation, Spelling("and.pred", "{0} && {1}")]
    public static bool And(bool a, bool b) => a & b;

    [IntrinsicImplementation, Spelling("or.pred", "{0} || {1}")]
    public static bool Or(bool a, bool b) => a | b;

    [IntrinsicImplementation, Spelling("not.pred", "!{0}")]
    public static bool Not(bool a) => !a;

    [IntrinsicImplementation, Spelling("selp.f64", "{2} ? {0} : {1}")]
    public static double Select(double then, double otherwise, bool condition) => condition ? then : otherwise;

    [IntrinsicImplementation, Spelling("mov.f64", "{0}")]
    public static double Copy(double a) => a;

    [IntrinsicImplementation, Spelling("mov.pred", "{0}")]
    public static bool CopyMask(bool a) => a;

    [IntrinsicImplementation, Spelling("add.s32", "{0} + {1}")]
    public static int AddUniform(int a, int b) => a + b;

    [IntrinsicImplementation, Spelling("sub.s32", "{0} - {1}")]
    public static int SubtractUniform(int a, int b) => a - b;

    [IntrinsicImplementation, Spelling("mul.lo.s32", "{0} * {1}")]
    public static int MultiplyUniform(int a, int b) => a * b;

    [IntrinsicImplementation, Spelling("cvt.rzi.s32.f64", "convert_int({0})")]
    public static int ToUniform(double a) => (int)a;

    [IntrinsicImplementation, Spelling("cvt.rn.f64.s32", "convert_double({0})")]
    public static double ToReal(int a) => a;

    [IntrinsicImplementation, Spelling("mov.b64", "as_long({0})")]
    public static long ToBits(double a) => BitConverter.DoubleToInt64Bits(a);

    [IntrinsicImplementation, Spelling("mov.b64", "as_double({0})")]
    public static double FromBits(long a) => BitConverter.Int64BitsToDouble(a);

    [IntrinsicImplementation, Spelling("add.u64", "as_long(as_ulong({0}) + as_ulong({1}))")]
    public static long WordAdd(long a, long b) => a + b;

    [IntrinsicImplementation, Spelling("xor.b64", "{0} ^ {1}")]
    public static long WordXor(long a, long b) => a ^ b;

    [IntrinsicImplementation, Spelling("and.b64", "{0} & {1}")]
    public static long WordAnd(long a, long b) => a & b;

    [IntrinsicImplementation, Spelling("or.b64", "{0} | {1}")]
    public static long WordOr(long a, long b) => a | b;

    [IntrinsicImplementation, Spelling("shl.b64", "as_long(as_ulong({0}) << {1})")]
    public static long ShiftLeft(long a, int count) => a << count;

    [IntrinsicImplementation, Spelling("shr.u64", "as_long(as_ulong({0}) >> {1})")]
    public static long ShiftRight(long a, int count) => a >>> count;

    [IntrinsicImplementation, Spelling("cvt.u32.u64", "as_int((uint)as_ulong({0}))")]
    public static int LowHalf(long a) => (int)a;

    [IntrinsicImplementation, Spelling("mul.wide.u32", "as_long((ulong)as_uint({0}) * as_uint({1}))")]
    public static long MultiplyLow(int a, int b) => (long)((ulong)(uint)a * (uint)b);
}
