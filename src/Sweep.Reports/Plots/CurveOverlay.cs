using ScottPlot;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;

namespace Sweep.Reports.Plots;

/// <summary>Draws what was located over a map of two axes of the grid, as curves with their names on them.</summary>
internal sealed class CurveOverlay
{
    private const int MostPlanes = 12, MostLabelsOfAKind = 4, PlacesTried = 40, PlacesAvoided = 4000;

    // As shares of the figure: a shorter curve is named only if it is its kind's longest, and a label's room.
    private const double LabelledLength = 0.15, LabelWidth = 0.2, LabelHeight = 0.05;

    private readonly Figure figure;
    private readonly Selection points;
    private readonly int x, y;
    private readonly List<Coordinates> labels = [];

    private CurveOverlay(Figure figure, Selection points)
    {
        (this.figure, this.points) = (figure, points);
        var columns = points.Model.Axes.Select(axis => axis.Column).ToList();
        (x, y) = (columns.IndexOf(figure.X.Name), columns.IndexOf(figure.Y.Name));
    }

    public static void Draw(Figure figure, Selection points)
    {
        if (LandmarkPlot.Read(figure, points, figure.X.Name, figure.Y.Name) is [_, ..] marks)
            new CurveOverlay(figure, points).Draw(marks);
    }

    private void Draw(List<Landmark> marks)
    {
        var planes = marks.GroupBy(mark => mark.Point - Place(mark, x) * Stride(x) - Place(mark, y) * Stride(y)).ToList();
        if (planes.Count > MostPlanes)
        {
            figure.Notes.Add("What was located is not drawn: fix the other axes with --where.");
            return;
        }

        var pieces = planes.SelectMany(plane => plane.GroupBy(mark => (mark.Type, mark.Label)))
            .SelectMany(kind => Join([.. kind])).SelectMany(Split).ToList();
        foreach (var (_, path) in pieces)
            Stroke(path, Colors.White.WithAlpha(0.85), 4, dashed: false);
        foreach (var (mark, path) in pieces)
            Stroke(path, LandmarkPlot.ColorOf(mark), 1.8f, dashed: mark.Subcritical || mark.Type == "unidentified");
        var stride = pieces.Sum(piece => piece.Path.Count) / PlacesAvoided + 1;
        var inked = pieces.SelectMany(piece => piece.Path.Select(place => (piece.Path, At: Share(place))))
            .Where((_, i) => i % stride == 0).ToList();
        foreach (var kind in pieces.GroupBy(piece => piece.Mark.Label + (piece.Mark.Subcritical ? " (subcritical)" : "")))
        {
            var longest = kind.OrderByDescending(piece => Length(piece.Path)).DistinctBy(piece => Outline(piece.Path));
            var named = longest.Where((piece, i) => i == 0 || Length(piece.Path) > LabelledLength).Take(MostLabelsOfAKind);
            foreach (var (mark, path) in named)
                Name(kind.Key, path, LandmarkPlot.ColorOf(mark), [.. inked.Where(ink => ink.Path != path).Select(ink => ink.At)]);
        }

        if (planes.Count > 1)
            figure.Notes.Add($"The curves of {planes.Count} planes are overlaid.");
    }

    private long Stride(int axis) => Curves.Stride(points.Model, axis);
    private long Place(Landmark mark, int axis) => mark.Point / Stride(axis) % Count(axis);
    private long Count(int axis) => points.Model.Axes[axis].Axis.Count;

    private List<List<Landmark>> Join(List<Landmark> marks)
    {
        var curves = new Curves(marks, mark => (Steps(mark, x), Steps(mark, y)));
        var followed = points.Run.Manifest.Identity["locate/along"].Trim('[', ']').Split(", ");
        var both = followed.Contains(points.Model.Axes[x].Axis.Name) && followed.Contains(points.Model.Axes[y].Axis.Name);
        return both && marks[0].Type != Landmark.Optimum ? curves.ThroughCells(Count(x), Count(y))
            : curves.AcrossLines(marks[0].Along == x, Count(marks[0].Along));
    }

