using System.CommandLine;
using Sweep.Expressions;

namespace Sweep.Cli;

internal static class Usage
{
    /// <summary>What is wrong with a command line that did not parse.</summary>
    public static string Faults(ParseResult parsed, string[] words)
    {
        var command = parsed.CommandResult.Command;
        var known = command.Options.Concat(parsed.RootCommandResult.Command.Options).Select(option => option.Name).ToList();

        // The parser takes a misspelt option for a path, and then blames the words after it.
        var unknown = words.TakeWhile(word => word != "--").Select(word => word.Split('=')[0])
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal) && !known.Contains(word));
        var faults = unknown is null || command is RootCommand
            ? string.Join('\n', parsed.Errors.Select(error => error.Message))
            : $"`sweep {command.Name}` has no option {unknown}. {Suggestion.For(unknown, known)}".TrimEnd();
        return $"{faults}\nSee `sweep {(command is RootCommand ? "" : command.Name + " ")}--help`.";
    }
}
