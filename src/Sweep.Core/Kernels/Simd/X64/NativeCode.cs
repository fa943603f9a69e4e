using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Sweep.Kernels.Simd.X64;

/// <summary>A segment's instructions, in pages that are written first and only then made executable.</summary>
internal sealed unsafe partial class NativeCode : SafeHandle
{
    private const int Read = 1, Write = 2, Execute = 4, PrivateAndAnonymous = 0x22;

    // A system's policy may forbid it. The instruction is a return.
    private static readonly bool IsAllowed = OperatingSystem.IsLinux()
        && RuntimeInformation.ProcessArchitecture == Architecture.X64 && !new NativeCode([0xC3]).IsInvalid;

    private readonly nuint length;

    private NativeCode(ReadOnlySpan<byte> code)
        : base(-1, ownsHandle: true)
    {
        length = (nuint)code.Length;
        var pages = Map(0, length, Read | Write, PrivateAndAnonymous, -1, 0);
        if (pages == -1)
            return;
        code.CopyTo(new((void*)pages, code.Length));
        if (Protect(pages, length, Read | Execute) == 0)
            SetHandle(pages);
        else
            _ = Unmap(pages, length);
    }

    public override bool IsInvalid => handle == -1;

    /// <summary>Whether this machine can run what <see cref="SegmentAssembler"/> writes for vectors of this width.</summary>
    public static bool Supports(int bits) =>
        (bits == 256 ? Avx2.IsSupported && Fma.IsSupported : bits == 512 && Avx512DQ.IsSupported) && IsAllowed;

    public static CompiledSegment Compile(Kernel kernel, Segment segment, VectorIsa isa, int stride, int interleave)
    {
        var (bytes, homes) = SegmentAssembler.Assemble(kernel, segment, isa.Bytes, stride, interleave);
        var code = new NativeCode(bytes);
        if (code.IsInvalid)
            throw new InsufficientMemoryException("There is no memory for a kernel's code.");
        return new(code.Run, interleave * isa.Lanes, homes.ScratchBytes, TileLayout.Pin(homes.Numbers));
    }

    protected override bool ReleaseHandle() => Unmap(handle, length) == 0;

    private void Run(nint frame, nint scratch, nint tables, nint constants)
    {
        ((delegate* unmanaged<nint, nint, nint, nint, void>)handle)(frame, scratch, tables, constants);
        GC.KeepAlive(this);
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint start, nuint length, int protection, int flags, int file, long offset);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint start, nuint length, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint start, nuint length);
}
