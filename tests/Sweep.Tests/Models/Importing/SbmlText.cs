using System.Xml.Linq;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Importing;
using Sweep.Studies;
using Sweep.Tests.Analysis;

namespace Sweep.Tests.Models.Importing;

/// <summary>Writes small SBML files. Their mathematics is given as calls of MathML's operators: <c>plus(x, 1)</c>.</summary>
internal static class SbmlText
{
    /// <summary>Each part is on a line of its own, from line 3.</summary>
    public static string File(params string[] parts) => $"""
        <sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
        <model>
        {string.Join('\n', parts)}
        </model>
        </sbml>
        """;

    public static string List(string of, params IEnumerable<string> items) => $"<listOf{of}>{string.Concat(items)}</listOf{of}>";

    /// <summary>Each is <c>id=value</c>, or an id alone.</summary>
    public static string Parameters(string values) => List("Parameters", values.Split(' ').Select(entry => entry.Split('=') switch
    {
        [var id, var value] => $"<parameter id='{id}' value='{value}'/>",
        var id => $"<parameter id='{id[0]}'/>",
    }));

    public static string Cell(double size) => List("Compartments", $"<compartment id='cell' size='{Syntax.Format(size)}'/>");

    public static string Species(string id, string attributes) => $"<species id='{id}' compartment='cell' {attributes}/>";

    public static string Reaction(string id, string? from, string? to, string rate, string locals = "") =>
        $"<reaction id='{id}'>{Side("Reactants", from)}{Side("Products", to)}"
        + $"<kineticLaw>{Math(rate)}{locals}</kineticLaw></reaction>";

    public static string Rate(string id, string math) => $"<rateRule variable='{id}'>{Math(math)}</rateRule>";

    public static string Rule(string id, string math) => $"<assignmentRule variable='{id}'>{Math(math)}</assignmentRule>";

    public static string Start(string id, string math) => $"<initialAssignment symbol='{id}'>{Math(math)}</initialAssignment>";

    public static string Function(string id, string argument, string body) =>
        $"<functionDefinition id='{id}'>{Math($"lambda(bvar({argument}), {body})")}</functionDefinition>";

    /// <summary><paramref name="set"/> is as in <c>x = 1; y = x</c>.</summary>
    public static string Event(string id, string trigger, string set, string ofTrigger = "", string ofEvent = "") =>
        $"<event id='{id}' {ofEvent}><trigger {ofTrigger}>{Math(trigger)}</trigger>"
        + List("EventAssignments", set.Split("; ").Select(entry => entry.Split(" = "))
            .Select(entry => $"<eventAssignment variable='{entry[0]}'>{Math(entry[1])}</eventAssignment>"))
        + "</event>";

    public static string Math(string text) =>
        $"<math xmlns='http://www.w3.org/1998/Math/MathML'>{Write(ExpressionParser.ReadSyntax(text))}</math>";

    public static Model Import(string sbml) => Importers.Parse(sbml, "m.xml");

    /// <summary>The variables and definitions at a time, from a run of the translation.</summary>
    public static Row Run(string sbml, double until)
    {
        var model = Import(sbml);
        return new Computed($$"""
            model:
              {{model.Text.Replace("\n", "\n  ", StringComparison.Ordinal)}}
            longrun:
              transient: 0
              observe: {{Syntax.Format(until)}}
              measure: [final]
              record: {last: 1, also: [{{string.Join(", ", model.Definitions.Keys)}}]}
            """, new Sweep.Kernels.Simd.SimdDevice { Interprets = true })[TableKind.Trajectories].Single();
    }

    // As in "2 A".
    private static string Side(string list, string? species) => species?.Split(' ') is not { } words ? ""
        : List(list, $"<speciesReference species='{words[^1]}' stoichiometry='{(words.Length > 1 ? words[0] : "1")}'/>");

    private static string Symbol(string name) => $"<csymbol definitionURL='http://www.sbml.org/sbml/symbols/{name}'/>";

    // A trailing _ lets a call be named and, or or not.
    private static string Write(Syntax syntax) => syntax switch
    {
        Syntax.Name { Text: "time" or "avogadro" } name => Symbol(name.Text),
        Syntax.Name name => $"<ci> {name.Text} </ci>",
        Syntax.Call call when string.Concat(call.Arguments.Select(Write)) is var operands => call.Function switch
        {
            "lambda" or "bvar" or "piecewise" or "piece" or "otherwise" or "degree" or "logbase" =>
                $"<{call.Function}>{operands}</{call.Function}>",
            "delay" or "rateOf" => $"<apply>{Symbol(call.Function)}{operands}</apply>",
            "f" or "g" => $"<apply><ci>{call.Function}</ci>{operands}</apply>",
            _ => $"<apply><{call.Function.TrimEnd('_')}/>{operands}</apply>",
        },
        _ => new XElement("cn", syntax.ToString()).ToString(),
    };
}
