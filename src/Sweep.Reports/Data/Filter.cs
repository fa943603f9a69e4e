using Sweep.Analysis.Rows;
using Sweep.Results;

namespace Sweep.Reports.Data;

/// <summary>A condition on the columns of <c>points</c>, which leaves out the rows where it does not hold.</summary>
internal sealed class Filter(string text, IReadOnlyList<TableColumn> columns)
{
    private readonly ColumnFormula condition = new(text, columns, "--where");
    private int[] kept = [];

    public string Text => text;

    public IEnumerable<string> Columns => condition.Columns;

    /// <summary>Leaves only the rows where the condition holds. A comparison with null does not.</summary>
    public void Apply(RowBlock block)
    {
        if (kept.Length < block.Count)
            kept = new int[block.Count];
        var verdicts = condition.Over(block);
        var count = 0;
        for (var row = 0; row < verdicts.Length; row++)
        {
            if (verdicts[row] is > 0 or < 0)
                kept[count++] = row;
        }
        block.Keep(kept.AsSpan(0, count));
    }
}
