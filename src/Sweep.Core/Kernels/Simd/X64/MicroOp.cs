namespace Sweep.Kernels.Simd.X64;

internal enum MicroKind
{
    /// <summary>A value that is read where it lies. It needs no instruction of its own.</summary>
    Memory,

    // These give a vector.
    /// <summary>A value that must leave its site before that is overwritten.</summary>
    Load,
    Unary,
    Binary,
    Fused,
    /// <summary>A mask, then what its lanes take, then what the others do.</summary>
    Select,
    /// <summary>The same through a mask register, with the two sides of a comparison in place of the mask.</summary>
    CompareAndSelect,

    ToReal,
    /// <summary>The address of a site, in every lane.</summary>
    Pointer,
    /// <summary>Two adjacent doubles from the address of every other lane. The addresses lie at the site.</summary>
    LoadPairs,
    /// <summary>Leaves the stretch if a comparison holds in any lane.</summary>
    CompareAndExit,

    // These give none.
    Exit,
    Store,
    StorePairs,
    /// <summary>One double to the address of each lane.</summary>
    StoreLanes,
    /// <summary>Only makes others wait.</summary>
    Barrier,

    // These leave an integer at their site.
    Arithmetic,
    FirstLane,
    LookupInteger,
}

/// <summary>Where a value lies in memory.</summary>
/// <param name="Pointer">The register that the offset is from.</param>
/// <param name="Offset">Of the first vector.</param>
/// <param name="Step">The bytes from one interleaved vector to the next, or 0 if they share one.</param>
/// <param name="Broadcast">Whether one double stands for all the lanes.</param>
/// <param name="Index">An integer that moves it.</param>
/// <param name="Scale">The bytes by which each unit of that does.</param>
internal sealed record Site(Gpr Pointer, long Offset, int Step = 0, bool Broadcast = false, MicroOp? Index = null, int Scale = 0)
{
    /// <summary>For a site with no index.</summary>
    public Rm Of(int vector) => Rm.At(Pointer, Offset + vector * Step, Broadcast);
}

/// <summary>An integer, as a constant plus what another operation has left at its site.</summary>
internal sealed record Whole(MicroOp? Variable, long Offset);

/// <summary>About one instruction, which is issued once for each interleaved vector unless they share it.</summary>
internal sealed class MicroOp(MicroKind kind, params MicroOp[] inputs)
{
    public MicroKind Kind { get; set; } = kind;
    public MicroOp[] Inputs => inputs;
    public VectorCode Code { get; init; }
    public int Immediate { get; init; } = -1;
    public Site? Site { get; init; }

    /// <summary>Whether it is the same for every vector, and so is issued for the first alone.</summary>
    public bool IsShared { get; set; }

    /// <summary>Whether a store's site keeps the value until the stretch ends.</summary>
    public bool Lasts { get; init; }

    /// <summary>The first lane of an access to pairs, or the way of a shift as its instruction numbers it.</summary>
    public int Variant { get; init; }
    public IntegerCode IntegerCode { get; init; }
    public Whole? Left { get; init; }
    public Whole? Right { get; init; }

    /// <summary>What it needs besides its inputs, such as an index.</summary>
    public List<MicroOp> Needs { get; } = [];

    /// <summary>What it must follow if that is issued at all, such as the readers of what it overwrites.</summary>
    public List<MicroOp> Follows { get; } = [];

    /// <summary>For a value in memory, the operations on it so far, and the store that has since taken its site.</summary>
    public List<MicroOp>? Users { get; set; }
    public MicroOp? Overwriter { get; set; }

    /// <summary>Its place in the <see cref="Scheduler"/>'s graph.</summary>
    public Vertex? Vertex { get; set; }

    public bool GivesVector => Kind < MicroKind.Exit;
    public bool IsExit => Kind is MicroKind.Exit or MicroKind.CompareAndExit;

    /// <summary>Round figures for recent cores, in cycles.</summary>
    public int Latency => Kind switch
    {
        MicroKind.Fused => 4,
        MicroKind.Select => 1,
        MicroKind.CompareAndSelect => 4,
        MicroKind.Unary or MicroKind.Binary => Code switch
        {
            VectorCode.Divide => 14,
            VectorCode.Sqrt => 20,
            VectorCode.Add or VectorCode.Subtract or VectorCode.Multiply or VectorCode.MultiplyLow or VectorCode.Round
                or VectorCode.Scale => 4,
            VectorCode.Min or VectorCode.Max or VectorCode.Compare => 2,
            _ => 1,
        },
        MicroKind.ToReal or MicroKind.LoadPairs => 8,
        _ => 0,
    };
}
