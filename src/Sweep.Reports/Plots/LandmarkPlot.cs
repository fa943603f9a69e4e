using ScottPlot;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;

namespace Sweep.Reports.Plots;

/// <summary>
/// Marks what was located on a figure along one axis: with a symbol where it has a height, and else with a rule.
/// </summary>
internal static class LandmarkPlot
{
    private const int MostRules = 60, MostKeys = 12;

    // Dark enough to read on white. A cycle's bifurcation has the hue of the equilibrium's that it resembles.
    private static readonly Color Red = Color.FromHex("#BB1122"), Blue = Color.FromHex("#004488"),
        Green = Color.FromHex("#006633"), Purple = Color.FromHex("#772288"), Brown = Color.FromHex("#884400");

    private static readonly Color[] EdgeColors = [Hues.Ink, Brown, Purple, Green, Blue];

    private static readonly Dictionary<string, (Color Color, MarkerShape Shape)> Styles = new()
    {
        ["fold"] = (Blue, MarkerShape.FilledCircle),
        ["transcritical"] = (Hues.Ink, MarkerShape.FilledSquare),
        ["pitchfork"] = (Green, MarkerShape.FilledTriangleUp),
        ["hopf"] = (Red, MarkerShape.FilledDiamond),
        ["flip"] = (Purple, MarkerShape.FilledTriangleDown),
        ["neimark-sacker"] = (Red, MarkerShape.FilledDiamond),
        ["border-collision"] = (Brown, MarkerShape.FilledSquare),
        ["cycle-fold"] = (Blue, MarkerShape.OpenCircle),
        ["period-doubling"] = (Purple, MarkerShape.OpenTriangleDown),
        ["torus"] = (Red, MarkerShape.OpenDiamond),
        ["unidentified"] = (Hues.Others, MarkerShape.Eks),
        [Landmark.Optimum] = (Red, MarkerShape.OpenCircle),
    };

    public static Color ColorOf(Landmark mark) =>
        mark.Edge >= 0 ? EdgeColors[mark.Edge % EdgeColors.Length] : StyleOf(mark).Color;

    /// <summary>What can be drawn along some columns. The figure is told of what cannot.</summary>
    public static List<Landmark> Read(Figure figure, Selection points, params string[] columns)
    {
        if (points.State.PartsToLocate > 0)
            figure.Notes.Add($"Not all is located yet: {Numerals.Count(points.State.PartsToLocate, "part")} to go.");
        var marks = Landmarks.Along(points, columns);
        if (marks.Count <= Landmarks.Most)
            return marks;
        figure.Notes.Add($"What was located is not drawn, being over {Landmarks.Most:N0} rows.");
        return [];
    }

    /// <summary>
    /// <paramref name="height"/> gives NaN for a landmark that has none. That gets a rule, unless the figure
    /// <paramref name="overlays"/> several lines of the grid, when nothing would tell which it belongs to.
    /// </summary>
    public static void Draw(Figure figure, List<Landmark> marks, Func<Landmark, double> height, bool overlays)
    {
        Coordinates Place(Landmark mark) => new(figure.X.Between(mark.Axes[mark.Along]), figure.Y.Between(height(mark)));
        var placed = marks.Select(mark => (Mark: mark, At: Place(mark))).Where(each => double.IsFinite(each.At.X)).ToList();
        var rules = placed.Count(each => !double.IsFinite(each.At.Y));
        if (rules > 0 && (overlays || rules > MostRules))
        {
            placed.RemoveAll(each => !double.IsFinite(each.At.Y));
            figure.Notes.Add($"Not marked: {Numerals.Count(rules, "located row")} with no place on this figure.");
        }

        var kinds = placed.GroupBy(each => (each.Mark.Type, each.Mark.Label, Ruled: !double.IsFinite(each.At.Y)));
        foreach (var (i, kind) in kinds.Index())
        {
            var (color, shape) = (ColorOf(kind.First().Mark), StyleOf(kind.First().Mark).Shape);
            LegendItem symbol;
            if (kind.Key.Ruled)
            {
                var pattern = kind.Key.Type == "unidentified" ? LinePattern.Dotted : Figure.Pattern(dashed: true);
                foreach (var (_, at) in kind)
                    figure.Plot.Add.VerticalLine(at.X, 1.2f, color, pattern);
                symbol = new() { LineColor = color, LineWidth = 1.5f, LinePattern = pattern };
            }
            else
            {
                figure.Plot.Add.Markers(kind.Select(each => each.At).ToArray(), shape, 12, color).MarkerLineWidth = 1.6f;
                symbol = new() { MarkerShape = shape, MarkerSize = 10, MarkerColor = color, MarkerLineWidth = 1.6f };
            }

            if (i < MostKeys)
                figure.Key(kind.Key.Label, symbol);
        }
    }

    private static (Color Color, MarkerShape Shape) StyleOf(Landmark mark) =>
        Styles.GetValueOrDefault(mark.Type, Styles["unidentified"]);
}
