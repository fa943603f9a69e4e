using Sweep.Expressions;

namespace Sweep.Studies;

internal enum StatisticKind { Mean, StandardError, Quantile }

/// <summary>One number that sums up a point's replicates, over those in which an expression has a value.</summary>
/// <param name="Kind">How it does.</param>
/// <param name="Of">An expression of parameters, axes and the symbols of <see cref="ModelSweep.RunFacts"/>.</param>
/// <param name="Level">A quantile's probability.</param>
internal sealed record Statistic(StatisticKind Kind, Expr Of, double Level = 0);
