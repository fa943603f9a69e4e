using Sweep.Analysis.Stability;
using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>
/// Runs Newton's method from each seed. In a community with too many faces to list, it goes on from face to face: a species
/// that comes out negative is dropped, and one that can invade is let in, until none can. Taking the first invader is
/// Murty's rule (1974), which ends at the stable state of a Lotka-Volterra community that has just one.
/// </summary>
internal sealed class SeededSearch(Territory territory, Residuals residuals, RootCheck check, Faces faces, RootList roots)
{
    // Besides the seeds, walks start from up to this many lone species, and each may move this many times for each species.
    private const int LoneStarts = 6, MovesForSpecies = 6;

    private readonly int n = territory.Dynamics.Size;

    // The variables that come and go together, such as the stages of one species.
    private readonly List<int[]> species = faces.Complete ? [] : SpeciesOf(faces, territory.Dynamics.Size);

    public void Run(Seeds seeds)
    {
        var lone = Math.Min(species.Count, LoneStarts);
        for (var k = 0; k < lone; k++)
        {
            var face = faces.Closure(1UL << species[k * species.Count / lone][0]);
            seeds.Add(State.Of(n, i => Faces.Has(face, i) ? territory.Scale[i] : 0));
        }
        var next = new Var(0);
        Repeat(() => (next.Value < seeds.Count) & !roots.IsFull, () =>
        {
            var (at, rests) = seeds[next.Value];
            Walk(at, rests);
            next.Value += 1;
        });
    }

    private static List<int[]> SpeciesOf(Faces faces, int n)
    {
        var always = faces.Closure(0);
        var optional = Enumerable.Range(0, n).Where(i => !Faces.Has(always, i));
        return [.. optional.GroupBy(i => faces.Closure(1UL << i)).Select(stages => stages.ToArray())];
    }

    private void Walk(State seed, Mask rests)
    {
        var x = new StateVar(seed);
        var (moves, going) = (new Var(0), new Flag(true));
        Repeat(() => going.Value, () =>
        {
            var start = x.Value;
            var optional = species.SelectMany(stages => stages).ToHashSet();
            Mask[] present =
                [.. start.Select((value, i) => residuals.IsPerCapita[i] || optional.Contains(i) ? !value.Is(0) : true)];
            var newton = new DampedNewton(territory, residuals, present);
            var (end, settled) = newton.InVariables(start, linear: false, (_, step) => step);
            var (root, genuine) = check.Verify(end, newton);
            root = root with { At = territory.Wrapped(root.At) };

            var moved = Move(x, root.Position, settled & genuine);
            // Where an orbit rests is listed even if it is one of a continuum.
            var restsHere = rests & moves.Value.Is(0);
            var counts = settled & genuine & territory.Contains(root.Position) & (restsHere | !moved);
            If(counts & !roots.IsFull & !roots.Holds(root.At), () =>
                roots.Add(root with { Singular = root.Singular & !restsHere }));
            moves.Value += 1;
            going.Value = moved & (moves.Value < MovesForSpecies * species.Count);
        });
    }

    // Sets the next start, and says whether it is on another face.
    private Mask Move(StateVar x, State root, Mask solved)
    {
        if (species.Count == 0)
            return false;
        var start = x.Value;
        var absent = species.ConvertAll(stages => All(stages.Select(i => start[i].Is(0))));
        // Without a root, the species that Newton's method has driven lowest is the likeliest to be lost.
        var levels = species.Select((stages, k) =>
            Select(absent[k], double.NegativeInfinity, -stages.Select(i => root[i] / territory.Scale[i]).Aggregate(Min)))
            .ToList();
        var lowest = FirstGreatest(levels);
        var drops = Any(levels.Select(level => level >= 0)) | (!solved & !All(absent));

        var jacobian = Derivative.Jacobian(territory.Dynamics.Steady, territory.Dynamics.Variables);
        Estimate[] at = [.. root.Select(Estimate.Exact)];
        Mask earlier = drops;
        x.Value = root.Zip(start, (value, before) => Select(value > 0, value, before));
        foreach (var (k, stages) in species.Index())
        {
            Expr[][] own = [.. stages.Select(i => stages.Select(j => jacobian[i][j]).ToArray())];
            var grows = MMatrix.Test(territory.Point.AtRest(own, at), StabilityRegion.LeftHalfPlane).Is(0);
            var invades = absent[k] & grows & !earlier;
            earlier |= invades;
            foreach (var i in stages)
                x[i].Value = Select(invades, territory.Scale[i], Select(drops & lowest[k], 0, x[i].Value));
        }
        return earlier;
    }
}
