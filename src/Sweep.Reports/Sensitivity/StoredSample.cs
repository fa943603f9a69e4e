using System.Numerics;
using Sweep.Reports.Data;
using Sweep.Reports.Html;
using Sweep.Studies;
using Sweep.Studies.Designs;

namespace Sweep.Reports.Sensitivity;

/// <summary>
/// How a stored model's points lie in its sample, which varies fastest and is repeated at each point of the rest.
/// </summary>
/// <param name="Method">The study's.</param>
/// <param name="Names">All of the study's sampled axes, in order. A model may lack some.</param>
/// <param name="Points">The points of one repeat.</param>
internal sealed record StoredSample(SampleMethod Method, List<string> Names, long Points)
{
    /// <summary>The points that come from one row of the sample, and so are not independent.</summary>
    public int BlockSize => Method == SampleMethod.Saltelli ? SaltelliSequence.BlockSize(Names.Count) : 1;

    /// <summary>The rows in each group of the jackknife. A power of two keeps the balance of a run of Sobol points.</summary>
    public long GroupRows { get; private init; }

    public static StoredSample? Of(Selection points)
    {
        if (points.Model.Axes.FirstOrDefault(axis => axis.Axis.Source == AxisSource.Sample) is not { } sampled)
            return null;
        var study = points.Run.Manifest.Study;
        var method = Enum.Parse<SampleMethod>(YamlText.Scalar(study, "sample", "method")!, ignoreCase: true);
        var sample = new StoredSample(method, YamlText.Keys(study, "sample", "over"), sampled.Axis.Count);
        var rows = Math.Min(sample.Points, points.State.Summary.Points) / sample.BlockSize;
        return sample with { GroupRows = 1L << BitOperations.Log2((ulong)Math.Max(1, rows / Jackknife.Groups)) };
    }

    public long GroupOf(long point) => point % Points / BlockSize / GroupRows;
}
