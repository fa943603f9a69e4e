using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>Translates an <c>.ode</c> file of XPP (Ermentrout 2002), with the meaning that the program gives it.</summary>
internal sealed partial class XppImporter
{
    private readonly ForeignFile source;
    private readonly XppFile file;
    private readonly Faults faults;
    private readonly XppNames names;
    private readonly XppFormulas formulas;
    private readonly ImportedModel model;
    private readonly HashSet<SourcePosition> refused = [];
    private readonly double startTime;

    // The parameters that an event sets. In Sweep each is a variable whose rate is 0.
    private readonly HashSet<XppSymbol> switched;

    private XppImporter(ForeignFile source, XppFile file, Faults faults)
    {
        (this.source, this.file, this.faults) = (source, file, faults);
        model = new(new(source.Path, 0, 0)) { About = string.Join('\n', file.Notes) };
        names = new(file);
        startTime = NumberOption("t0") ?? 0;
        formulas = new(file, names, startTime, Report);
        var targets = file.Globals.SelectMany(global => global.Changes).Select(change => change.Name)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        switched = [.. file[XppRole.Parameter].Where(parameter => targets.Contains(parameter.Name))];
    }

    public static ImportedModel? Import(ForeignFile source, Faults faults)
    {
        var before = faults.Count;
        var file = XppReader.Read(source, faults);
        if (faults.Count == before && !file[XppRole.Variable].Any())
            faults.Add(new(source.Path, 0, 0), "This file has no equation.", "Write one as in x'=-x.");
        return faults.Count == before ? new XppImporter(source, file, faults).Translate() : null;
    }

    private ImportedModel Translate()
    {
        var constants = file[XppRole.Parameter].Except(switched);
        Add(model.Parameters, constants.Select(symbol => Entry(symbol, Numeral(symbol))));
        AddDefinitions();
        AddEquations();
        AddEvents();
        AddStarts();
        var (zero, one) = (Compose.Number(0), Compose.Number(1));
        var wieners = file.IsMap ? file[XppRole.Wiener] : [];
        Add(model.Random, [.. wieners.Select(wiener => Entry(wiener, Compose.Call("normal", zero, one))), .. formulas.Draws]);
        model.Kind = file.IsMap ? ModelKind.Map
            : model.Diffusion.Count > 0 ? ModelKind.Sde
            : formulas.Delayed.Count > 0 ? ModelKind.Dde
            : ModelKind.Ode;
        if (model.Kind == ModelKind.Sde && formulas.Delayed.Count > 0)
            Report(model.Diffusion[0].Position, new("Sweep cannot import a model with both 'wiener' and 'delay'."));
        AddAngles();
        AddRemarks();
        return model;
    }

    private static Syntax Numeral(XppSymbol symbol) => Compose.Number(XppReader.Leading(symbol.Text).Value);

    private XppEntry Entry(XppSymbol symbol, Syntax value) => new(names[symbol], value, symbol.Position, symbol.Comment);

    private void Add(List<ImportedEntry> section, IEnumerable<XppEntry> entries) =>
        section.AddRange(XppArrays.Gather(entries, names.Index));

    // Once for a line, however many elements it stands for.
    private void Report(SourcePosition position, Refusal refusal)
    {
        if (refused.Add(position))
            faults.Add(position, refusal.Message, refusal.Fix);
        if (refusal.EndsExpression)
            faults.ThrowIfAny();
    }

    private void Try(SourcePosition position, Action translate)
    {
        try
        {
            translate();
        }
        catch (Refusal refusal)
        {
            Report(position, refusal);
        }
    }

    private void Warn(SourcePosition position, string cause)
    {
        if (!faults.Warnings.Exists(warning => warning.Position == position))
        {
            faults.Warnings.Add(new(position, cause));
            model.Remarks.Add(cause);
        }
    }

    private double? NumberOption(string name)
    {
        double? value = null;
        if (file.Option(name) is { } option)
            Try(option.Position, () => value = XppReader.Number(option.Name, option.Value));
        return value;
    }

    private void AddDefinitions()
    {
        var entries = new List<XppEntry>();
        foreach (var symbol in file.Symbols.Values)
        {
            Try(symbol.Position, () =>
            {
                if (symbol.Role == XppRole.Number)
                    entries.Add(Entry(symbol, Numeral(symbol)));
                else if (symbol.Role == XppRole.Table)
                    entries.AddRange(Table(symbol));
                else if (symbol.Role is XppRole.Derived or XppRole.Fixed or XppRole.Function)
                    entries.AddRange(Definition(symbol));
            });
        }

        foreach (var aux in file.Auxiliaries)
        {
            var formula = formulas.Of(aux);
            var repeatsAName = file.Symbols.ContainsKey(aux.Name)
                && aux.Name.Equals(aux.Text, StringComparison.OrdinalIgnoreCase);
            if (formulas.IsNoisy(formula))
                Warn(aux.Position, $"The aux '{aux.Name}' is left out, since white noise has no value at one time.");
            else if (!repeatsAName)
                entries.Add(new(names.Auxiliary(aux.Name), formula.Syntax, aux.Position, aux.Comment));
        }

        Add(model.Define, entries);
    }

