using Sweep.Analysis.Solvers;
using Sweep.Kernels;

namespace Sweep.Analysis.LongRun;

/// <summary>Several observers as one.</summary>
internal sealed class Observers(params IObserver?[] members) : IObserver
{
    public void Visit(Real t, State x) => Array.ForEach(members, member => member?.Visit(t, x));
    public void Cover(Arc arc) => Array.ForEach(members, member => member?.Cover(arc));
    public void Rescaled(Real t) => Array.ForEach(members, member => member?.Rescaled(t));
}
