using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Reading;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Models;

public class EventReaderTests
{
    private static readonly Expr X = Expr.Symbol("x"), Y = Expr.Symbol("y"), T = Expr.Symbol("T");

    [Fact]
    public void Each_trigger_is_read_and_a_variable_left_alone_keeps_its_value()
    {
        var model = FirstSweep(Study("ode", """
            swap: {every: T, set: {x: y, y: x}}
                late: {every: 1, first: T/2, set: {y: t}}
                twice: {at: [3, T], set: {x: 2*x}}
                spike: {when: x >= 1 and on == 1, set: {}}
            """)).Model;
        var on = Expr.Symbol("on");
        Assert.Equal(["swap", "late", "twice", "spike"], model.Events.Select(e => e.Name));
        Assert.Equal(new Trigger.Periodic(T, T), model.Events[0].Trigger);
        Assert.Equal([Y, X, on], model.Events[0].Reset);
        Assert.Equal(new Trigger.Periodic(1, T / 2), model.Events[1].Trigger);
        Assert.Equal([X, Expr.Time, on], model.Events[1].Reset);
        Assert.Equal([3, T], Assert.IsType<Trigger.Listed>(model.Events[2].Trigger).Times);
        Assert.Equal(new Trigger.Conditional(Expr.Apply(Op.And, Expr.AtMost(1, X), Expr.Equal(on, 1))), model.Events[3].Trigger);
        Assert.Equal(model.Events.SelectMany(e => e.Reset), ModelReader.Parse(model.Text).Events.SelectMany(e => e.Reset));
    }

    [Fact]
    public void An_indexed_event_is_one_for_each_element()
    {
        var model = ModelReader.Parse("""
            kind: ode
            equations:
              v[i = 1..2]: 1
            events:
              spike[i = 1..2]:
                when: v[i] >= 1
                set:
                  v[j = 1..2]: if(i == j, 0, v[j] + 0.1)
            """);
        Assert.Equal(["spike1", "spike2"], model.Events.Select(e => e.Name));
        Assert.Equal(new Trigger.Conditional(Expr.AtMost(1, Expr.Symbol("v2"))), model.Events[1].Trigger);
        Assert.Equal([Expr.Symbol("v1") + 0.1, 0], model.Events[1].Reset);
    }

    [Theory]
    [InlineData("ode", "§e: {set: {x: 0}}", "does not say when")]
    [InlineData("ode", "e: {every: 1, §when: x > 1, set: {x: 0}}", "not both")]
    [InlineData("ode", "e: {at: 1, §first: 1, set: {x: 0}}", "has 'every'")]
    [InlineData("ode", "e: {§at: [], set: {x: 0}}", "no times")]
    [InlineData("ode", "e: §{every: 1}", "'set' is missing")]
    [InlineData("ode", "e: {every: §x, set: {x: 0}}", "changes with the state")]
    [InlineData("ode", "e: {every: 1, set: {§T: 0}}", "no variable 'T'")]
    [InlineData("dde", "e: {every: 1, set: {x: §x(t - 1)}}", "delayed value")]
    [InlineData("dde", "e: {when: §past > 1, set: {x: 0}}\n  define: {past: x(t - 1)}", "delayed value")]
    [InlineData("ode", "e: {when: §x == 1, set: {x: 0}}", "only for an instant")]
    [InlineData("ode", "e: {when: §t != 1, set: {x: 0}}", "only for an instant")]
    [InlineData("map", "e: {when: §x - 1, set: {x: 0}}", "takes a condition")]
    [InlineData("ode", "e: {every: §0, set: {x: 0}}", "the period of 'e' is 0")]
    [InlineData("ode", "e: {at: [1, §1 - T], set: {x: 0}}", "a time of 'e' is -1")]
    [InlineData("ode", "e: {every: T, set: {x: 0}}\ngrid: {§T: [0, 1]}", "reaches 0")]
    [InlineData("map", "e: {every: 1, first: §T/4, set: {x: 0}}", "whole number")]
    [InlineData("map", "e: {every: §T, set: {x: 0}}\ngrid: {T: [1, 1.5, 2]}", "whole number")]
    public void A_faulty_event_is_refused(string kind, string events, string advice) =>
        AssertRefused(Study(kind, events), advice);

    private static string Study(string kind, string events) =>
        $"model:\n  kind: {kind}\n  parameters: {{T: 2}}\n  equations: {{x: y, y: -x, on: 0}}\n  events:\n    {events}";
}
