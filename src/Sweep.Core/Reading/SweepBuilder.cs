using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Reading;

/// <summary>Gives each parameter and start of one model its value in a study.</summary>
internal sealed class SweepBuilder(Model model, Design design, IReadOnlyDictionary<string, Assignment> assigned, Inputs inputs,
    Faults faults)
{
    private readonly HashSet<string> parameters = [.. model.Parameters.Select(parameter => parameter.Name)];
    private readonly HashSet<string> axes = [.. design.Axes.Select(axis => axis.Name)];

    /// <summary>The names of the settings, each after those that it uses.</summary>
    public static List<string> Order(IReadOnlyDictionary<string, Expr> settings, Action<string, string> circle) =>
        Dependencies.Order(settings.Keys, name => Graph.Nodes(settings[name]).Select(node => node.Name), circle);

    public ModelSweep Build() => new() { Model = model, Design = design, Settings = Settings(), Initial = Starts() };

    private Scope Fixed(string what) => new(name =>
    {
        if (parameters.Contains(name) || axes.Contains(name))
            return Expr.Symbol(name);
        var value = model.Variables.Contains(name) ? Expr.Symbol(name) : model.Definitions.GetValueOrDefault(name);
        return !model.Faulty && value?.Contains(node =>
            node.IsLeaf() && (node.Op != Op.Symbol || !parameters.Contains(node.Name))) == true
                ? throw new Refusal($"'{name}' changes with the state or with time, so {what} cannot use it.",
                    "Use parameters only.")
                : value;
    }, parameters.Concat(axes).Concat(model.Definitions.Keys))
    {
        Glossary = model.Glossary,
        Fixed = leaf => !parameters.Contains(leaf.Name) || axes.Contains(leaf.Name) ? null
            : assigned.TryGetValue(leaf.Name, out var given) ? given.From.Number(new())
            : model.Parameters.First(parameter => parameter.Name == leaf.Name).Default,
    };

    private Dictionary<string, Expr> Settings()
    {
        var scope = Fixed("'set'");
        var settings = new Dictionary<string, Expr>();
        foreach (var (name, value, _, _, _) in model.Parameters.Where(parameter => !axes.Contains(parameter.Name)))
            settings[name] = Folded(assigned.GetValueOrDefault(name)?.From.Bind(scope, faults) ?? value);
        Order(settings, (name, circle) => faults.Add(assigned[name].From.Position,
            $"The value of '{name}' is circular: {circle}.", "A name in 'set' means its value in this study, not its default."));
        foreach (var (name, size) in model.Glossary.Sizes)
        {
            if (settings.GetValueOrDefault(name)?.Is(size) == true)
                continue;
            faults.Add(inputs.Position(name) ?? model.Position,
                $"'{name}' is part of an index or a range in '{model.Name}', so it takes one plain number for a whole study.",
                $"Set {name}: {Syntax.Format(size)}. To sweep where a sum begins, weigh its terms, as in (a >= k)*N[a].");
        }
        return settings;
    }

    // So that 10^-3 is the same number here as in a model's defaults and on an axis.
    private static Expr Folded(Expr value) => value.Contains(Graph.IsLeaf) ? value : PortableMath.Evaluate(value);

    private Start[] Starts()
    {
        var scope = LinkedStarts.Within(Fixed("a start"), model.Variables);
        var defaults = model.Faulty ? [.. model.Variables.Select(_ => Expr.One)] : model.Starts;
        var starts = model.Variables.Select((variable, i) => (LinkedStarts.Prefix + variable) switch
        {
            var name when parameters.Contains(name) => new Start(defaults[i]),
            var name when axes.Contains(name) => new(Expr.Symbol(name)),
            var name when assigned.TryGetValue(name, out var given) =>
                new(given.From.Bind(scope, faults) ?? Expr.One,
                    given.To is null ? null : given.To.Bind(scope, faults) ?? Expr.One, given.Scale),
            _ => new(defaults[i]),
        }).ToArray();

        foreach (var (leader, _) in model.Variables.Zip(starts).Where(pair => pair.Second.To is not null))
        {
            var link = LinkedStarts.Link(leader);
            foreach (var (follower, _) in model.Variables.Zip(starts)
                .Where(pair => Graph.Nodes(pair.Second.From, pair.Second.To ?? 0).Contains(link)))
            {
                faults.Add(Position(leader), $"The start of '{follower}' follows that of '{leader}', which is a range here.",
                    $"Give '{follower}' a start of its own under 'initial'.");
            }
        }
        var resolved = LinkedStarts.Resolve(model.Variables, Array.ConvertAll(starts, start => start.From), Position, faults);
        var links = model.Variables.Select(LinkedStarts.Link).Zip(resolved).ToDictionary();
        return [.. starts.Select((start, i) => start with
        {
            From = Folded(resolved[i]),
            To = start.To is null ? null : Folded(start.To.Substitute(links.GetValueOrDefault)),
        })];
    }

    private SourcePosition Position(string variable) => inputs.Position(LinkedStarts.Prefix + variable) ?? model.Position;
}
