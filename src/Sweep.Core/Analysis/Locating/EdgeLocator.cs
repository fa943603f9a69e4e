using Sweep.Analysis.Rows;

namespace Sweep.Analysis.Locating;

/// <summary>The edges of a study's conditions. They need no kernel beyond the study's own.</summary>
internal sealed class EdgeMethod(SweepAnalysis analysis) : ILocateMethod
{
    public ILocator CreateLocator(Probe probe) => new EdgeLocator(analysis, probe);

    public void Dispose()
    {
    }
}

internal sealed class EdgeLocator(SweepAnalysis analysis, Probe probe) : ILocator
{
    private PointValue[] first = [], second = [];

    public void Locate(PairBatch pairs, Crossings found, CancellationToken cancellation)
    {
        var edges = analysis.Sweep.Locate!.Edges;
        probe.ReadGrid(pairs.First, ref first, cancellation);
        probe.ReadGrid(pairs.Second, ref second, cancellation);
        List<EdgeSearch> searches = [];
        for (var pair = 0; pair < pairs.Count; pair++)
        {
            for (var edge = 0; edge < edges.Count; edge++)
            {
                var at = pair * probe.Width + edge;
                if (first[at].Holds != second[at].Holds)
                    searches.Add(new(pairs, pair, edge, first[at], second[at], analysis.Study.LongRun?.Starts > 1));
            }
        }

        probe.Narrow(pairs.First, pairs.Along.Index, searches, cancellation);
        foreach (var search in searches)
        {
            foreach (var (type, at) in search.Found)
                found.Add(pairs, search.Row, new(type, at) { Name = edges[search.Subject].Name });
        }
    }

    public void Dispose()
    {
    }
}
