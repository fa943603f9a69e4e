using System.CommandLine;
using System.Text.Json;
using Sweep.Analysis.Rows;
using Sweep.Cli.Output;
using Sweep.Pipeline;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class InspectCommand
{
    private static readonly Argument<string> Model = Flags.Path("MODEL", "A name from the catalogue, or a model's YAML file.");

    public static Command Create()
    {
        var command = new Command("inspect", "Explain one point: equilibria, Jacobians, eigenvalues and the long run.")
        {
            Model, Flags.Set, DeviceChoice.Option, Flags.Json,
        };
        command.SetAction(parsed =>
        {
            var study = StudyInput.ForModel(parsed, parsed.GetRequiredValue(Model));
            using var device = DeviceChoice.Open(parsed);
            var point = new Inspection(study, Backend.On(device));
            Answer.Write(parsed.GetValue(Flags.Json) ? JsonIO.Text(json => Write(json, point)) : InspectionText.Of(point));
        });
        return command;
    }

    private static void Write(Utf8JsonWriter json, Inspection point)
    {
        var model = point.Model;
        json.WriteString("model", model.Name);
        json.WriteString("kind", model.Kind.Word());
        WriteNamed(json, "parameters", model.Parameters.Select(parameter => (parameter.Name, point.ValueOf(parameter.Name))));
        WriteNamed(json, "initial", model.Variables.Zip(point.Initial));
        WriteCells(json, point.Findings);
        json.WriteItems("equilibria", point.Equilibria, equilibrium =>
        {
            json.WriteString("name", equilibrium.Name);
            WriteNamed(json, "state", model.Variables.Zip(equilibrium.State));
            WriteCells(json, equilibrium.Verdict);
            json.WriteItems("eigenvalues", equilibrium.Eigenvalues, eigenvalue =>
            {
                json.WriteReal("re", eigenvalue.Real);
                json.WriteReal("im", eigenvalue.Imaginary);
            });
            WriteMatrix(json, equilibrium.Jacobians[0]);
            json.WriteItems("delayed", equilibrium.Jacobians.Skip(1), jacobian =>
            {
                json.WriteReal("delay", jacobian.Delay);
                WriteMatrix(json, jacobian);
            });
            json.WritePropertyName("minors");
            WriteVector(json, equilibrium.Minors);
        });
    }

    private static void WriteNamed(Utf8JsonWriter json, string name, IEnumerable<(string, double)> values)
    {
        json.WriteStartObject(name);
        foreach (var (key, value) in values)
            json.WriteReal(key, value);
        json.WriteEndObject();
    }

    private static void WriteCells(Utf8JsonWriter json, IEnumerable<InspectedValue> cells)
    {
        foreach (var (column, value, label) in cells)
        {
            if (label is not null)
                json.WriteString(column.Name, label);
            else if (column.Type == ColumnType.Flag && !double.IsNaN(value))
                json.WriteBoolean(column.Name, value != 0);
            else
                json.WriteReal(column.Name, value);
        }
    }

    private static void WriteMatrix(Utf8JsonWriter json, Jacobian jacobian)
    {
        json.WriteStartArray("jacobian");
        foreach (var row in jacobian.Rows)
            WriteVector(json, row);
        json.WriteEndArray();
    }

    private static void WriteVector(Utf8JsonWriter json, IEnumerable<double> values)
    {
        json.WriteStartArray();
        foreach (var value in values)
            json.WriteRealValue(value);
        json.WriteEndArray();
    }
}
