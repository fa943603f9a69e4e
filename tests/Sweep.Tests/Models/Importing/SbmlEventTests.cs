using static Sweep.Tests.Models.Importing.SbmlText;

namespace Sweep.Tests.Models.Importing;

/// <summary>Each model has x = 1 and y = 2 at first, and a clock c. The values follow from SBML's rules for events.</summary>
public class SbmlEventTests
{
    private const string AtStart = "initialValue='false'", Fleeting = "persistent='false'";
    private const string Late = "useValuesFromTriggerTime='false'";

    public static TheoryData<string[], double, double> Cases => new()
    {
        // A trigger that holds at the start fires only if it was false before.
        { [Event("a", "gt(y, 0)", "x = 5")], 1, 2 },
        { [Event("a", "gt(y, 0)", "x = plus(x, 5)", AtStart)], 6, 2 },
        { [Event("a", "gt(c, 1)", "x = plus(x, 5)", AtStart)], 6, 2 },
        { [Event("a", "eq(time, 0)", "x = plus(x, 5)", AtStart), Event("b", "geq(time, 0)", "y = 7")], 6, 2 },
        { [Event("a", "gt(time, 0)", "x = plus(x, 5)", AtStart), Event("b", "gt(time, 0)", "y = x")], 6, 1 },
        { [Event("a", "gt(y, 0)", "x = 5", AtStart), Event("b", "gt(x, 4)", "y = plus(y, 1)", AtStart)], 5, 3 },
        { [Event("a", "gt(y, 0)", "x = 0", AtStart), Event("b", "gt(x, 0)", "y = 7", AtStart)], 0, 7 },

        // Simultaneous events take their values before any fires, unless they say otherwise.
        { [Event("a", "gt(c, 1)", "x = y"), Event("b", "gt(c, 1)", "y = x")], 2, 1 },
        { [Event("a", "geq(time, 1)", "x = y"), Event("b", "leq(1, time)", "y = x")], 2, 1 },
        { [Event("a", "gt(c, 1)", "x = y"), Event("b", "gt(c, 1)", "y = x", "", Late)], 2, 2 },

        // One that another sets off sees what that one did.
        { [Event("a", "gt(c, 1)", "x = 5"), Event("b", "gt(x, 4)", "y = x")], 5, 5 },

        // Only a persistent event outlasts its trigger.
        { [Event("a", "gt(c, 1)", "x = 0"), Event("b", "and_(gt(c, 1), gt(x, 0))", "y = 7")], 0, 7 },
        { [Event("a", "gt(c, 1)", "x = 0"), Event("b", "and_(gt(c, 1), gt(x, 0))", "y = 7", Fleeting)], 0, 2 },

        { [Event("a", "eq(time, 1)", "x = time"), Event("b", "eq(time, half)", "y = time")], 1, 0.5 },
        { [Event("a", "floor(c)", "x = 5")], 5, 2 },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Events_do_as_SBML_says(string[] events, double x, double y)
    {
        var end = Run(Model(events), 1.5);
        Assert.Equal(x, end["x"], 1e-9);
        Assert.Equal(y, end["y"], 1e-9);
    }

    [Fact]
    public void Doses_at_different_times_need_no_more_variables() => Assert.Equal(["x", "y", "c"],
        Import(Model(Event("a", "geq(time, 1)", "x = plus(x, 1)"), Event("b", "gt(time, 2)", "x = plus(x, 1)"))).Variables);

    [Fact]
    public void Three_events_whose_order_Sweep_could_not_follow_are_refused()
    {
        var sbml = Model(Event("a", "gt(c, 1)", "x = 5"), Event("b", "gt(c, 1)", "y = 0"), Event("d", "gt(x, 4)", "c = y"));
        Assert.Contains("The event 'd' cannot be imported: 'a' and 'b'",
            Assert.Throws<InputException>(() => Import(sbml)).Message);
    }

    [Fact]
    public void A_resized_compartment_keeps_its_amounts()
    {
        var end = Run(File(Cell(1),
            List("Species", Species("A", "initialAmount='6'"), Species("B", "initialAmount='0'"),
                Species("C", "initialAmount='0'")),
            List("Rules", Rate("B", "1")), List("Events", Event("grow", "geq(time, 1)", "cell = 2; C = 8"))), 2);
        Assert.Equal(3, end["A"], 1e-9);
        Assert.Equal(0.5 + 1, end["B"], 1e-9);
        Assert.Equal(4, end["C"], 1e-9);
    }

    private static string Model(params string[] events) => File(Parameters("x=1 y=2 c=0 half=0.5"),
        List("Rules", Rate("x", "0"), Rate("y", "0"), Rate("c", "1")), List("Events", events));
}
