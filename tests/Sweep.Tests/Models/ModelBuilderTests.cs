using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Reading;
using Sweep.Studies;

namespace Sweep.Tests.Models;

public class ModelBuilderTests
{
    private readonly Faults faults = new();

    [Fact]
    public void A_model_built_without_yaml_is_the_one_that_its_yaml_gives()
    {
        var model = Build("r*x*room");
        faults.ThrowIfAny();
        var read = ModelReader.Parse("""
            name: growth
            kind: ode
            parameters: {r: 2}
            define: {room: 1 - x}
            equations: {x: r*x*room}
            initial: {x: 1/r}
            """);
        Assert.Equal(read.Equations, model.Equations);
        Assert.Equal(read.Initial, model.Initial);
        Assert.Equal(read.Outline.ToYaml(), model.Outline.ToYaml());
    }

    [Fact]
    public void A_fault_is_placed_in_the_importers_own_file()
    {
        Build("r*x*rom");
        Assert.Equal("growth.ode:4:5: Unknown name 'rom'. Did you mean 'room'?", Assert.Single(faults.Errors).ToString());
    }

    private static SourcePosition At(int line, int offset = 0) => new("growth.ode", line, offset + 1);

    private NamedFormula Line(int line, string name, string text) =>
        new(name, At(line), Formula.Parse(text, offset => At(line, offset), faults));

    private Model Build(string rate)
    {
        var builder = new ModelBuilder(ModelKind.Ode, At(1), faults);
        builder.AddParameter(new("r", 2), At(2));
        builder.AddVariables([("x", At(4))]);
        builder.Define([Line(3, "room", "1 - x")]);
        builder.SetEquations([Line(4, "x", rate)]);
        builder.SetStarts([Line(5, "x", "1/r")], At(5));
        return builder.Build("growth");
    }
}
