using Sweep.Studies;

namespace Sweep.Analysis.LongRun;

/// <summary>A stretch of the run that ends at an exact time.</summary>
/// <param name="End">That time.</param>
/// <param name="Step">The step of a method that does not choose its own, which divides the leg.</param>
/// <param name="Watched">Whether anything is measured or recorded during it.</param>
/// <param name="Counts">Whether it is part of the observation itself.</param>
internal readonly record struct Leg(double End, double Step, bool Watched, bool Counts);

/// <summary>Cuts a run into legs: the bare transient, a lead-in for tangent vectors and recording, and the observation.</summary>
internal static class Legs
{
    /// <summary>The observation is cut into this many batches, whose scatter gives an exponent's error.</summary>
    public const int Batches = 16;

    // Lets a span that is a whole number of steps but for rounding count as one.
    private const double AlmostOne = 1 - 1e-12;

    /// <summary>The length of the run, or a stand-in where it has none and only its attractor is wanted.</summary>
    public static double Span(LongRunOptions options) => options.Transient + options.Observe is > 0 and var span ? span : 1000;

    /// <summary>The legs of a run that may carry tangent vectors, and whose observation something may watch.</summary>
    public static List<Leg> Of(LongRunOptions options, Dynamics dynamics, bool tangents, bool observed)
    {
        var dt = options.StepOf(dynamics.Model.Kind);
        var (transient, observe) = (options.Transient, options.Observe);

        // The step nearest below dt that divides the span, and a time rounded up to a whole number of them.
        double StepOf(double span) => dt == 0 || span == 0 ? dt : span / Math.Max(Math.Ceiling(span / dt * AlmostOne), 1);
        static double OnStep(double time, double step) => step == 0 ? time : step * Math.Ceiling(time / step * AlmostOne);

        // Tangent vectors need time to turn into their own directions.
        var lead = tangents ? observe / 8 : 0;
        if (options.Record is var (last, every))
            lead = Math.Max(lead, (last - 1) * every - observe + dt);
        lead = OnStep(lead, StepOf(transient));
        var bare = lead >= transient * AlmostOne ? 0 : transient - lead;

        List<Leg> legs = [new(bare, StepOf(transient), false, false), new(transient, StepOf(transient), true, false)];
        var watched = observed || options.Record is not null;
        var batches = tangents ? Batches : 1;
        // Part of a map's cycle in each batch would pass for scatter, and most short periods divide 12.
        var grain = dynamics is Map && observe >= 24 * Batches ? 12 : StepOf(observe);
        for (var batch = 1; batch <= batches; batch++)
        {
            var elapsed = OnStep(observe * batch / batches, grain);
            legs.Add(new(transient + (elapsed >= observe * AlmostOne ? observe : elapsed), StepOf(observe), watched, true));
        }
        return [.. legs.Where((leg, i) => leg.End > (i == 0 ? 0 : legs[i - 1].End))];
    }
}
