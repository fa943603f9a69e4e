namespace Sweep.Analysis.Rows;

/// <summary>The values of the label columns that do not depend on the model.</summary>
internal static class ResultLabels
{
    public static readonly string[] Attractors =
        ["extinct", "fixed-point", "cycle", "quasiperiodic", "chaotic", "diverged", "unresolved"];

    public static readonly string[] Boundaries =
    [
        "fold", "transcritical", "pitchfork", "hopf", "flip", "neimark-sacker", "border-collision", "cycle-fold",
        "period-doubling", "torus", "edge", "unidentified",
    ];

    public static readonly string[] Criticalities = ["supercritical", "subcritical"];

    public static readonly string[] Statuses =
    [
        "ok", "time-dependent", "non-isolated-equilibria", "search-incomplete", "eigenvalues-unresolved", "wrong-closed-form",
        "history-full", "step-limit", "events-pile-up", "step-underflow", "left-domain", "on-repeller", "underflow", "undefined",
        "overflow", "out-of-bounds",
    ];
}
