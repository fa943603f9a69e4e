namespace Sweep;

/// <summary>A place in an input file. Lines and columns count from 1; 0 means that the place has none.</summary>
internal readonly record struct SourcePosition(string File, int Line, int Column)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}:{Column}" : File;
}

/// <summary>One fault in the user's input: where it is, its cause, and the likely fix.</summary>
internal sealed record InputError(SourcePosition Position, string Cause, string? Fix = null)
{
    public override string ToString() => Fix is null ? $"{Position}: {Cause}" : $"{Position}: {Cause} {Fix}";
}

/// <summary>A study, model, table or folder cannot be used. The message has a line for each fault.</summary>
public sealed class InputException : Exception
{
    internal InputException(params IReadOnlyList<InputError> errors)
        : base(string.Join(Environment.NewLine, errors)) => Errors = errors;

    internal IReadOnlyList<InputError> Errors { get; }
}
