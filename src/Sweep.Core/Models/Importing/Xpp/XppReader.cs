using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>Sorts the statements of an <c>.ode</c> file, and refuses the kinds that Sweep has no counterpart for.</summary>
internal sealed partial class XppReader(XppFile file)
{
    private const string Name = "[a-z_][a-z0-9_]*", Numeral = @"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?";

    // These change what the equations mean. The other options are of a run or of the display.
    private static readonly string[] MeaningfulOptions = ["meth", "t0", "fold", "tor_per", "delay"];

    private static readonly HashSet<string> Reserved =
        new(["t", "pi", "if", "then", "else", "not", "sum", "of", "delay", "shift"], StringComparer.OrdinalIgnoreCase);

    private readonly List<string> comments = [];
    private XppLine line = null!;
    private int markovRows;

    public static XppFile Read(ForeignFile source, Faults faults)
    {
        var lines = new XppLines(faults);
        var statements = lines.Read(source);
        var file = new XppFile { Arrays = lines.Arrays };
        var reader = new XppReader(file);
        var refused = faults.Errors.Select(error => error.Position).ToHashSet();
        foreach (var line in statements.Where(line => !refused.Contains(line.Position)))
        {
            try
            {
                reader.Read(line);
            }
            catch (Refusal refusal)
            {
                refused.Add(line.Position);
                faults.Add(line.Position, refusal.Message, refusal.Fix);
            }
        }

        reader.KeepCommentsAsNote();
        return file;
    }

    /// <summary>A text's leading number, which is all that XPP reads of a value, and whether it ends there.</summary>
    public static (double Value, bool Whole) Leading(string text) => LeadingNumber().Match(text) is { Success: true } match
        && double.Parse(match.Value, CultureInfo.InvariantCulture) is var value && double.IsFinite(value)
            ? (value, match.Length == text.Length) : (0, false);

    public static double Number(string name, string text) => Leading(text) is (var value, true) ? value
        : throw new Refusal($"{Suggestion.Quote(name)} is {Suggestion.Quote(text)}, but XPP reads only a number there.");

    private static Refusal Unsupported(string what) => new($"Sweep cannot import {what}.");

    private static string[] Items(string list) =>
        [.. Item().Matches(SpacedEquals().Replace(list, "=")).Select(match => match.Value)];

