namespace Sweep.Kernels.Simd.X64;

/// <summary>Writes the instructions of a schedule, choosing for each the form that needs the fewest copies and loads.</summary>
internal sealed class IssueEmitter(Assembler code, Homes homes, JumpTarget? exit)
{
    private const int Reuse = 2;

    private readonly RegisterFile registers = new(code, homes);
    private List<Issue> schedule = [];

    public void Emit(List<Issue> issues)
    {
        schedule = issues;
        for (var position = issues.Count - 1; position >= 0; position--)
            NoteUses(issues[position], position);
        for (var position = 0; position < issues.Count; position++)
        {
            registers.Begin(issues[position], position);
            Emit(issues[position]);
            registers.End(issues[position]);
        }
    }

    private static void NoteUses(Issue issue, int position)
    {
        var inputs = issue.Op.Inputs;
        (issue.Inputs, issue.InputsNextUse) = (new Issue[inputs.Length], new int[inputs.Length]);
        for (var i = 0; i < inputs.Length; i++)
        {
            var input = issue.Inputs[i] = inputs[i].Vertex!.For(issue.Vector);
            issue.InputsNextUse[i] = input.NextUse;
            if (inputs[i].Kind == MicroKind.Memory)
                input.Copy = inputs[i].Site;
        }
        foreach (var input in issue.Inputs)
            input.NextUse = position;
    }

    private void Emit(Issue issue)
    {
        var op = issue.Op;
        foreach (var input in issue.Inputs)
        {
            if (input.Register < 0 && IsWorthFetching(input))
                registers.Fetch(input);
        }
        switch (op.Kind)
        {
            case MicroKind.Load:
                code.Load(registers.Define(issue), registers.Address(op.Site!, issue.Vector));
                break;
            case MicroKind.Unary when op.Code == VectorCode.Shift:
                var shifted = registers.Fetch(issue.Inputs[0]);
                code.Vector(op.Code, op.Variant, registers.Define(issue), shifted, op.Immediate);
                break;
            case MicroKind.Unary:
                var operand = Source(issue.Inputs[0]);
                code.Vector(op.Code, registers.Define(issue), 0, operand, op.Immediate);
                break;
            case MicroKind.Binary or MicroKind.CompareAndExit:
                Binary(issue);
                break;
            case MicroKind.Select when !code.IsEvex:
                var (mask, otherwise) = (registers.Fetch(issue.Inputs[0]), registers.Fetch(issue.Inputs[2]));
                var then = Source(issue.Inputs[1]);
                code.Vector(VectorCode.Blend, registers.Define(issue), otherwise, then, mask << 4);
                break;
            case MicroKind.CompareAndSelect:
                CompareAndSelect(issue);
                break;
            case MicroKind.Fused or MicroKind.Select:
                Destructive(issue);
                break;
            case MicroKind.Exit:
                code.TestLanes(registers.Fetch(issue.Inputs[0]));
                code.Jump(JumpIf.NotZero, exit!);
                break;
            case MicroKind.Store:
                Store(issue, issue.Inputs[0]);
                break;
            case MicroKind.LoadPairs or MicroKind.StorePairs or MicroKind.StoreLanes:
                ByLanes(issue);
                break;
            case not MicroKind.Barrier:
                WithIntegers(issue);
                break;
        }
    }

    // An operand in memory costs no instruction, so a register pays only if it is read a few more times before it is lost.
    private bool IsWorthFetching(Issue value)
    {
        var next = value.NextUse;
        for (var uses = CanBeOperand(value) ? 1 : Reuse; uses < Reuse && next != Issue.Never; uses++)
            next = schedule[next].InputsNextUse[Array.IndexOf(schedule[next].Inputs, value)];
        return next != Issue.Never && next < registers.Horizon;
    }

    private bool CanBeOperand(Issue value) => value.Register >= 0 || code.IsEvex || !value.Copy!.Broadcast;

