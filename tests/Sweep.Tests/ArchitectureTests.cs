using System.Text.RegularExpressions;
using Sweep.Expressions;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests;

public class ArchitectureTests
{
    private static readonly string Source = Path.Join(SweepProcess.Repository, "src");

    // Each may use only those before it.
    private static readonly string[] Folders =
        ["Kernels", "Expressions", "Yaml", "Models", "Studies", "Analysis", "Reading", "Results", "Pipeline"];

    [Fact]
    public void Every_folder_of_the_core_has_a_place_in_the_order() => Assert.Equal(Folders.Order(),
        Directory.GetDirectories(Path.Join(Source, "Sweep.Core")).Select(Path.GetFileName).Except(["bin", "obj"]).Order());

    [Fact]
    public void A_folder_uses_only_those_before_it()
    {
        var faults =
            from folder in Folders.Index()
            from file in Files(Path.Join(Source, "Sweep.Core", folder.Item))
            from later in Folders[(folder.Index + 1)..]
            where Mentions(File.ReadAllText(file), later)
            select $"{Path.GetRelativePath(Source, file)} uses {later}";
        Assert.Empty(faults);
    }

    [Theory]
    [InlineData("using Sweep.Results;", true)]
    [InlineData("using Sweep.Results.Writing;", true)]
    [InlineData("var kind = Results.RunState.Open(path);", true)]
    [InlineData("new Results.Summaries.Tally()", true)]
    [InlineData("var all = kernel.Results.Count;", false)]
    public void A_use_is_seen_however_it_is_written(string code, bool uses) => Assert.Equal(uses, Mentions(code, "Results"));

    [Fact]
    public void No_two_types_share_a_name()
    {
        const string Declaration =
            @"^ *(?:public|internal|private)((?: \w+)*?) (?:record )?(?:class|record|struct|enum|interface) (\w+)";
        var types =
            from file in Files(Source)
            from Match match in Regex.Matches(File.ReadAllText(file), Declaration, RegexOptions.Multiline)
            where !match.Groups[1].Value.Contains("partial", StringComparison.Ordinal)
            select match.Groups[2].Value;
        Assert.Contains("Expr", types);
        Assert.DoesNotContain(types.CountBy(name => name), entry => entry.Value > 1);
    }

    private static IEnumerable<string> Files(string folder) => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
        .Where(file => !Path.GetRelativePath(folder, file).Split(Path.DirectorySeparatorChar).Contains("obj"));

    // Within the namespace Sweep, a folder's types can be named without a `using`.
    private static bool Mentions(string code, string folder) => Regex.IsMatch(code, $@"\bSweep\.{folder}\b")
        || typeof(RunSummary).Assembly.GetTypes().Any(type =>
            type.Namespace?.Split('.') is ["Sweep", var top, ..] && top == folder
            && code.Contains(type.FullName["Sweep.".Length..], StringComparison.Ordinal));
}