    // A map gives each value a cell of one width, so a place on it is a count of steps, unless values share cells.
    private double Steps(Landmark mark, int axis)
    {
        var (ruler, stored) = (axis == x ? figure.X : figure.Y, points.Model.Axes[axis].Axis);
        if (ruler.Listed is not null)
            return ruler.Between(mark.Axes[axis]);
        var (least, greatest) = (ruler.Position(stored.Least), ruler.Position(stored.Greatest));
        return greatest > least ? (ruler.Position(mark.Axes[axis]) - least) / (greatest - least) * (stored.Count - 1) : 0;
    }

    /// <summary>Cuts a curve where its criticality changes.</summary>
    private List<(Landmark Mark, List<Coordinates> Path)> Split(List<Landmark> curve)
    {
        List<(Landmark Mark, List<Coordinates> Path)> pieces = [];
        foreach (var mark in curve)
        {
            var place = new Coordinates(figure.X.Between(mark.Axes[x]), figure.Y.Between(mark.Axes[y]));
            if (!double.IsFinite(place.X + place.Y))
                continue;
            if (pieces is [.., var last] && last.Mark.Subcritical != mark.Subcritical)
            {
                last.Path.Add(new((last.Path[^1].X + place.X) / 2, (last.Path[^1].Y + place.Y) / 2));
                pieces.Add((mark, [last.Path[^1]]));
            }
            else if (pieces is [])
            {
                pieces.Add((mark, []));
            }

            pieces[^1].Path.Add(place);
        }

        return pieces;
    }

    private void Stroke(List<Coordinates> path, Color color, float width, bool dashed)
    {
        if (path.Count > 1)
            figure.Line(path, color, width, dashed);
        else
            figure.Dots(path, color, width + 2);
    }

    private Coordinates Share(Coordinates place) => new(
        (place.X - figure.X.From) / (figure.X.To - figure.X.From), (place.Y - figure.Y.From) / (figure.Y.To - figure.Y.From));

    private double Length(List<Coordinates> path) => path.Zip(path.Skip(1), (a, b) => Share(a).Distance(Share(b))).Sum();

    // Twin equilibria have one curve twice over, which needs one label.
    private (double, double) Outline(List<Coordinates> path) =>
        (Math.Round(path.Average(place => Share(place).X), 3), Math.Round(path.Average(place => Share(place).Y), 3));

    /// <summary>Puts a label on a curve, as near its middle as keeps clear of other labels, the frame and other curves.</summary>
    private void Name(string text, List<Coordinates> path, Color color, List<Coordinates> others)
    {
        static double Apart(Coordinates a, Coordinates b) =>
            Math.Max(Math.Abs(a.X - b.X) / LabelWidth, Math.Abs(a.Y - b.Y) / LabelHeight);
        double Clearance(Coordinates share) => others.Select(other => Apart(share, other)).Append(0.7).Min();
        double Room(Coordinates share) => labels.Select(other => Apart(share, other))
            .Append(2 * Math.Min(share.X, 1 - share.X) / LabelWidth).Append(Math.Min(share.Y, 1 - share.Y) / LabelHeight)
            .Append(1).Min();
        var (_, place) = path.Index().Where(each => each.Index % (path.Count / PlacesTried + 1) == 0)
            .MaxBy(each => (Room(Share(each.Item)), Clearance(Share(each.Item)), -Math.Abs(2 * each.Index - path.Count)));
        var at = Share(place);
        labels.Add(at);
        var label = figure.Plot.Add.Text(Figure.Short(text, 30), place);
        (label.LabelFontSize, label.LabelFontColor, label.LabelBackgroundColor) = (12, color, Colors.White.WithAlpha(0.9));
        (label.LabelPadding, label.LabelBorderRadius) = (2, 3);

        // Beside a short curve, so as not to hide it.
        var centred = Math.Min(at.X, 1 - at.X) >= LabelWidth / 2 && Length(path) > LabelledLength;
        (label.Alignment, label.OffsetX) = centred ? (Alignment.MiddleCenter, 0)
            : at.X < 0.5 ? (Alignment.MiddleLeft, 8) : (Alignment.MiddleRight, -8);
    }
}