    private Rm Source(Issue value) => CanBeOperand(value) ? registers.Locate(value) : registers.Fetch(value);

    // Of two values, whether the first is the better to leave in memory.
    private bool StaysInMemory(Issue a, Issue b) =>
        a.Register < 0 && CanBeOperand(a) && (b.Register >= 0 || !CanBeOperand(b) || a.NextUse > b.NextUse);

    private void CompareAndSelect(Issue issue)
    {
        var left = registers.Fetch(issue.Inputs[0]);
        code.Vector(VectorCode.Compare, Assembler.MaskRegister, left, Source(issue.Inputs[1]), issue.Op.Immediate);
        var otherwise = registers.Fetch(issue.Inputs[3]);
        var then = Source(issue.Inputs[2]);
        code.Vector(VectorCode.BlendByMask, registers.Define(issue), otherwise, then);
    }

    private void Binary(Issue issue)
    {
        var (op, a, b) = (issue.Op, issue.Inputs[0], issue.Inputs[1]);
        var commutes = op.Code is VectorCode.Add or VectorCode.Multiply or VectorCode.And or VectorCode.Or or VectorCode.Xor
            or VectorCode.AddWords or VectorCode.MultiplyLow;
        if (commutes && StaysInMemory(a, b))
            (a, b) = (b, a);
        var (first, last) = (registers.Fetch(a), Source(b));
        var toMask = code.IsEvex && op.Code == VectorCode.Compare;
        code.Vector(op.Code, toMask ? Assembler.MaskRegister : registers.Define(issue), first, last, op.Immediate);
        if (op.IsExit)
        {
            if (toMask)
                code.TestMaskRegister();
            else
                code.TestLanes(issue.Register);
            code.Jump(JumpIf.NotZero, exit!);
        }
        else if (toMask)
        {
            code.Vector(VectorCode.FromMask, registers.Define(issue), 0, Assembler.MaskRegister);
        }
    }

    // The result replaces any one of three inputs, and either of the others may be in memory.
    private void Destructive(Issue issue)
    {
        var inputs = issue.Inputs;
        var replaced = Replaced(inputs);
        var (middle, last) = ((replaced + 1) % 3, (replaced + 2) % 3);
        if (StaysInMemory(inputs[middle], inputs[last]))
            (middle, last) = (last, middle);
        var first = registers.Fetch(inputs[middle]);
        if (!CanBeOperand(inputs[last]))
            registers.Fetch(inputs[last]);
        var (old, lastRegister) = (inputs[replaced], inputs[last].Register);
        if (old.Register >= 0 && (old.NextUse == Issue.Never || registers.IsCheapest(old)))
            registers.Overwrite(old, issue);
        else
            code.Load(registers.DefineApart(issue), registers.Locate(old));
        var operand = lastRegister >= 0 ? lastRegister : registers.Locate(inputs[last]);
        if (issue.Op.Kind == MicroKind.Select)
            code.Vector(VectorCode.Ternary, issue.Register, first, operand, SelectTable(replaced, middle));
        else
            code.Vector(issue.Op.Code + (replaced == 2 ? 0x20 : last == 2 ? 0x10 : 0), issue.Register, first, operand);
    }

    // Best is one that is not needed again, and next one that would have to be loaded in any case.
    private int Replaced(Issue[] inputs)
    {
        var (best, bestScore) = (0, -1L);
        for (var i = 0; i < inputs.Length; i++)
        {
            var input = inputs[i];
            var rank = input.Register >= 0 ? (input.NextUse == Issue.Never ? 3 : 0) : CanBeOperand(input) ? 1 : 2;
            var score = ((long)rank << 32) + input.NextUse;
            if (score > bestScore)
                (best, bestScore) = (i, score);
        }
        return best;
    }

