using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models;

internal sealed partial class ModelBuilder
{
    // In the order of the enum.
    private static readonly (string Name, string[] Arguments)[] Distributions =
    [
        ("normal", ["mean", "sd"]), ("uniform", ["from", "to"]), ("lognormal", ["mu", "sigma"]), ("poisson", ["mean"]),
        ("binomial", ["n", "p"]),
    ];

    private readonly OrderedDictionary<string, Draw?> draws = [];
    private readonly List<Definition> drawn = [];
    private Outline drawTexts = [], diffusionTexts = [];
    private Expr?[] diffusion = [];

    /// <summary>A map's draws, each a call of its distribution. Give them before the definitions.</summary>
    public void AddDraws(IReadOnlyList<NamedFormula> entries, SourcePosition position)
    {
        if (entries.Count > 0 && kind is not (ModelKind.Map or null))
        {
            faults.Add(position, "Only a map has 'random' draws, one at each step.",
                "For noise in continuous time, set kind: sde and give 'diffusion'.");
        }
        drawTexts = Texts(entries);
        foreach (var entry in Declare(entries, "definition", "draws", ModelLimits.Variables))
        {
            draws[entry.Name] = null;
            drawn.Add(new(entry.Name, entry.Position, entry.Locals.IsEmpty ? entry.Formula?.Syntax.Mentions() ?? [] : [],
                () => (draws[entry.Name] = BindDraw(entry))?.Symbol));
        }
    }

    /// <summary>An sde's diffusion. A variable that it leaves out has none.</summary>
    public void SetDiffusion(IReadOnlyList<NamedFormula> entries, SourcePosition position)
    {
        if (entries.Count > 0 && kind is not (ModelKind.Sde or null))
        {
            faults.Add(position, "Only an sde has a 'diffusion'.",
                kind == ModelKind.Map ? "A map takes its noise from 'random'." : "Set kind: sde.");
        }
        else if (entries.Count == 0 && kind == ModelKind.Sde)
        {
            faults.Add(position, "An sde needs a 'diffusion'.", $"Give one, as in diffusion: {{{variables[0]}: 0.1}}.");
        }
        (diffusion, diffusionTexts) = State(entries, Names.Dynamic);
    }

    private static string Usage((string Name, string[] Arguments) of) => $"{of.Name}({string.Join(", ", of.Arguments)})";

    private Noise? BuildNoise() => kind != ModelKind.Sde && draws.Count == 0 ? null
        : new([.. draws.Values.OfType<Draw>()], equations, Array.ConvertAll(diffusion, factor => factor ?? Expr.Zero));

    private Draw? BindDraw(NamedFormula entry)
    {
        if (entry.Formula is not { } formula || failed.Contains(formula))
            return null;
        var draw = formula.With(Names.Dynamic, faults, binder =>
        {
            var call = formula.Syntax as Syntax.Call;
            var index = Array.FindIndex(Distributions, known => Values.SameWord(known.Name, call?.Function ?? ""));
            if (call is null || index < 0)
            {
                throw new Refusal($"The draw '{entry.Typed}' must be a distribution and nothing more.",
                    $"Write one of {string.Join(", ", Distributions.Select(Usage))}.");
            }
            if (call.Arguments.Count != Distributions[index].Arguments.Length)
                throw new Refusal($"'{call.Function}' has the wrong arguments.", $"Write {Usage(Distributions[index])}.");

            binder.Locals = entry.Locals;
            return new Draw(Draw.SymbolOf(entry.Name), (Distribution)index, [.. call.Arguments.Select(binder.Bind)]);
        }, out _);
        if (draw is null)
            failed.Add(formula);
        else
            Constrain(draw, entry.Typed, formula.Position);
        return draw;
    }

    // An argument that parameters alone decide is checked before the run. Any other that is out of range leaves no value.
    private void Constrain(Draw draw, string name, SourcePosition position)
    {
        Parameter Limits(int argument) =>
            new($"the {Distributions[(int)draw.Distribution].Arguments[argument]} of '{name}'", 0, new Bound(0, Open: false));

        (int Argument, Parameter Limits)[] rules = draw.Distribution switch
        {
            Distribution.Normal or Distribution.Lognormal => [(1, Limits(1))],
            Distribution.Poisson => [(0, Limits(0))],
            Distribution.Binomial => [(0, Limits(0) with { Whole = true }), (1, Limits(1) with { Upper = new(1, Open: false) })],
            _ => [],
        };
        foreach (var (argument, limits) in rules.Where(rule => !Names.Moves(draw.Arguments[rule.Argument])))
            constraints.Add(new(draw.Arguments[argument], limits, position));
    }
}
