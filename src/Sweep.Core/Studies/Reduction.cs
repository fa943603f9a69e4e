using Sweep.Expressions;

namespace Sweep.Studies;

/// <summary>All but <see cref="Final"/> are functions that a study can call, under these names in lower case.</summary>
internal enum ReductionKind { Mean, Sd, Least, Greatest, Ever, First, Count, Final }

/// <summary>One number that sums up a run's observation.</summary>
/// <param name="Kind">How it does.</param>
/// <param name="Of">An expression of parameters, time and the state; for a count, the index of the model's event.</param>
internal sealed record Reduction(ReductionKind Kind, Expr Of);
