namespace Sweep.Kernels.Simd.X64;

/// <summary>
/// The registers during one stretch. When the vectors' run out, the value that is needed furthest ahead goes to memory
/// (Belady 1966). The general ones remember the addresses that were last worked out.
/// </summary>
internal sealed class RegisterFile(Assembler code, Homes homes)
{
    // A value that memory holds too needs no store to leave, so it counts as being read this many times later.
    private const int CleanWorth = 3;

    /// <summary>Those that hold addresses. The others are <see cref="Homes"/>' own, or the fleeting rax and r11.</summary>
    public static readonly Gpr[] Pointers = [Gpr.R8, Gpr.R9, Gpr.R10, Gpr.Rbx, Gpr.R12, Gpr.R13, Gpr.R14, Gpr.R15];

    private readonly Issue?[] holders = new Issue?[code.IsEvex ? 32 : 16];
    private readonly Stack<Site> freeSpills = [];
    private readonly (Rm Source, Gpr From, int Scale)[] addresses = new (Rm, Gpr, int)[Pointers.Length];
    private int oldestAddress;
    private uint locked;

    /// <summary>Where in the schedule the stretch has come to.</summary>
    public int Now { get; private set; }

    /// <summary>Keeps the inputs of the next instruction in the registers that they have.</summary>
    public void Begin(Issue issue, int position)
    {
        (Now, locked) = (position, 0);
        for (var i = 0; i < issue.Inputs.Length; i++)
        {
            issue.Inputs[i].NextUse = issue.InputsNextUse[i];
            locked |= issue.Inputs[i].Register >= 0 ? 1U << issue.Inputs[i].Register : 0;
        }
    }

    /// <summary>Frees what the inputs no longer need.</summary>
    public void End(Issue issue)
    {
        foreach (var input in issue.Inputs)
        {
            if (input.NextUse == Issue.Never)
                Forget(input);
        }
        if (issue.NextUse == Issue.Never)
            Forget(issue);
    }

    /// <summary>When the value that would have to give up its register is next needed.</summary>
    public int Horizon => holders[Cheapest(locked)]?.NextUse ?? Issue.Never;

    public int Fetch(Issue value)
    {
        if (value.Register < 0)
        {
            var register = Take(locked);
            code.Load(register, Locate(value));
            Give(register, value);
        }
        return value.Register;
    }

    public Rm Locate(Issue value) => value.Register >= 0 ? value.Register : Address(value.Copy!, value.Vector);

    /// <summary>A register for a result, which may be that of an input: the caller has located them all.</summary>
    public int Define(Issue result)
    {
        foreach (var input in result.Inputs)
        {
            if (input is { NextUse: Issue.Never, Register: >= 0 })
                return Overwrite(input, result);
        }
        return Give(Take(0), result);
    }

    /// <summary>A register for a result that is none of its inputs'.</summary>
    public int DefineApart(Issue result) => Give(Take(locked), result);

    public int Overwrite(Issue input, Issue result)
    {
        var register = input.Register;
        Evict(register);
        return Give(register, result);
    }

    /// <summary>Whether no register is as cheap to take as this value's.</summary>
    public bool IsCheapest(Issue value) => value.Register == Cheapest(0);

    public Rm Address(Site site, int vector) => site.Index is not { } index ? site.Of(vector)
        : Rm.At(Pointer(index.Site!.Of(0), site.Pointer, site.Scale), site.Offset + vector * site.Step, site.Broadcast);

    /// <summary>A register with the address that lies at a place.</summary>
    public Gpr Pointer(Rm source) => Pointer(source, default, 0);

    private Gpr Pointer(Rm source, Gpr from, int scale)
    {
        for (var i = 0; i < addresses.Length; i++)
        {
            if (addresses[i].Source == source && addresses[i].From == from && addresses[i].Scale == scale)
                return Pointers[i];
        }
        var register = Pointers[oldestAddress];
        addresses[oldestAddress] = (source, from, scale);
        oldestAddress = (oldestAddress + 1) % Pointers.Length;
        if (scale == 0)
        {
            code.Integer(IntegerCode.Load, register, source);
            return register;
        }
        code.Multiply(register, source, scale);
        code.Integer(IntegerCode.Add, register, (int)from);
        return register;
    }

    private int Take(uint spared)
    {
        var register = Cheapest(spared);
        Evict(register);
        return register;
    }

    // A value that memory holds already costs no store, so it counts as further off.
    private int Cheapest(uint spared)
    {
        var (cheapest, furthest) = (0, -1L);
        for (var register = 0; register < holders.Length; register++)
        {
            if (holders[register] is not { } value)
                return register;
            var distance = (long)(value.NextUse - Now) * (value.Copy is null ? 1 : CleanWorth);
            if ((spared >> register & 1) == 0 && distance > furthest)
                (cheapest, furthest) = (register, distance);
        }
        return cheapest;
    }

    private int Give(int register, Issue value)
    {
        (holders[register], value.Register) = (value, register);
        locked |= 1U << register;
        return register;
    }

    private void Evict(int register)
    {
        if (holders[register] is not { } value)
            return;
        if (value.Copy is null && value.NextUse != Issue.Never)
        {
            (value.Copy, value.IsSpilled) = (freeSpills.Count > 0 ? freeSpills.Pop() : homes.Temporary(homes.VectorBytes), true);
            code.Store(value.Copy.Of(0), register);
        }
        (holders[register], value.Register) = (null, -1);
    }

    private void Forget(Issue value)
    {
        if (value.Register >= 0)
            Evict(value.Register);
        if (value.IsSpilled)
            freeSpills.Push(value.Copy!);
        value.IsSpilled = false;
    }
}
