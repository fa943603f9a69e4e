using Sweep.Expressions;
using Sweep.Models;
using Sweep.Reading;
using Sweep.Tests.Support;
using static Sweep.Tests.Models.Importing.SbmlText;

namespace Sweep.Tests.Models.Importing;

public class SbmlTests
{
    private const double Close = 1e-6;

    private static readonly string Dimer = SbmlText.File(
        "<notes><body xmlns='http://www.w3.org/1999/xhtml'><p>Two of A\n make one <b>B</b>.</p>"
            + "<p>A: a monomer.</p></body></notes>",
        Cell(2),
        List("Species", Species("A", "initialAmount='6' name='Monomer'"), Species("B", "initialConcentration='0'"),
            Species("E", "initialConcentration='1' boundaryCondition='true'")),
        List("Reactions", Reaction("bind", "2 A", "B", "times(cell, k, E, power(A, 2))",
            List("LocalParameters", "<localParameter id='k' value='0.5' units='per_second'/>"))));

    [Fact]
    public void The_translation_keeps_the_names_and_notes() => Assert.Equal("""
        name: m
        kind: ode
        about: >-
          Two of A make one B.

          A: a monomer.
        parameters:
          cell: 2
          E: 1
          k: 0.5  # [per_second]
        define:
          bind: cell*k*E*A^2
        equations:
          A: -2*bind/cell  # Monomer
          B: bind/cell
        initial:
          A: 6/cell
          B: 0

        """, Import(Dimer).Text);

    [Fact]
    public void A_reaction_changes_concentrations_by_its_stoichiometry()
    {
        var end = Run(Dimer, 1);
        Assert.Equal(3 / (1 + 3.0), end["A"], Close);
        Assert.Equal((3 - 0.75) / 2, end["B"], Close);
    }

    [Theory]
    [InlineData("plus()", 0)]
    [InlineData("times(2, minus(3, -1), minus(0.5))", -4)]
    [InlineData("divide(1, divide(2, times(4, 2)))", 4)]
    [InlineData("power(-2, 2)", 4)]
    [InlineData("power(power(2, 3), 2)", 64)]
    [InlineData("minus(1, minus(2, 3))", 2)]
    [InlineData("root(degree(3), 27)", 3)]
    [InlineData("log(1000)", 3)]
    [InlineData("log(logbase(3), 81)", 4)]
    [InlineData("factorial(5)", 120)]
    [InlineData("quotient(-7, 2)", -3)]
    [InlineData("rem(-7, 2)", -1)]
    [InlineData("arcsec(2)", System.Math.PI / 3)]
    [InlineData("csc(arcsin(0.25))", 4)]
    [InlineData("xor(1, 2, 3)", 1)]
    [InlineData("implies(lt(1, 2, 2), 0)", 1)]
    [InlineData("not_(and_(1, or_(0, 0)))", 1)]
    [InlineData("piecewise(piece(1, gt(1, 2)), piece(2, geq(2, 2)), otherwise(3))", 2)]
    [InlineData("divide(avogadro, 1e23)", 6.02214179)]
    [InlineData("f(f(3))", 81)]
    public void Mathematics_has_its_value(string math, double value)
    {
        var model = Import(SbmlText.File(List("FunctionDefinitions", Function("f", "t", "times(t, t)")), Parameters("x"),
            List("Rules", Rule("x", math))));
        Assert.Equal(value, model.Definitions["x"].Evaluate(_ => double.NaN), 1e-12);
    }

