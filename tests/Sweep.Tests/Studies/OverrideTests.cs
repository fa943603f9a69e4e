using Sweep.Reading;

namespace Sweep.Tests.Studies;

public class OverrideTests
{
    private const string Ranged = "initial: {x: {from: 0, to: 1}}\nlongrun: {starts: 4}";

    [Theory]
    [InlineData("grid: {a: [1], b: [1, 2]}", "a", "[3, 4]", "grid: {a: [3, 4], b: [1, 2]}")]
    [InlineData("grid: {b: [1, 2]}\nset: {a: 1}", "a", "{from: 0, to: 1, count: 3}",
        "grid: {b: [1, 2], a: {from: 0, to: 1, count: 3}}")]
    [InlineData("initial: {x: 1}", "initial_x", "[0.1, 1/4]", "grid: {initial_x: [0.1, 0.25]}")]
    [InlineData("sample: {count: 4, over: {a: {from: 0, to: 1}, b: {from: 0, to: 1}}}", "a", "{from: 1, to: 2}",
        "sample: {count: 4, over: {a: {from: 1, to: 2}, b: {from: 0, to: 1}}}")]
    [InlineData("sample: {count: 4, over: {a: {from: 0, to: 1}, b: {from: 0, to: 1}}}", "a", "{from: 1, to: 2, step: 1}",
        "sample: {count: 4, over: {b: {from: 0, to: 1}}}\ngrid: {a: {from: 1, to: 2, step: 1}}")]
    [InlineData("sample: {count: 4, over: {b: {from: 0, to: 1}}}", "a", "{normal: [1, 0.1]}",
        "sample: {count: 4, over: {b: {from: 0, to: 1}, a: {normal: [1, 0.1]}}}")]
    [InlineData(Ranged, "initial_x", "{from: 2, to: 3}", "initial: {x: {from: 2, to: 3}}\nlongrun: {starts: 4}")]
    public void An_axis_is_the_same_as_in_the_file(string study, string name, string value, string edited) =>
        Assert.Equal(ResolvedStudy.Identity(StudyReader.Parse($"model: henon\n{edited}")),
            ResolvedStudy.Identity(StudyReader.Parse($"model: henon\n{study}", overrides: [(name, value)])));

    [Theory]
    [InlineData("0:1:0.1", "--set a=0:1:0.1: '0:1:0.1' is neither a value nor an axis")]
    [InlineData("1,2,3", "\"r=[1, 2, 5]\"")]
    [InlineData("{from: 0, to: 1}", "--set a={from: 0, to: 1}: The axis 'a' has neither")]
    [InlineData("[1, x]", "--set a=[1, x]: Expected a number")]
    [InlineData("{normal: [1, 0.1]}", "only a sample")]
    [InlineData("[1, 2", "--set a=[1, 2")]
    public void A_faulty_axis_is_refused(string value, string advice) => Assert.Contains(advice,
        Assert.Throws<InputException>(() => StudyReader.Parse("model: henon", overrides: [("a", value)])).Message);

    [Fact]
    public void One_point_has_no_axis() =>
        Assert.Contains("one point",
            Assert.Throws<InputException>(() => StudyReader.ForModel("henon", [("a", "[1, 2]")])).Message);
}