    private XppEntry[] Definition(XppSymbol symbol)
    {
        var formula = formulas.Of(symbol);
        if (symbol.Role == XppRole.Function)
        {
            var key = Compose.Call($"{names[symbol]}", [.. symbol.Arguments.Select(name => Compose.Name(names.Argument(name)))]);
            return formulas.IsNoisy(formula) ? [] : [Entry(symbol, formula.Syntax) with { Key = key }];
        }

        if (formula.Uses.FirstOrDefault(used => used.Role == symbol.Role && used.Order > symbol.Order) is { } later)
        {
            throw new Refusal($"'{symbol.Name}' uses '{later.Name}' before line {later.Position.Line} defines it, "
                + "so XPP gives it an old value.", "Put them in order.");
        }

        var moves = formula.UsesTime || formula.Has(XppRole.Variable) || formula.Has(XppRole.Fixed) || formula.Has(XppRole.Wiener)
            || formula.HasDraws;
        if (symbol.Role == XppRole.Derived && moves)
            throw new Refusal($"The derived parameter '{symbol.Name}' must be made of parameters.", "Leave out the '!'.");
        return formulas.IsNoisy(formula) ? [] : [Entry(symbol, formula.Syntax)];
    }

    private XppEntry[] Table(XppSymbol symbol)
    {
        var (table, x) = (XppTable.Read(symbol, source, faults), Compose.Name("x"));
        var beyond = table.Beyond(x);
        var series = beyond is null ? $"{names[symbol]}" : names.Fresh($"{symbol.Name}_table");
        model.Series.Add(new(series, table.Series(), symbol.Position, symbol.Comment));
        return beyond is null ? []
            : [new(Compose.Call($"{names[symbol]}", x), Compose.Infix(Compose.Call(series, x), "+", beyond), symbol.Position,
                "the table's end slopes continue beyond it")];
    }

    private void AddEquations()
    {
        var (drifts, diffusions, driven) = (new List<XppEntry>(), new List<XppEntry>(), new Dictionary<string, XppSymbol>());
        foreach (var variable in file[XppRole.Variable])
        {
            Try(variable.Position, () =>
            {
                var rate = XppNoise.Split(formulas.Of(variable).Syntax);
                drifts.Add(Entry(variable, rate.Drift ?? Compose.Number(0)));
                if (rate.Factors.Count == 0)
                    return;
                if (rate.Factors.Keys.FirstOrDefault(wiener => !driven.TryAdd(wiener, variable)) is { } shared)
                {
                    throw new Refusal($"The 'wiener' {shared} drives both '{driven[shared].Name}' and '{variable.Name}', "
                        + "and in Sweep each variable has its own noise.");
                }

                // A method of higher order holds the noise fixed through its stages, which gives Stratonovich's integral.
                if (file.Method != 'e' && MayDependOn(rate.Diffusion, variable))
                {
                    throw new Refusal($"The factor of the 'wiener' in the rate of '{variable.Name}' depends on it, "
                        + "and only Euler's method solves that in Itô's sense, as Sweep does.",
                        "If that is meant, add @ meth=euler.");
                }

                diffusions.Add(new(names[variable], rate.Diffusion, variable.Position));
            });
        }

        Add(model.Equations, [.. drifts, .. switched.Select(parameter => Entry(parameter, Compose.Number(0)))]);
        Add(model.Diffusion, diffusions);
    }

    private bool MayDependOn(Syntax syntax, XppSymbol variable)
    {
        var spelled = syntax is Syntax.Call call ? call.Function : syntax is Syntax.Name or Syntax.Element ? $"{syntax}" : null;
        var symbol = spelled is null ? null : file.Symbols.Values.FirstOrDefault(symbol => $"{names[symbol]}" == spelled);
        return symbol == variable || (symbol is null && syntax is Syntax.Element)
            || (symbol?.Role is XppRole.Fixed or XppRole.Function && formulas.Of(symbol).Uses.Contains(variable))
            || XppArrays.Parts(syntax).Any(part => MayDependOn(part, variable));
    }

    private void AddAngles()
    {
        var period = XppAngles.Period(NumberOption("tor_per") ?? Math.Tau);
        var folds = new Dictionary<XppSymbol, SourcePosition>();
        foreach (var fold in file.All("fold"))
        {
            if (file.Symbols.GetValueOrDefault(fold.Value) is not { Role: XppRole.Variable } variable)
                Report(fold.Position, new($"'fold' names {Suggestion.Quote(fold.Value)}, which is not a variable."));
            else if (usedByEvents.Contains(variable))
                Report(fold.Position, new($"Sweep cannot import a 'fold' of '{variable.Name}', which a 'global' uses."));
            else
                folds[variable] = fold.Position;
        }

        Add(model.Angles, folds.Select(fold => new XppEntry(names[fold.Key], period, fold.Value)));
        var aperiodic = folds.Count > 0 && refused.Count == 0 ? XppAngles.Aperiodic(model) : [];
        foreach (var (variable, position) in folds.Where(fold => aperiodic.Contains(Glossary.Plain($"{names[fold.Key]}"))))
        {
            Report(position, new($"'fold' wraps '{variable.Name}' at {period}, but the equations do not have that period in it.",
                $"Write mod({variable.Name},{period}) in them."));
        }
    }

    private void AddRemarks()
    {
        model.Remarks.AddRange(names.Remarks);
        if (startTime != 0)
            model.Remarks.Add($"Time starts at 0, so XPP's t is {formulas.Of("t", model.Position).Syntax}.");
        if (switched.Count > 0)
            model.Remarks.Add($"An event sets these, so they are variables: {string.Join(", ", switched.Select(p => p.Name))}.");
        var unused = file.Unused.DistinctBy(line => line.Position).ToList();
        if (unused.Count == 0)
            return;
        model.Remarks.Add("Settings for XPP's runs and plots, which are not part of the model:");
        model.Remarks.AddRange(unused.Select(line => line.Text));
        var kinds = unused.Select(line => line.Text[0] == '@' ? "@" : line.Text.Split(' ', '\t')[0]).Distinct()
            .Select(Suggestion.Quote);
        faults.Warnings.Add(new(unused[0].Position,
            $"Settings for XPP's runs and plots ({string.Join(", ", kinds)}) are not part of the model.",
            "A study says what to run."));
    }
}
