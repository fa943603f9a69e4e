namespace Sweep.Tests.Analysis.Solvers;

public class RestingThresholdTests
{
    [Theory]
    [InlineData("flag >= 1", 1)]
    [InlineData("flag < 1", 0)]
    [InlineData("absent > 0", 0)]
    [InlineData("absent <= 0", 1)]
    [InlineData("floor(slow) >= 1", 1)]
    [InlineData("max(slow - 5, 0) > 0", 0)]
    public void A_test_whose_sides_stay_equal_holds_as_written(string test, double holds)
    {
        var point = new Computed($$"""
            model:
              kind: ode
              equations: {flag: 0, absent: -absent, slow: 0.1, x: "if({{test}}, 1, 0)"}
              initial: {flag: 1, absent: 0, slow: 1.2, x: 0}
            longrun: {transient: 0, observe: 1, measure: [final]}
            """).Points[0];
        Assert.Equal(holds, point["final_x"], 1e-9);
    }
}
