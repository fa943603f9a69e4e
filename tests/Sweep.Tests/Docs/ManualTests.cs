using System.Text.RegularExpressions;
using Sweep.Models.Reading;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Docs;

/// <summary>
/// Takes the examples from the README and docs/ themselves. A YAML block that starts "# NAME.yaml" is that file.
/// </summary>
public sealed class ManualTests : IDisposable
{
    private static readonly string Root = SweepProcess.Repository;

    private static readonly string[] Pages =
    [
        .. Directory.GetFiles(Root, "*.md").Concat(Directory.GetFiles(Path.Join(Root, "docs"), "*.md"))
            .Select(path => Path.GetRelativePath(Root, path)).Order(),
    ];

    private readonly TempFolder folder = new();

    public static TheoryData<string> PagesWithYaml =>
        [.. Pages.Where(page => Blocks(page).Any(block => block.Language == "yaml"))];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(PagesWithYaml))]
    public void Every_whole_model_and_study_is_valid(string page)
    {
        foreach (var (_, text) in Blocks(page).Where(block => block.Language == "yaml"))
        {
            Save(text);
            if (Regex.IsMatch(text, "^kind:", RegexOptions.Multiline))
                Assert.NotEmpty(ModelReader.Parse(text, page).Variables);
            else if (Regex.IsMatch(text, "^models?:", RegexOptions.Multiline))
                Assert.True(SweepStudy.Parse(text, folder["study.yaml"]).Points > 0);
        }
    }

    /// <summary>A command ending "# exits N" must do so, and a text block quotes the output of the commands before it.</summary>
    [Theory]
    [InlineData("docs/tutorial.md")]
    [InlineData("docs/figures.md")]
    [InlineData("docs/sensitivity.md")]
    [InlineData("docs/locate.md")]
    public void The_commands_run_in_order_and_print_what_is_shown(string page)
    {
        var (printed, files) = ("", new List<string>());
        foreach (var (language, text) in Blocks(page))
        {
            Save(text);
            foreach (var line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
            {
                if (language == "text")
                    Assert.Contains(line, printed);
                if (language != "sh")
                    continue;
                var words = Words(line);
                var code = Regex.Match(line, @"# exits (\d)") is { Success: true } exit ? exit.Groups[1].Value : "0";
                Assert.Equal("sweep", words[0]);
                printed += SweepProcess.Run(folder.Path, words[1..]).Expect(int.Parse(code, null)).Output;
                files.AddRange(words.SkipWhile(word => word != "--out").Skip(1).Take(1));
            }
        }
        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.True(Path.Exists(folder[file]), file));
    }

    [Fact]
    public void Every_command_that_is_mentioned_exists_with_its_flags()
    {
        var mentions =
            from page in Pages
            from Match match in Regex.Matches(Text(page), @"(?:^ *(?:\$ )?|`)(sweep [a-z]+\b[^`\n]*)", RegexOptions.Multiline)
            where match.Value[0] == '`' || Blocks(page).Any(block => block.Text.Contains(match.Value, StringComparison.Ordinal))
            select (Page: page, Words: Words(match.Groups[1].Value));
        var commands = mentions.ToLookup(mention => mention.Words[1]);
        Assert.True(commands.Contains("run"));
        foreach (var command in commands)
        {
            var help = SweepProcess.Run(folder.Path, command.Key, "--help").Expect(0).Output;
            Assert.Contains($"sweep {command.Key} ", help);
            foreach (var (page, words) in command)
            {
                var flags = words.TakeWhile(word => word != "--").SelectMany(word => Regex.Matches(word, "--[a-z-]+"));
                foreach (var flag in flags)
                    Assert.True(help.Contains($"{flag} ", StringComparison.Ordinal), $"{page}: sweep {command.Key} {flag}");
            }
        }
    }

    private static string Text(string page) => File.ReadAllText(Path.Join(Root, page));

    private static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        Regex.Matches(Text(page), @"^ *```(\w*)\n(.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)
            .Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    /// <summary>As a shell splits them, with quotes and a comment.</summary>
    private static string[] Words(string line) =>
    [
        .. Regex.Matches(line, """'(?<word>[^']*)'|"(?<word>[^"]*)"|(?<word>\S+)""")
            .TakeWhile(match => match.Value != "#").Select(match => match.Groups["word"].Value),
    ];

    private void Save(string text)
    {
        if (Regex.Match(text, @"^# (\S+\.yaml)\b") is { Success: true } name)
            folder.Write(name.Groups[1].Value, text);
    }
}
