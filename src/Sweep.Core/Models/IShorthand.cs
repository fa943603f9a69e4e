using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models;

/// <summary>A kind of model that is written in terms of its own, and expands to equations.</summary>
internal interface IShorthand
{
    string Kind { get; }

    /// <summary>The bounds that its entries must keep, known once its equations have been made.</summary>
    List<Constraint> Constraints { get; }

    IEnumerable<Definition> Definitions();

    List<Expr> Equations();

    /// <summary>A variable's start where the file gives none.</summary>
    Expr Start(int variable);

    /// <summary>Adds its own keys to a model's canonical form.</summary>
    void Write(Outline outline);
}
