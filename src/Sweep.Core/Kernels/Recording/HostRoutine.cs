namespace Sweep.Kernels.Recording;

/// <summary>
/// A kernel's function of one or two numbers, carried out on the host an operation at a time. So it is written once, and has
/// the same bits in both places. It may have no control flow, and is recorded when first called.
/// </summary>
internal sealed class HostRoutine(Func<Real, Real, Real> function)
{
    private readonly Lazy<HostStep[]> steps = new(() => Record(function));

    public double Run(double a, double b)
    {
        var plan = steps.Value;
        Span<double> values = stackalloc double[plan.Length];
        for (var i = 0; i < plan.Length; i++)
        {
            var step = plan[i];
            values[i] = step.Op switch
            {
                Opcode.Constant => step.Value,
                Opcode.Read => step.A == 0 ? a : b,
                _ => Folding.Apply(step.Op, values[step.A], values[step.B], values[step.C]),
            };
        }
        return values[^1];
    }

    private static HostStep[] Record(Func<Real, Real, Real> function)
    {
        var (plan, places) = (new List<HostStep>(), new Dictionary<Node, int>());
        Recorder.Record(() =>
        {
            Real a = Control.Input().Value, b = Control.Input().Value;
            int Place(Node node)
            {
                if (places.TryGetValue(node, out var place))
                    return place;
                var x = Array.ConvertAll(node.Operands, Place);
                plan.Add(x is [] ? new(node.Op, node == a.Node ? 0 : 1, 0, 0, node.Value)
                    : new(node.Op, x[0], x[Math.Min(1, x.Length - 1)], x[^1], 0));
                return places[node] = plan.Count - 1;
            }
            Place(function(a, b).Node);
        });
        return [.. plan];
    }

    private readonly record struct HostStep(Opcode Op, int A, int B, int C, double Value);
}
