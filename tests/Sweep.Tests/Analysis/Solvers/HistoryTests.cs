using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Solvers;

public class HistoryTests
{
    // sin t solves x' = -x(t - pi/2), if it is the history too. The start is then the history's end.
    [Theory]
    [InlineData("solver: adaptive")]
    [InlineData("solver: stiff")]
    [InlineData("solver: rk4, dt: 0.01")]
    public void A_history_is_continued(string solver) =>
        Near(Math.Sin(10), Only("model: {kind: dde, equations: {x: -x(t - pi/2)}, history: {x: sin(t)}}\n"
            + $"longrun: {{{solver}, transient: 10, observe: 0, measure: [final]}}")["final_x"], 1e-6);

    // By the method of steps, x = 5 + t²/2 - t up to 1, and x(2) = x(1) + 5 + 1/6 - 1/2.
    [Theory]
    [InlineData("solver: adaptive")]
    [InlineData("solver: stiff")]
    [InlineData("solver: rk4, dt: 0.125")]
    public void The_start_may_differ_from_the_history(string solver) =>
        Near(4.5 + 5 + 1.0 / 6 - 0.5, Only("model: {kind: dde, equations: {x: x(t - 1)}, history: {x: t}, initial: {x: 5}}\n"
            + $"longrun: {{{solver}, transient: 2, observe: 0, measure: [final]}}")["final_x"], 1e-6);

    // The fast variable follows the slow one, which then obeys the same equation to a millionth.
    [Fact]
    public void A_stiff_dde_with_a_long_delay_is_handed_over() =>
        Near(Math.Sin(50), Only("model: {kind: dde, equations: {x: -y(t - pi/2), y: 1e8*(x - y)}, history: {x: sin(t), y: sin(t)}}\n"
            + "longrun: {transient: 50, observe: 0, measure: [final]}")["final_x"], 1e-4);
}
