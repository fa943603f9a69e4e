namespace Sweep.Expressions;

/// <summary>Why part of an expression cannot be used. Whoever catches it knows the file, and reports it.</summary>
internal sealed class Refusal(string cause, string? fix = null, int offset = 0) : Exception(cause)
{
    public string? Fix => fix;

    /// <summary>Where a syntax error lies in the expression's text.</summary>
    public int Offset => offset;

    /// <summary>Whether the cause is a name that this model lacks, and another might have.</summary>
    public bool Missing { get; init; }

    /// <summary>Whether the rest of the expression is not worth binding.</summary>
    public bool EndsExpression { get; init; }
}
