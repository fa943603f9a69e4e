using ScottPlot;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>The equilibria along one axis, as lines that are solid where stable and dashed where not.</summary>
internal sealed class Branches
{
    private const int Columns = 2000, MostNames = 64, FewValues = 25;

    // As a share of a step: what was located this near a point of the grid is on it.
    private const double OnPoint = 1e-6;

    private static readonly char[] Digits = [.. "0123456789"];

    // One point stands for each narrow column of the figure.
    private readonly SortedDictionary<int, long> stations = [];
    private readonly OrderedDictionary<string, Dictionary<int, Stop>> branches = [];

    public Branches(Selection points, Ruler x, string column, Spread spread)
    {
        var ruler = x with { Cells = Columns };
        using (var all = new RowCursor(points.Blocks(x.Name)))
        {
            for (var last = -1; all.Point != RowCursor.End; all.Advance())
            {
                if (ruler.Cell(all[x.Name == "point" ? 0 : 1]) is var cell && cell != last)
                    stations.TryAdd(last = cell, all.Point);
            }
        }
        var chosen = stations.Values.ToHashSet();
        points.Join(TableKind.Equilibria, x.Name, ["equilibrium", column, "stable"], bounded: false, (at, row) =>
        {
            if (!chosen.Contains(row.Point) || row.Label(1) is not { } name || !double.IsFinite(row[2]))
                return;
            if (!branches.ContainsKey(name) && branches.Count < MostNames)
                branches[name] = [];
            branches.GetValueOrDefault(name)?.TryAdd(ruler.Cell(at), new(x.Position(at), row[2], row[3] == 1));
            spread.Add(row[2]);
        });
    }

    /// <summary>The lines pass through the bifurcations that were <paramref name="located"/>.</summary>
    public void Draw(Figure figure, Selection points, List<(string Type, Coordinates At)> located)
    {
        // A search names roots by their rank, which changes along a branch, so only declared names get colours of their own.
        var named = LabelShading.NamesIn(points.Run, "equilibrium").Where(branches.ContainsKey).Take(Hues.All.Length - 4)
            .ToList();
        var colors = LabelShading.Colors(points.Run, "equilibrium", named);
        var runs = Threads(LabelShading.NamesIn(points.Run, "equilibrium").ToHashSet())
            .SelectMany(thread => Runs(thread.Stops, figure.Y, ColorOf(thread.Name), located)).ToList();
        if (stations.Count > FewValues)
            JoinRenamed(runs, figure.Y);
        if (located.Count > 0)
            ReachLocated(runs, located, figure.Y);
        else if (stations.Count > FewValues)
            CloseFolds(runs, figure.X);
        foreach (var (stable, color, path) in runs.OrderBy(run => run.Stable))
        {
            if (path.Count > 1)
                figure.Line(path, color, stable ? 2.4f : 1.5f, dashed: !stable);
            else if (stations.Count > FewValues)
                figure.Dots(path, color, 4, open: !stable);
        }
        foreach (var (name, stops) in stations.Count > FewValues ? [] : branches)
        {
            foreach (var group in stops.Values.GroupBy(stop => stop.Stable))
            {
                var places = group.Select(stop => new Coordinates(stop.X, figure.Y.Position(stop.Y)));
                figure.Dots(places.Where(place => double.IsFinite(place.Y)), ColorOf(name), 8, open: !group.Key);
            }
        }
        named.ForEach(name => figure.Key(name, new LegendItem { LineColor = colors[name], LineWidth = 4 }));
        if (named.Count > 0 && branches.Count > named.Count)
            figure.Key("other equilibria", new LegendItem { LineColor = Hues.Plain, LineWidth = 4 });
        foreach (var stable in runs.Select(run => run.Stable).Distinct().OrderDescending())
        {
            figure.Key(stable ? "stable" : "not stable", new LegendItem
            {
                LineColor = named.Count > 0 ? Hues.Ink : Hues.Plain,
                LineWidth = stable ? 2.4f : 1.5f,
                LinePattern = Figure.Pattern(!stable),
                MarkerShape = stations.Count > FewValues ? MarkerShape.None
                    : stable ? MarkerShape.FilledCircle : MarkerShape.OpenCircle,
                MarkerSize = 8,
                MarkerLineWidth = 1.4f,
                MarkerColor = named.Count > 0 ? Hues.Ink : Hues.Plain,
            });
        }

        Color ColorOf(string name) => named.Contains(name) ? colors[name] : Hues.Plain;
    }

