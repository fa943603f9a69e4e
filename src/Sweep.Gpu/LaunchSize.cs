namespace Sweep.Gpu;

/// <summary>
/// How many rows and turns a region's next launch takes. A thread's work is bounded, but a slow card can still take too long
/// over a whole batch. So the first launch is one turn of one wave, and later ones take what the time of the last allows.
/// </summary>
internal sealed class LaunchSize(int wave, int mostTurns, TimeSpan longest)
{
    // A very short launch is mostly overhead, and says little of a long one.
    private const int MostGrowth = 8;

    // The turns of all a launch's threads together.
    private double allowance = wave;

    public (int Rows, int Turns) For(int waiting)
    {
        var turns = (int)Math.Clamp(allowance / Math.Max(waiting, wave), 1, mostTurns);
        return ((int)Math.Min(waiting, Math.Max(allowance / turns, wave)), turns);
    }

    /// <summary>
    /// Only the <paramref name="unfinished"/> rows are known to have taken every turn. A launch that was quick because the
    /// others left early is no reason for a larger one.
    /// </summary>
    public void Note(int rows, int turns, int unfinished, TimeSpan took)
    {
        var spare = longest / took;
        var known = Math.Max(Math.Max(rows, wave), unfinished == 0 ? 0 : (double)Math.Max(unfinished, wave) * turns);
        allowance = spare < 1 ? spare * Math.Max(rows, wave) * turns : Math.Max(allowance, known * Math.Min(spare, MostGrowth));
    }
}
