using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Studies.Designs;
using Sweep.Studies.Tables;

namespace Sweep.Reading;

/// <summary>Refuses a design that takes a parameter, a start or a delay out of its bounds.</summary>
internal static class BoundsCheck
{
    /// <summary>Gives the parameters' values at each point that was checked, in the model's order.</summary>
    public static List<double[]> Run(ModelSweep sweep, Inputs inputs, Faults faults)
    {
        var (model, axes, before) = (sweep.Model, sweep.Design.Axes, faults.Count);
        var constraints = new List<Constraint>();
        foreach (var constraint in Constraints(sweep, inputs))
        {
            // An axis's ends do not tell whether the values between them are whole.
            if (constraint is { Value.Op: Op.Symbol, Limits.Whole: false }
                && axes.FirstOrDefault(axis => axis.Name == constraint.Value.Name) is { } axis)
                CheckAxis(axis, constraint.Limits, sweep, inputs, faults);
            else if (!model.Faulty || (inputs.Position(constraint.Value.Name) is not null && IsConstant(constraint.Value)))
                constraints.Add(constraint);
        }
        if (faults.Count > before)
            return [];

        var symbols = model.Parameters.Select(parameter => Expr.Symbol(parameter.Name)).ToList();
        var tape = new Tape([.. constraints.Select(constraint => constraint.Value), .. symbols],
            SweepBuilder.Order(sweep.Settings, (_, _) => { }).ConvertAll(name => (Expr.Symbol(name), sweep.Settings[name])));
        int[] axisSlots = [.. axes.Select(axis => tape.Slot(Expr.Symbol(axis.Name)))],
            slots = [.. constraints.Select(c => tape.Slot(c.Value))];
        int[] parameterSlots = [.. symbols.Select(tape.Slot)];
        var (points, finite, broken) = (new List<double[]>(), new bool[slots.Length], new bool[slots.Length]);
        var probes = Probes.Of((ProductDesign)sweep.Design);
        foreach (var point in probes)
        {
            for (var i = 0; i < point.Length; i++)
                tape.Set(axisSlots[i], point[i]);
            tape.Run();
            points.Add(Array.ConvertAll(parameterSlots, slot => tape.Values[slot]));
            for (var i = 0; i < slots.Length; i++)
            {
                // A value that is undefined at some points gives those a status. One that always is, is a mistake.
                var value = tape.Values[slots[i]];
                finite[i] |= double.IsFinite(value);
                if (!broken[i] && (double.IsFinite(value) ? !constraints[i].Limits.Allows(value)
                    : !finite[i] && point == probes[^1]))
                {
                    broken[i] = true;
                    var varies = (sweep.Settings.GetValueOrDefault(constraints[i].Value.Name) ?? constraints[i].Value)
                        .Contains(Graph.IsLeaf);
                    var place = varies ? Probes.Describe(axes.Select((axis, k) => (axis.Name, point[k]))) : "";
                    Report(constraints[i].Position, constraints[i].Limits, $"is {Probes.Short(value)}{place}", model, faults,
                        isDrawn: varies && axes.Any(axis => axis.Distribution is not null));
                }
            }
            // What follows from a parameter that is out of bounds is no new fault.
            if (faults.Count > before)
                return [];
        }
        return model.Faulty ? [] : points;

        bool IsConstant(Expr parameter) => sweep.Settings.GetValueOrDefault(parameter.Name)?.IsConstant == true;
    }

    private static IEnumerable<Constraint> Constraints(ModelSweep sweep, Inputs inputs)
    {
        var model = sweep.Model;
        foreach (var parameter in model.Parameters)
        {
            yield return new(Expr.Symbol(parameter.Name), parameter with { Name = $"'{parameter.Name}'" },
                inputs.Position(parameter.Name) ?? model.Position);
        }
        foreach (var (variable, start) in model.Variables.Zip(sweep.Initial))
        {
            Bound? lower = start.Scale == Scale.Log ? new(0, Open: true) : model.Nonnegative ? new(0, Open: false) : null;
            var (limits, position) = (new Parameter($"the start of '{variable}'", 0, lower),
                inputs.Position(LinkedStarts.Prefix + variable) ?? Blame(start.From));
            yield return new(start.From, limits, position);
            if (start.To is not null)
                yield return new(start.To, limits, position);
        }
        foreach (var delay in model.Delays)
        {
            yield return new(delay, new($"the delay '{delay.Print(model.Definitions, 60)}'", 0, new Bound(0, Open: false)),
                Blame(delay));
        }
        foreach (var constraint in model.Constraints.Where(constraint => !constraint.Value.Contains(Moves)))
            yield return constraint;

        bool Moves(Expr node) => node.IsLeaf() && (node.Op != Op.Symbol || model.Variables.Contains(node.Name));
        SourcePosition Blame(Expr value) =>
            inputs.Position(Graph.Nodes(value).Find(node => inputs.Position(node.Name) is not null)?.Name ?? "")
                ?? model.Position;
    }

    private static void CheckAxis(Axis axis, Parameter limits, ModelSweep sweep, Inputs inputs, Faults faults)
    {
        var low = !limits.Allows(Probes.Inside(axis, least: true));
        if (!low && limits.Allows(Probes.Inside(axis, least: false)))
            return;
        var table = ((ProductDesign)sweep.Design).Factors.OfType<TableFactor>()
            .FirstOrDefault(_ => axis.Source == AxisSource.Table);
        Report(table?.Extreme(axis.Name, low) ?? inputs.Position(axis.Name)!.Value, limits,
            $"reaches {Syntax.Format(low ? axis.Least : axis.Greatest)}", sweep.Model, faults,
                isDrawn: axis.Distribution is not null);
    }

    private static void Report(SourcePosition position, Parameter limits, string finding, Model model, Faults faults,
        bool isDrawn) =>
        faults.Add(position, $"Out of bounds: {limits.Name} {finding}.",
            $"In the model '{model.Name}' it must be {limits.Rule}."
            + (isDrawn ? " Cut a distribution's tails with 'from' and 'to', however rarely they would be drawn." : ""));
}