    /// <summary>
    /// A search ranks the roots that have the same variables present, so names shift where their number changes. There each root
    /// carries on the nearest thread.
    /// </summary>
    private List<(string Name, Dictionary<int, Stop> Stops)> Threads(HashSet<string> declared)
    {
        List<(string Name, Dictionary<int, Stop> Stops)> threads = [];
        string Family(string name) => declared.Contains(name) ? name : name.TrimEnd(Digits);
        foreach (var family in branches.GroupBy(branch => Family(branch.Key)))
        {
            Dictionary<string, (Dictionary<int, Stop> Thread, double Y)> open = [];
            foreach (var cell in stations.Keys)
            {
                var here = family.Where(branch => branch.Value.ContainsKey(cell))
                    .ToDictionary(branch => branch.Key, branch => branch.Value[cell]);
                var pairs = here.Count == open.Count && here.Keys.All(open.ContainsKey)
                    ? here.Keys.Select(name => (Old: name, New: name))
                    : from old in open
                      from root in here
                      orderby Math.Abs(old.Value.Y - root.Value.Y)
                      select (Old: old.Key, New: root.Key);
                Dictionary<string, (Dictionary<int, Stop> Thread, double Y)> next = [];
                foreach (var (old, name) in pairs.ToList())
                {
                    if (!next.ContainsKey(name) && open.Remove(old, out var taken))
                        next[name] = (taken.Thread, here[name].Y);
                }

                foreach (var (name, stop) in here)
                {
                    if (next.TryAdd(name, ([], stop.Y)))
                        threads.Add((name, next[name].Thread));
                    next[name].Thread[cell] = stop;
                }

                open = next;
            }
        }

        return threads;
    }

    /// <summary>Carries a line on into one that starts where it was heading, as it does when a root's rank changes.</summary>
    private static void JoinRenamed(List<Run> runs, Ruler y)
    {
        foreach (var run in runs.Where(run => run.Path.Count > 1))
        {
            var (end, before) = (run.Path[^1], run.Path[^2]);
            var (step, rise) = (end.X - before.X, end.Y - before.Y);
            var next = runs.Find(other => other.Stable == run.Stable && other.Path[0] is var start
                && Math.Abs(start.X - end.X - step) < step / 2
                && Math.Abs(start.Y - end.Y - rise) < Math.Abs(rise) / 2 + (y.To - y.From) / 1000);
            if (next is not null)
                run.Path.Add(next.Path[0]);
        }
    }

    /// <summary>
    /// Carries on to each fold or branching the lines that stop within a step of it: the nearest, as many as meet there.
    /// </summary>
    private void ReachLocated(List<Run> runs, List<(string Type, Coordinates At)> located, Ruler y)
    {
        List<double> places = [.. branches.Values.SelectMany(stops => stops.Values).Select(stop => stop.X).Distinct().Order()];
        if (places.Count == 0)
            return;
        var ends = runs
            .SelectMany(run => new[] { (run.Path, At: run.Path[0], Last: false), (run.Path, At: run.Path[^1], Last: true) })
            .Where(end => places.BinarySearch(end.At.X) >= 0 && end.At.X != (end.Last ? places[^1] : places[0]))
            .Where(end => !located.Exists(mark => mark.At == end.At)).ToList();
        var meetings = located.Where(mark => mark.Type is "fold" or "pitchfork" or "transcritical" or "border-collision");
        foreach (var (type, at) in meetings)
        {
            // One exactly on a point of the grid has a step on both sides.
            var slack = OnPoint * (places[^1] - places[0]) / places.Count;
            var before = places.LastOrDefault(place => place < at.X - slack, at.X);
            var after = places.FirstOrDefault(place => place > at.X + slack, at.X);

            // Only at a fold or a pitchfork is a branch so steep that it may stop far away.
            var steep = type is "fold" or "pitchfork";
            foreach (var end in ends.Where(end => end.Last
                    ? end.At.X >= before && end.At.X <= at.X + slack : end.At.X <= after && end.At.X >= at.X - slack)
                .Where(end => steep || Math.Abs(end.At.Y - at.Y) < (y.To - y.From) / 5)
                .OrderBy(end => Math.Abs(end.At.Y - at.Y)).Take(type == "transcritical" ? 1 : 2).ToList())
            {
                end.Path.Insert(end.Last ? end.Path.Count : 0, at);
                ends.Remove(end);
            }
        }
    }

