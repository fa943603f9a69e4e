using Sweep.Expressions;
using Sweep.Models.Importing.Sbml;
using Sweep.Models.Importing.Xpp;
using Sweep.Models.Reading;

namespace Sweep.Models.Importing;

/// <summary>An importer adds the full path of any other file that it reads to <paramref name="Files"/>.</summary>
internal sealed record ForeignFile(string Path, string Text, List<string> Files);

/// <summary>Reads models of other formats, which it tells apart by their files' extensions.</summary>
internal static class Importers
{
    // An importer reports whatever it cannot translate, by name and line. It may then give null.
    private static readonly Dictionary<string, Func<ForeignFile, Faults, ImportedModel?>> ByExtension =
        new(StringComparer.OrdinalIgnoreCase)
        {
            [".xml"] = SbmlImporter.Read,
            [".sbml"] = SbmlImporter.Read,
            [".ode"] = XppImporter.Import,
        };

    public static IEnumerable<string> Extensions => ByExtension.Keys;

    public static bool Reads(string path) => ByExtension.ContainsKey(Path.GetExtension(path));

    /// <summary>The model, whose <see cref="Model.Text"/> is its translation.</summary>
    /// <exception cref="InputException">With every fault of the file.</exception>
    public static Model Parse(string text, string path)
    {
        var faults = new Faults();
        var model = Parse(new(path, text, []), faults);
        faults.ThrowIfAny();
        return model!;
    }

    /// <summary>Null or <see cref="Model.Faulty"/> where a fault was reported.</summary>
    public static Model? Parse(ForeignFile file, Faults faults, ModelContext? context = null)
    {
        var before = faults.Count;
        var imported = ByExtension[Path.GetExtension(file.Path)](file, faults);
        if (imported is null || faults.Count > before)
            return null;
        var name = ModelReader.NameFrom(Path.GetFileNameWithoutExtension(file.Path));
        var text = new ImportedText(imported, name);
        return text.Load(faults) is { } root ? ModelReader.Read(root, name, faults, context, text.ToString()) : null;
    }
}
