namespace Sweep.Models.Importing.Xpp;

internal enum XppRole { Parameter, Number, Derived, Wiener, Variable, Fixed, Aux, Function, Table }

/// <summary>A name that a file declares. <paramref name="text"/> is its number, its formula or its table's file.</summary>
internal sealed class XppSymbol(string name, XppRole role, string text, SourcePosition position)
{
    public string Name => name;
    public XppRole Role => role;
    public string Text => text;
    public SourcePosition Position => position;
    public string[] Arguments { get; init; } = [];
    public string? Comment { get; init; }

    /// <summary>Its place among the file's declarations, which is the order in which XPP stores and computes them.</summary>
    public int Order { get; init; }

    public bool IsConstant => Role is XppRole.Parameter or XppRole.Number or XppRole.Derived;
}

/// <summary>The three ways to give a start: <c>init x=1</c>, <c>x(0)=1</c> and <c>x[1..9](0)=[j]</c>.</summary>
internal enum XppStartForm { Init, Single, Array }

internal sealed record XppStart(string Name, XppStartForm Form, string Text, SourcePosition Position);

/// <summary>An event. It fires when <paramref name="Condition"/> passes 0 in the direction of <paramref name="Sign"/>.</summary>
internal sealed record XppGlobal(int Sign, string Condition, List<(string Name, string Text)> Changes, SourcePosition Position);

internal sealed record XppOption(string Name, string Value, SourcePosition Position);

/// <summary>What an <c>.ode</c> file says, before its formulas are read. Names are in any letter case.</summary>
internal sealed class XppFile
{
    public OrderedDictionary<string, XppSymbol> Symbols { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>No formula can use these, so their names need be neither valid nor distinct.</summary>
    public List<XppSymbol> Auxiliaries { get; } = [];

    public List<XppStart> Starts { get; } = [];
    public List<XppGlobal> Globals { get; } = [];
    public List<XppOption> Options { get; } = [];
    public List<string> Notes { get; } = [];

    /// <summary>The lines that have no bearing on the orbit from a start, such as boundary conditions.</summary>
    public List<XppLine> Unused { get; } = [];

    public required HashSet<string> Arrays { get; init; }
    public bool HasNextValues { get; set; }

    /// <summary>XPP knows a method by its first letter, and the default is Runge-Kutta.</summary>
    public char Method => char.ToLowerInvariant(Option("meth")?.Value[0] ?? 'r');

    public bool IsMap => HasNextValues || Method == 'd';

    public IEnumerable<XppSymbol> this[XppRole role] => Symbols.Values.Where(symbol => symbol.Role == role);

    /// <summary>XPP knows an option by how its name begins, and the last one counts.</summary>
    public XppOption? Option(string name) => All(name).LastOrDefault();

    public IEnumerable<XppOption> All(string name) =>
        Options.Where(option => option.Name.StartsWith(name, StringComparison.OrdinalIgnoreCase));
}
