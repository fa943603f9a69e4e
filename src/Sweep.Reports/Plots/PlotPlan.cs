using Sweep.Reports.Data;

namespace Sweep.Reports.Plots;

internal enum PlotKind { Map, Curve, Bifurcation, Series }

/// <summary>What is to be drawn of one model. <paramref name="Request"/> has the columns that were chosen filled in.</summary>
internal sealed record PlotPlan(PlotKind Kind, Selection Points, PlotRequest Request);