    [Fact]
    public void Level_2_has_its_defaults_and_its_own_forms()
    {
        var sbml = SbmlText.File(Cell(1), List("Species", Species("A", "initialAmount='0'"), Species("B", "initialAmount='0'")),
            List("Reactions", $"""
                <reaction id='make'><listOfProducts><speciesReference species='A'/>
                <speciesReference species='B'><stoichiometryMath>{SbmlText.Math("time")}</stoichiometryMath></speciesReference>
                </listOfProducts><kineticLaw><math><apply><times/><ci>cell</ci><cn type='e-notation'>3<sep/>-1</cn>
                <cn type='rational'>1<sep/>4</cn></apply></math>{Parameters("cell=40")}</kineticLaw></reaction>
                """));
        var end = Run(sbml.Replace("level3/version2/core\" level=\"3", "level2/version2\" level=\"2",
            StringComparison.Ordinal), 4);
        Assert.Equal(3 * 4, end["A"], Close);
        Assert.Equal(3 * 4 * 4 / 2, end["B"], Close);
    }

    [Fact]
    public void A_growing_compartment_dilutes_and_a_factor_converts()
    {
        var end = Run(SbmlText.File(Cell(1), List("Species", Species("A", "initialConcentration='2' conversionFactor='c'")),
            Parameters("c=3 speed"), List("Rules", Rate("cell", "1"), Rule("speed", "rateOf(A)")),
            List("Reactions", Reaction("make", null, "A", "1"))), 1);

        // A is (2 + 3t)/(1 + t).
        Assert.Equal(2.5, end["A"], Close);
        Assert.Equal(0.25, end["speed"], Close);
    }

    [Fact]
    public void A_constant_follows_the_starts_that_it_was_assigned_from()
    {
        var model = Import(SbmlText.File(Parameters("x=2 y total=99"), List("InitialAssignments", Start("total", "plus(x, y)")),
            List("Rules", Rate("x", "total"), Rule("y", "plus(times(3, x), time)"))));
        Assert.Equal(["x_0"], model.Parameters.Select(parameter => parameter.Name));
        Assert.Equal(20, model.Definitions["total"].Evaluate(_ => 5));
        Assert.Equal(5, model.Initial[0].Evaluate(_ => 5));
    }

    [Fact]
    public void A_delay_reaches_through_rules_and_functions_to_the_initial_assignment()
    {
        var sbml = SbmlText.File(List("FunctionDefinitions", Function("f", "u", "delay(u, 1)")), Parameters("x y"),
            List("InitialAssignments", Start("x", "time")), List("Rules", Rule("y", "plus(x, time)"), Rate("x", "f(y)")));
        Assert.Equal(ModelKind.Dde, Import(sbml).Kind);

        // Until t = 1 the rate is 2(t - 1).
        Assert.Equal(-1, Run(sbml, 1)["x"], Close);
    }

    [Fact]
    public void Names_that_Sweep_uses_are_changed_and_listed()
    {
        var sbml = SbmlText.File(Parameters("t=2 t_=3 exp=5 and=7 x=0"),
            List("Rules", Rate("x", "times(t, t_, exp, exp(time))")));
        Assert.Contains("t is t_2, exp is exp_, and is and_", Import(sbml).Text);
        Assert.Equal(30 * (System.Math.E - 1), Run(sbml, 1)["x"], Close);
    }

    [Fact]
    public void What_changes_no_result_is_noted()
    {
        var text = Import(SbmlText.File(Parameters("x=1 spare"),
            List("Constraints", $"<constraint>{SbmlText.Math("gt(x, 0)")}</constraint>"),
            "<listOfLayouts xmlns='http://www.sbml.org/sbml/level3/version1/layout/version1'/>")).Text;
        Assert.Contains("'spare' is left out", text);
        Assert.Contains("'layout' is left out", text);
        Assert.Contains("constraint: x > 0", text);
    }

