using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Reading;

/// <summary>Says where the stability analysis cannot serve a model of some size.</summary>
internal static class SizeCheck
{
    public static InputError Warning(SourcePosition position, string cause) =>
        new(position, $"{cause} So only the long run is made.");

    /// <summary>The key of <c>stability</c> to point at, the cause and the fix; or null if all can be served.</summary>
    public static (string Key, string Cause, string Fix)? Objection(IEnumerable<Model> models, StabilityOptions options)
    {
        const string LongRun = "'longrun' gives the state that an orbit comes to rest at.";
        foreach (var model in models.Where(ModelLimits.IsLarge))
        {
            string Takes(string what, int most) =>
                $"{what} takes up to {most} variables, and '{model.Name}' has {model.Variables.Count}.";
            if (model.Kind == ModelKind.Dde)
                return ("equilibria", Takes("The stability analysis of a dde", ModelLimits.DenseVariables), LongRun);
            if (model.Variables.Count > ModelLimits.Eigenvalues)
                return ("equilibria", Takes("The stability analysis", ModelLimits.Eigenvalues), LongRun);
            if (model.Equilibria.Count == 0 || options.Equilibria == EquilibriumSource.Search)
            {
                return ("equilibria", Takes("The search for equilibria", ModelLimits.DenseVariables),
                    $"Declared equilibria are classified with up to {ModelLimits.Eigenvalues}, and {LongRun}");
            }
            if (options.MMatrix)
                return ("m_matrix", Takes("'m_matrix'", ModelLimits.DenseVariables), "Remove it.");
        }
        return null;
    }
}
