namespace Sweep.Analysis.Rows;

/// <summary>The values of the <c>status</c> column. Where two apply, a point gets the later.</summary>
internal enum PointStatus
{
    Ok,
    TimeDependent,
    NonIsolatedEquilibria,
    SearchIncomplete,
    EigenvaluesUnresolved,
    WrongClosedForm,
    HistoryFull,
    StepLimit,
    EventsPileUp,
    StepUnderflow,
    LeftDomain,
    OnRepeller,
    Underflow,
    Undefined,
    Overflow,
    OutOfBounds,
}

internal static class PointStatuses
{
    /// <summary>In the order of <see cref="PointStatus"/>.</summary>
    public static readonly string[] Labels = ResultLabels.Statuses;

    /// <summary>
    /// Whether <c>--strict</c> objects. The first statuses after <c>ok</c> describe the model and not a failure.
    /// </summary>
    public static bool IsFailure(string label) => Array.IndexOf(Labels, label) > (int)PointStatus.NonIsolatedEquilibria;
}
