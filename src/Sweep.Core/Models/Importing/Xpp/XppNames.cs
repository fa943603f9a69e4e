using System.Globalization;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>Gives each name one spelling, and makes <c>u3</c> an element where the file has an array <c>u</c>.</summary>
internal sealed class XppNames
{
    private readonly ImportedNames names;
    private readonly XppFile file;
    private readonly Dictionary<string, string> arrays = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Syntax> spellings = new(StringComparer.OrdinalIgnoreCase);

    public XppNames(XppFile file)
    {
        this.file = file;
        var arguments = file[XppRole.Function].SelectMany(function => function.Arguments).Where(name => !IsTime(name));
        var indexed = file.Arrays.Where(array => !file.Symbols.ContainsKey(array)).ToList();
        names = new([.. file.Symbols.Keys, .. arguments, .. indexed]);
        foreach (var array in indexed.Where(array => names[array] == array))
            arrays[array] = array;
        foreach (var symbol in file.Symbols.Values)
            spellings[symbol.Name] = symbol.Role is XppRole.Function or XppRole.Table ? Plain(symbol.Name) : Spell(symbol.Name);
        (Index, Counter) = (names.Fresh("j"), names.Fresh("i"));
    }

    /// <summary>The index of a key.</summary>
    public string Index { get; }

    /// <summary>The index of a sum.</summary>
    public string Counter { get; }

    public IEnumerable<string> Remarks => names.Remarks;

    public Syntax this[XppSymbol symbol] => spellings[symbol.Name];

    public static bool IsTime(string name) => name is "t" or "T";

    public string Argument(string name) => IsTime(name) ? "t" : names[name];
    public string Fresh(string wanted) => names.Fresh(wanted);

    /// <summary>The name of an <c>aux</c>, which may repeat another or have any characters.</summary>
    public Syntax Auxiliary(string name)
    {
        var repeats = file.Symbols.ContainsKey(name) || spellings.ContainsKey(name);
        var spelled = !repeats && Spell(name) is Syntax.Element element ? element
            : Compose.Name(names.Fresh(repeats ? name + "_aux" : name.TrimEnd('.', ')')));
        spellings.TryAdd(name, spelled);
        return spelled;
    }

    private Syntax Plain(string name) => Compose.Name(names[name]);

    private Syntax Spell(string name)
    {
        for (var cut = name.Length - 1; cut > 0 && char.IsAsciiDigit(name[cut]); cut--)
        {
            if (arrays.TryGetValue(name[..cut], out var array) && (name[cut] != '0' || cut == name.Length - 1)
                && int.TryParse(name[cut..], CultureInfo.InvariantCulture, out var index))
                return new Syntax.Element(0, array, [Compose.Number(index)]);
        }

        return Plain(name);
    }
}