    private static (string Name, string Text) Assignment(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [not "" and var name, var value] ? (name, value)
            : throw new Refusal($"{Suggestion.Quote(text)} is not of the form name=formula.");

    // A name with no value is 0.
    private static IEnumerable<(string Name, string Text)> Values(string list) =>
        from item in Items(list)
        let pair = item.Contains('=') ? Assignment(item) : (Name: item, Text: "0")
        select (pair.Name, Syntax.Format(Number(pair.Name, pair.Text)));

    private void Read(XppLine next)
    {
        line = next;
        if (line.Text.StartsWith("#include", StringComparison.Ordinal))
            throw new Refusal("Sweep cannot import '#include'.", "Put that file's lines in its place.");
        if (line.Text[0] == '"')
            file.Notes.Add(line.Text[1..]);
        else if (line.Text[0] == '#')
            comments.Add(line.Text.TrimStart('#').Trim());
        else if (line.Text[0] == '{' && markovRows > 0)
            markovRows--;
        else
            ReadStatement();
    }

    private void ReadStatement()
    {
        // The comments at the head describe the model, and later ones what follows them.
        if (file.Symbols.Count == 0)
            KeepCommentsAsNote();
        if (Integral().IsMatch(line.Text))
            throw Unsupported("an integral equation ('int')");
        if (line.Text[0] == '@')
        {
            ReadOptions(line.Text[1..]);
        }
        else
        {
            var parts = line.Text.Split('#', 2, StringSplitOptions.TrimEntries);
            comments.AddRange(parts[1..]);
            if (Command().Match(parts[0]) is { Success: true } command)
                ReadCommand(command.Groups[1].Value, command.Groups[2].Value);
            else
                ReadDefinition(parts[0]);
        }

        KeepCommentsAsNote();
    }

    private void ReadOptions(string list)
    {
        foreach (var item in Item().Matches(list).Select(match => match.Value))
        {
            var parts = item.Split('=', 2);
            var meaningful = MeaningfulOptions.Any(name => item.StartsWith(name, StringComparison.OrdinalIgnoreCase));
            if (meaningful && parts is not [_, not ""])
                throw new Refusal($"XPP ignores the option {Suggestion.Quote(parts[0])}.", "Write name=value, with no spaces.");
            if (meaningful)
                file.Options.Add(new(parts[0], parts[1], line.Position));
        }

        file.Unused.Add(line);
    }

    // XPP knows a command by its first letter or two.
    private void ReadCommand(string word, string rest)
    {
        switch (word.ToLowerInvariant())
        {
            case ['p' or 'n', ..] lower:
                foreach (var (name, text) in Values(rest))
                    Declare(name, lower[0] == 'p' ? XppRole.Parameter : XppRole.Number, text);
                break;
            case ['i', ..]:
                foreach (var (name, text) in Values(rest))
                    file.Starts.Add(new(name, XppStartForm.Init, text, line.Position));
                break;
            case ['w', ..]:
                Array.ForEach(Items(rest), name => Declare(name, XppRole.Wiener, ""));
                break;
            case ['a', 'u', ..]:
                var (shown, formula) = Assignment(rest);
                file.Auxiliaries.Add(new(shown, XppRole.Aux, formula, line.Position) { Comment = TakeComments() });
                break;
            case ['g'] or ['g', not 'r', ..]:
                ReadGlobal(rest);
                break;
            case ['t', 'a', ..]:
                ReadTable(rest);
                break;
            case ['b', ..] or ['s', 'e', ..] or ['o', 'n', ..]:
                file.Unused.Add(line);
                break;
            case ['m', 'a', ..]:
                markovRows = (int)Math.Min(Leading(Items(rest).LastOrDefault("")).Value, int.MaxValue);
                throw Unsupported($"a Markov variable ('{word}')");
            case ['s', 'o', ..]:
                throw Unsupported($"a variable that an algebraic equation gives ('{word}')");
            case ['s', 'p', 'e', 'c', 'i', 'a', ..]:
                throw Unsupported($"a network sum or Gillespie's method ('{word}')");
            case ['v', 'o', ..]:
                throw Unsupported($"an integral equation ('{word}')");
            case ['e', 'x', ..]:
                throw Unsupported($"a call to compiled code ('{word}')");
            default:
                throw Unsupported($"the command {Suggestion.Quote(word)}");
        }
    }

    private void ReadGlobal(string text)
    {
        if (Global().Match(text) is not { Success: true, Groups: var parts })
            throw new Refusal("XPP cannot read this 'global'.", "Write it as in global 1 x-1 {x=0;y=y+1}.");
        var changes = parts[3].Value.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        file.Globals.Add(new(int.Parse(parts[1].Value, CultureInfo.InvariantCulture), parts[2].Value.Trim('{', '}', ' ', '\t'),
            [.. changes.Select(Assignment)], line.Position));
    }

    private void ReadTable(string text)
    {
        if (text.Split([' ', '\t'], 2, StringSplitOptions.TrimEntries) is not [var name, not "" and var source])
            throw new Refusal("A 'table' takes a name and a file.");
        if (source[0] is '%' or '@')
            throw new Refusal($"Sweep cannot import the table {Suggestion.Quote(name)}, which is not a file of values.");
        Declare(name, XppRole.Table, source.Trim('"'));
    }

    private void ReadDefinition(string text)
    {
        if (!text.Contains('='))
            throw new Refusal($"{Suggestion.Quote(text)} is neither a command nor a definition.");
        var (typed, formula) = Assignment(text);
        var left = string.Concat(typed.Where(letter => !char.IsWhiteSpace(letter)));
        if (left == "0")
            throw Unsupported("an algebraic equation ('0=')");
        if (Rate().Match(left) is { Success: true } rate)
        {
            Declare(rate.Groups["name"].Value, XppRole.Variable, formula);
        }
        else if (Applied().Match(left) is not { Success: true, Groups: [_, { Value: var name }, { Value: var inside }] })
        {
            Declare(left[0] == '!' ? left[1..] : left, left[0] == '!' ? XppRole.Derived : XppRole.Fixed, formula);
        }
        else if (inside == "0")
        {
            file.Starts.Add(new(name, line.Ranged ? XppStartForm.Array : XppStartForm.Single, formula, line.Position));
        }
        else if (inside is "t+1" or "T+1")
        {
            file.HasNextValues = true;
            Declare(name, XppRole.Variable, formula);
        }
        else
        {
            Declare(name, XppRole.Function, formula, inside.Split(','));
        }
    }

    private void Declare(string name, XppRole role, string text, params string[] arguments)
    {
        if (Array.Find([name, .. arguments], word => !ValidName().IsMatch(word)) is { } invalid)
            throw new Refusal($"{Suggestion.Quote(invalid)} is not a name.");
        if (arguments.Distinct(StringComparer.OrdinalIgnoreCase).Count() < arguments.Length)
            throw new Refusal($"Two arguments of '{name}' have one name.");
        if (Reserved.Contains(name) || XppFunctions.Has(name))
            throw new Refusal($"'{name}' is one of XPP's own words.", "Rename it.");
        if (file.Symbols.TryGetValue(name, out var other))
            throw new Refusal($"'{name}' is already declared, as '{other.Name}' on line {other.Position.Line}.", "Rename one.");
        file.Symbols[name] = new(name, role, text, line.Position)
        {
            Arguments = arguments,
            Comment = TakeComments(),
            Order = file.Symbols.Count,
        };
    }

    private string? TakeComments()
    {
        var text = string.Join(' ', comments).Trim();
        comments.Clear();
        return text == "" ? null : text;
    }

    private void KeepCommentsAsNote()
    {
        if (TakeComments() is { } note)
            file.Notes.Add(note);
    }

    [GeneratedRegex($"^{Name}$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ValidName();

    [GeneratedRegex($"^{Numeral}", RegexOptions.IgnoreCase)]
    private static partial Regex LeadingNumber();

    [GeneratedRegex(@"^([A-Za-z]+)\s+([^=\s].*)$")]
    private static partial Regex Command();

    [GeneratedRegex(@"^((?<name>.+)'|d(?<name>.+)/dt)$", RegexOptions.IgnoreCase)]
    private static partial Regex Rate();

    [GeneratedRegex(@"^([^(]+)\((.*)\)$")]
    private static partial Regex Applied();

    [GeneratedRegex(@"^([-+]?1|0)\s+(\{[^{}]*\}\s*|[^{}]+)\{([^{}]*=[^{}]*)\}$", RegexOptions.NonBacktracking)]
    private static partial Regex Global();

    [GeneratedRegex(@"\bint\s*[\[{]", RegexOptions.IgnoreCase)]
    private static partial Regex Integral();

    [GeneratedRegex(@"[^\s,]+")]
    private static partial Regex Item();

    [GeneratedRegex(@"\s*=\s*", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedEquals();
}
