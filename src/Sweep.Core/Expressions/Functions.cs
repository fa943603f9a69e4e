namespace Sweep.Expressions;

/// <summary>A built-in function. One that is <paramref name="Variadic"/> folds over any further arguments.</summary>
internal sealed record Function(string Name, Op Op, int Arity, bool Variadic = false);

internal static class Functions
{
    public static readonly IReadOnlyList<Function> All =
    [
        new("exp", Op.Exp, 1), new("log", Op.Log, 1), new("ln", Op.Log, 1), new("log10", Op.Log10, 1), new("sqrt", Op.Sqrt, 1),
        new("abs", Op.Abs, 1), new("min", Op.Min, 2, Variadic: true), new("max", Op.Max, 2, Variadic: true),
        new("pow", Op.Pow, 2), new("sin", Op.Sin, 1), new("cos", Op.Cos, 1), new("tan", Op.Tan, 1), new("tanh", Op.Tanh, 1),
        new("floor", Op.Floor, 1), new("mod", Op.Mod, 2), new("if", Op.If, 3),
    ];

    public static Function? Find(string name) =>
        All.FirstOrDefault(function => function.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