    /// <summary>
    /// Joins a stable and an unstable branch that end at the same value while closing in on each other. Near a fold they
    /// are so steep that the last value leaves a wide gap.
    /// </summary>
    private static void CloseFolds(List<Run> runs, Ruler x)
    {
        var lines = runs.FindAll(run => run.Path.Count > 2);
        foreach (var (end, before) in (ReadOnlySpan<(Index, Index)>)[(0, 1), (^1, ^2)])
        {
            foreach (var (a, b) in from a in lines where a.Stable from b in lines where !b.Stable select (a.Path, b.Path))
            {
                var (gap, step) = (a[end].Y - b[end].Y, a[end].X - a[before].X);
                var wider = a[before].Y - b[before].Y;

                // The square of the gap falls in a straight line, and must reach 0 within the next step.
                var share = gap * gap / (wider * wider - gap * gap);
                if (a[end].X != b[end].X || gap * wider <= 0 || share is not (> 0 and <= 1.2))
                    continue;
                var tip = new Coordinates(a[end].X + Math.Min(share, 1) * step, (a[end].Y + b[end].Y) / 2);
                if (tip.X < x.From || tip.X > x.To)
                    continue;
                a.Insert(end.IsFromEnd ? a.Count : 0, tip);
                b.Insert(end.IsFromEnd ? b.Count : 0, tip);
            }
        }
    }

    /// <summary>
    /// Whether a long step runs against both of those beside it, as across a pole, or dwarfs them, as where roots swap names.
    /// </summary>
    private static bool IsJump(Stop?[] stops, int i, Ruler y)
    {
        var (before, rise, after) = (Rise(stops, i - 1), Rise(stops, i), Rise(stops, i + 1));
        return Math.Abs(rise) > (y.To - y.From) / 20
            && (rise * before < 0 && rise * after < 0 || Math.Abs(rise) > 4 * Math.Max(Math.Abs(before), Math.Abs(after)));
    }

    private static double Rise(Stop?[] stops, int i) =>
        i > 0 && i < stops.Length && stops[i - 1] is { } before && stops[i] is { } after ? after.Y - before.Y : 0;

    private List<Run> Runs(Dictionary<int, Stop> branch, Ruler y, Color color, List<(string Type, Coordinates At)> located)
    {
        Stop?[] stops = [.. stations.Keys.Select(cell =>
            branch.TryGetValue(cell, out var stop) && double.IsFinite(y.Position(stop.Y))
                ? stop with { Y = y.Position(stop.Y) } : null)];
        List<Run> runs = [];
        for (var i = 0; i < stops.Length; i++)
        {
            if (stops[i] is not { } stop)
                continue;
            if (i == 0 || stops[i - 1] is not { } last || stops.Length > FewValues && IsJump(stops, i, y))
            {
                runs.Add(new(stop.Stable, color, []));
            }
            else if (last.Stable != stop.Stable)
            {
                var middle = new Coordinates((last.X + stop.X) / 2, (last.Y + stop.Y) / 2);
                var reach = Math.Abs(stop.Y - last.Y) + (y.To - y.From) / 50;
                middle = located.Select(mark => mark.At)
                    .Where(at => Math.Abs(at.X - middle.X) <= (0.5 + OnPoint) * (stop.X - last.X))
                    .Where(at => Math.Abs(at.Y - middle.Y) <= reach)
                    .DefaultIfEmpty(middle).MinBy(at => Math.Abs(at.Y - middle.Y));
                runs[^1].Path.Add(middle);
                runs.Add(new(stop.Stable, color, [middle]));
            }
            runs[^1].Path.Add(new(stop.X, stop.Y));
        }
        return runs;
    }

    private sealed record Run(bool Stable, Color Color, List<Coordinates> Path);

    private sealed record Stop(double X, double Y, bool Stable);
}
