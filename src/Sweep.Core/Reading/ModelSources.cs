using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Importing;
using Sweep.Models.Reading;
using Sweep.Reading.Tables;
using Sweep.Studies.Tables;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>Finds a study's models: in the catalogue, in files beside it, or written inline.</summary>
internal static class ModelSources
{
    public const int MostModels = 256;

    /// <summary>Empty where any could not be read. Files that were read are added to <paramref name="files"/>.</summary>
    public static List<Model> Read(Section study, string studyPath, Dictionary<string, YamlNode> set, List<string> files,
        Faults faults)
    {
        var context = new ModelContext { Set = set, ReadColumns = request => ReadColumns(request, files, faults) };
        if (study["models"] is not null)
            study.Forbid("model", "A study takes 'model' or 'models', not both.", "List them all under 'models'.");
        var listed = study.Mentions("models") ? study["models"] : study.Require("model", "logistic");
        var nodes = listed.Items();
        if (listed is not null && nodes.Count is 0 or > MostModels)
        {
            faults.Add(listed.Position, $"A study takes from 1 to {MostModels} models, not {nodes.Count}.",
                "'sweep models' lists the catalogue.");
            return [];
        }
        var models = new List<Model>();
        foreach (var node in nodes)
        {
            var model = node is Mapping ? ModelReader.Read(node, "model", faults, context)
                : Find(node, studyPath, context, files, faults);
            if (models.Exists(other => other.Name.Equals(model?.Name, StringComparison.OrdinalIgnoreCase)))
            {
                faults.Add(node.Position, $"Two models are named '{model!.Name}', and would share a folder.",
                    "Give each its own 'name'.");
            }
            else if (model is not null)
            {
                models.Add(model);
            }
        }
        return models.Count == nodes.Count ? models : [];
    }

    private static double[][]? ReadColumns(ColumnRequest request, List<string> files, Faults faults)
    {
        var (path, mention, names, options) = request;
        var source = new TableSource(path, mention)
        {
            Sheet = options["sheet"].Text(faults, "a sheet's name"),
            DecimalMark = options.Choice("decimal", DesignReader.DecimalMarks) is { } mark ? ".,"[mark] : null,
        };
        var columns = TableColumns.Read(source, names, faults);
        if (columns is not null && !files.Contains(Path.GetFullPath(path)))
            files.Add(Path.GetFullPath(path));
        return columns;
    }

    private static Model? Find(YamlNode node, string studyPath, ModelContext context, List<string> files, Faults faults)
    {
        if (node.Text(faults, "a model's name or path") is not { } name)
            return null;
        if (Catalogue.Find(name) is not null)
            return ModelReader.Parse(Catalogue.Text(name), Catalogue.PathOf(name), faults, context);
        var path = TextFile.Beside(studyPath, name);
        if (!File.Exists(path) && name.AsSpan().IndexOfAny("./\\") < 0)
        {
            faults.Add(node.Position, $"The catalogue has no model {Suggestion.Quote(name)}.",
                File.Exists(path + ".yaml") ? $"Did you mean the file '{name}.yaml'?" : Suggestion.For(name, Catalogue.Names));
            return null;
        }
        string text;
        try
        {
            text = TextFile.Read(path, node.Position, faults);
        }
        catch (InputException e)
        {
            faults.AddRange(e.Errors);
            return null;
        }
        files.Add(Path.GetFullPath(path));
        return Importers.Reads(path) ? Importers.Parse(new(path, text, files), faults, context)
            : ModelReader.Parse(text, path, faults, context);
    }
}