    // The truth table of a selection, given which of its inputs are the instruction's first and second operands.
    private static int SelectTable(int first, int second)
    {
        int Column(int input) => input == first ? 0xF0 : input == second ? 0xCC : 0xAA;
        return (Column(0) & Column(1)) | (~Column(0) & Column(2));
    }

    private void Store(Issue store, Issue value)
    {
        var register = registers.Fetch(value);
        var site = store.Op.Site!;
        code.Store(registers.Address(site, store.Vector), register);
        if (store.Op.Lasts && value.Copy is null)
            value.Copy = site with { Offset = site.Offset + store.Vector * site.Step, Step = 0 };
    }

    private void ByLanes(Issue issue)
    {
        var op = issue.Op;
        var addresses = op.Site!.Of(issue.Vector);
        Rm Field(int lane) => Rm.At(registers.Pointer(addresses with { Offset = addresses.Offset + 8 * lane }), op.Immediate);
        var loads = op.Kind == MicroKind.LoadPairs;
        var register = loads ? registers.Define(issue) : registers.Fetch(issue.Inputs[0]);
        if (op.Kind == MicroKind.StoreLanes)
        {
            var values = homes.Temporary(homes.VectorBytes);
            code.Store(values.Of(0), register);
            for (var lane = 0; lane < homes.Lanes; lane++)
            {
                code.Integer(IntegerCode.Load, Gpr.Rax, Rm.At(values.Pointer, values.Offset + 8 * lane));
                code.Integer(IntegerCode.Store, Gpr.Rax, Field(lane));
            }
            return;
        }
        code.Short(loads ? VectorCode.Load : VectorCode.Store, register, 0, Field(op.Variant));
        for (var pair = 1; pair < homes.Lanes / 2; pair++)
            code.Vector(loads ? VectorCode.Insert : VectorCode.Extract, register, loads ? register : 0,
                Field(2 * pair + op.Variant), pair);
    }

    private void WithIntegers(Issue issue)
    {
        var op = issue.Op;
        switch (op.Kind)
        {
            case MicroKind.ToReal:
                var real = registers.Define(issue);
                Load(Gpr.Rax, op.Left!);
                // The conversion keeps the register's upper half, and would wait for it.
                code.Vector(VectorCode.Xor, real, real, real);
                code.Short(VectorCode.FromInteger, real, real, (int)Gpr.Rax);
                code.Vector(VectorCode.Broadcast, real, 0, real);
                return;
            case MicroKind.Pointer:
                var cell = homes.Temporary(8).Of(0);
                code.Integer(IntegerCode.LoadAddress, Gpr.Rax, op.Site!.Of(0));
                code.Integer(IntegerCode.Store, Gpr.Rax, cell);
                code.Load(registers.Define(issue), cell with { Broadcast = true });
                return;
            case MicroKind.FirstLane:
                code.Store(op.Site!.Of(0), registers.Fetch(issue.Inputs[0]));
                code.Integer(IntegerCode.LoadSigned32, Gpr.Rax, op.Site.Of(0));
                break;
            case MicroKind.LookupInteger:
                var constant = new Site(Homes.Constants, 8 * op.Left!.Offset, Index: op.Left.Variable, Scale: 8);
                code.Short(VectorCode.ToInteger, (int)Gpr.Rax, 0, registers.Address(constant, 0));
                break;
            default:
                Load(Gpr.Rax, op.Left!);
                Load(Gpr.R11, op.Right!);
                code.Integer(op.IntegerCode, Gpr.Rax, (int)Gpr.R11);
                break;
        }
        code.Integer(IntegerCode.Store, Gpr.Rax, op.Site!.Of(0));
    }

    private void Load(Gpr register, Whole whole)
    {
        if (whole.Variable is null)
        {
            code.Set((int)register, whole.Offset);
            return;
        }
        code.Integer(IntegerCode.Load, register, whole.Variable.Site!.Of(0));
        if (whole.Offset != 0)
            code.Add((int)register, whole.Offset);
    }
}
