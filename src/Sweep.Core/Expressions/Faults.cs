using System.Runtime.CompilerServices;

namespace Sweep.Expressions;

/// <summary>Gathers the errors of a study and its files, so that the user sees them all at once.</summary>
internal sealed class Faults
{
    private const int MostErrors = 100;
    private const int MostCharacters = 1_000_000;

    private readonly List<InputError> errors = [];
    private long characters;

    /// <summary>How many were reported, repeats included. A step has failed if this grew while it ran.</summary>
    public int Count { get; private set; }
    public IReadOnlyList<InputError> Errors => errors;

    /// <summary>The terms that expressions have been written out to, which a <see cref="Binder"/> limits.</summary>
    public StrongBox<int> Terms { get; } = new();

    /// <summary>What is allowed, but may not be what was meant.</summary>
    public List<InputError> Warnings { get; } = [];

    public void Add(SourcePosition position, string cause, string? fix = null) => Add(new InputError(position, cause, fix));

    public void Add(InputError error)
    {
        Count++;
        if (!errors.Contains(error))
            errors.Add(error);
        if (errors.Count == MostErrors)
            throw new InputException([.. Sorted(), new(error.Position with { Line = 0 }, $"Stopped after {MostErrors} errors.")]);
    }

    /// <summary>
    /// Counts an expression towards the limit on all of a study's, which bounds the time and memory of reading.
    /// </summary>
    public void Meter(string expression, SourcePosition position)
    {
        if ((characters += expression.Length - expression.AsSpan().Count(' ')) > MostCharacters)
        {
            throw new InputException([.. Sorted(),
                new(position, $"The expressions up to here exceed {MostCharacters} characters in all.")]);
        }
    }

    public void AddRange(IEnumerable<InputError> others)
    {
        foreach (var error in others)
            Add(error);
    }

    public void ThrowIfAny()
    {
        if (errors.Count > 0)
            throw new InputException(Sorted());
    }

    private List<InputError> Sorted() =>
    [
        .. errors.GroupBy(error => error.Position.File)
            .SelectMany(file => file.OrderBy(error => error.Position.Line).ThenBy(error => error.Position.Column)),
    ];
}
