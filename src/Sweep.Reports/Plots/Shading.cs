using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;

namespace Sweep.Reports.Plots;

/// <summary>Turns a column into colours, for single points or for cells that hold several, and explains them.</summary>
internal abstract class Shading
{
    /// <summary>What a cell of several points shows, such as "mean".</summary>
    public abstract string Statistic { get; }

    /// <summary>The columns that it needs beside its own.</summary>
    public virtual IEnumerable<string> AlsoReads => [];

    public static Shading Of(Selection points, string column, bool log) =>
        PeriodShading.Suits(points, column) ? new PeriodShading(points, log)
        : !points.IsLabel(column) ? new NumberShading(points, column, log)
        : log ? throw PlotRequest.Refusal("--log", $"'{column}' is not a number.") : new LabelShading(points, column);

    /// <summary>Rewrites a block's column as the shades that the other methods take.</summary>
    public abstract void Encode(RowBlock block, string column);

    public abstract Color ColorOf(double shade);

    public abstract void Reserve(int cells);

    public abstract void Add(int cell, double shade);

    /// <summary>The colour of a cell that has had a point added. <paramref name="ties"/> marks one with no winner.</summary>
    public abstract Color ColorOfCell(int cell, bool ties);

    public abstract void Explain(Figure figure);
}
