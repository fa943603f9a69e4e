using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>Translates starts and histories. Both are 0 by default, and <c>init</c> gives only the start.</summary>
internal sealed partial class XppImporter
{
    private void AddStarts()
    {
        var given = file.Starts.ToLookup(start => file.Symbols.GetValueOrDefault(start.Name));
        foreach (var stray in given.Where(starts => starts.Key?.Role != XppRole.Variable).SelectMany(starts => starts))
            Report(stray.Position, new($"{Suggestion.Quote(stray.Name)} is given a start, but is not a variable."));
        var (starts, histories) = (new List<XppEntry>(), new List<XppEntry>());
        foreach (var variable in file[XppRole.Variable])
        {
            var zero = new XppEntry(names[variable], Compose.Number(0), variable.Position);

            // XPP applies the starts of arrays after all others.
            var start = given[variable].OrderBy(start => start.Form == XppStartForm.Array).LastOrDefault();
            var past = given[variable].LastOrDefault(start => start.Form == XppStartForm.Single);
            starts.Add(Given(zero, start, last => Start(variable, last)));
            if (formulas.Delayed.Contains(variable))
                histories.Add(Given(zero, past, Unchanging));
        }

        Add(model.Initial,
            [.. starts, .. switched.Select(symbol => new XppEntry(names[symbol], Numeral(symbol), symbol.Position))]);
        Add(model.History, histories);
    }

    private XppEntry Given(XppEntry entry, XppStart? start, Func<XppStart, Syntax> translate)
    {
        if (start is not null)
            Try(start.Position, () => entry = new(entry.Key, translate(start), start.Position));
        return entry;
    }

    private Syntax Unchanging(XppStart start)
    {
        var formula = formulas.Of(start.Text, start.Position);
        return formula.HasDraws || formula.Has(XppRole.Wiener) || formula.Has(XppRole.Fixed) || formula.Has(XppRole.Variable)
            ? throw new Refusal("Sweep can import a start or a history only if it is made of parameters and time.")
                : formula.Syntax;
    }

    private Syntax Start(XppSymbol variable, XppStart start)
    {
        var (value, whole) = XppReader.Leading(start.Text);
        if (whole)
            return Compose.Number(value);
        if (start.Form == XppStartForm.Array)
            return Unchanging(start);
        var cause = $"XPP starts '{variable.Name}' at {Syntax.Format(value)}, since it takes the formula "
            + $"{Suggestion.Quote(start.Text)} only as the history.";
        if (!formulas.Delayed.Contains(variable))
            throw new Refusal(cause, $"Give a number, or write global 0 t {{{variable.Name}=...}}.");
        Warn(start.Position, cause);
        return Compose.Number(value);
    }
}