    public static TheoryData<string, string> Refused => new()
    {
        { List("Rules", $"<algebraicRule>{SbmlText.Math("x")}</algebraicRule>"), "An algebraic rule" },
        { List("Reactions", "<reaction id='r' fast='true'/>"), "The reaction 'r' is fast" },
        { List("Reactions", "<reaction id='r'/>"), "'r' has no kinetic law" },
        { List("Reactions", Reaction("r", "Z", null, "1")), "no species 'Z'" },
        { List("Events", $"<event id='e'><delay>{SbmlText.Math("1")}</delay></event>"), "The event 'e' has a delay" },
        { List("Events", $"<event id='e'><priority>{SbmlText.Math("1")}</priority></event>"), "The event 'e' has a priority" },
        { "<listOfSubmodels xmlns='http://www.sbml.org/sbml/level3/version1/comp/version1'/>", "package 'comp'" },
        { "<listOfRule/>", "Did you mean 'listOfRules'?" },
        { List("Compartments", "<compartment id='c' Size='1'/>"), "'Size' is no part" },
        { List("Compartments", "<compartment id='c' size='1,5'/>"), "must be a number, not '1,5'" },
        { List("Compartments", "<compartment id='x' size='1'/>"), "The id 'x' is also" },
        { List("Rules", Rate("x", "delay(x, x)")), "only constant delays" },
        { List("Rules", Rate("x", "z")), "Unknown name 'z'" },
        { List("Rules", Rate("x", "gcd(x, 2)")), "'gcd'" },
        { List("Rules", Rate("x", "1"), Rule("x", "2")), "already has its value" },
        { List("Rules", Rule("x", "y"), Rule("y", "x")), "circular" },
        { List("Rules", Rule("x", "delay(x, 1)"), Rate("y", "1")), "circular" },
        { List("Rules", Rule("x", "plus(time, delay(x, 1))")), "too many past times" },
        { List("Rules", Rule("x", "time"), Rate("y", "rateOf(x)")), "the rate of 'x'" },
        { List("Rules", Rate("y", "1")) + Cell(1) + List("Species", Species("S", ""))
            + List("Reactions", Reaction("r", "S", null, "1")),
            "'S' has no initial value" },
        { List("FunctionDefinitions", Function("f", "u", "f(u)")), "calls itself" },
        { string.Concat(Enumerable.Repeat("<notes>", 5000)), "nests more than" },
        { "<listOfRules></model>", "This XML cannot be read" },
    };

    [Theory]
    [MemberData(nameof(Refused))]
    public void What_cannot_be_imported_is_refused_by_name_and_line(string part, string cause)
    {
        var errors = Assert.Throws<InputException>(() => Import(SbmlText.File(Parameters("x=1 y=1") + part))).Errors;
        Assert.Contains(errors, error => error is { Position: { File: "m.xml", Line: 3 } }
            && error.ToString().Contains(cause, StringComparison.Ordinal));
    }

    [Fact]
    public void No_entity_is_fetched_or_expanded()
    {
        using var folder = new TempFolder();
        folder.Write("note.txt", "A note.");
        foreach (var entity in new[] { "'A note.'", $"SYSTEM '{new Uri(folder["note.txt"])}'" })
        {
            var sbml = $"<!DOCTYPE sbml [<!ENTITY note {entity}>]>" + SbmlText.File("<notes>&note;</notes>");
            Assert.Contains("Entities are not expanded", Assert.Throws<InputException>(() => Import(sbml)).Message);
        }
    }

    [Fact]
    public void A_study_of_the_file_is_a_study_of_its_translation()
    {
        using var folder = new TempFolder();
        string Resolved(string model) =>
            ResolvedStudy.Yaml(StudyReader.Parse($"{{model: {model}, longrun: true}}", folder["study.yaml"]));
        folder.Write("dimer.sbml", Dimer);
        SweepProcess.Run(folder.Path, "import", "dimer.sbml", "--out", "dimer.yaml").Expect(0);
        Assert.Equal(Resolved("dimer.yaml"), Resolved("dimer.sbml"));
        Assert.Contains("cell*k*E*A^2", Resolved("dimer.sbml"));
        Assert.Contains("This is a model", Assert.Throws<InputException>(() => StudyReader.Read(folder["dimer.sbml"])).Message);

        folder.Write("fast.xml", SbmlText.File(List("Reactions", "<reaction id='r' fast='true'/>")));
        SweepProcess.Run(folder.Path, "import", "fast.xml", "--out", "fast.yaml").Expect(2);
        Assert.False(Path.Exists(folder["fast.yaml"]));
    }
}
