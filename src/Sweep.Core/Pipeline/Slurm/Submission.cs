using System.Diagnostics;
using System.Text;
using Sweep.Reading;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Pipeline.Slurm;

/// <summary>A study as a Slurm job array, with a task for each shard that has parts left to do.</summary>
internal sealed class Submission
{
    private const int MostSilences = 10;

    // In seconds. A whole cluster shares the controller that answers squeue, so it is asked far less often than the folder.
    private const double FirstQuery = 4, LongestBetweenQueries = 60, FirstLook = 0.25, LongestBetweenLooks = 30;

    private readonly Study study;
    private readonly Manifest wanted;
    private readonly bool overwrite;

    /// <summary>Plans the array, and writes nothing.</summary>
    /// <param name="study">The study.</param>
    /// <param name="options">The folder, the number of shards, and whether to overwrite.</param>
    /// <param name="run">The words of a task's command, up to the study: the program, <c>run</c> and its flags.</param>
    /// <param name="sbatch">The user's arguments for sbatch.</param>
    public Submission(Study study, RunOptions options, IReadOnlyList<string> run, IReadOnlyList<string> sbatch)
    {
        (this.study, overwrite) = (study, options.Overwrite);
        Folder = new(Path.GetFullPath(Runner.FolderFor(study, options.Output).Root));
        wanted = Runner.Plan(study, Folder);
        var state = Folder.Guard("read", () => overwrite
            ? new RunState(Folder, wanted, wanted: _ => false)
            : new RunState(Folder, FolderSetup.Existing(Folder, wanted) ?? wanted));
        Tasks =
        [
            .. state.Models.SelectMany(Runner.MissingParts).Select(part => Shard.Owner(state.Manifest, part, options.ShardCount))
                .Distinct().Order(),
        ];

        // The count is written out, since SLURM_ARRAY_TASK_COUNT shrinks when only some tasks are submitted again. The
        // shell is replaced so that Slurm's signals reach the run.
        Script = $$"""
            #!/bin/sh
            #SBATCH --requeue
            #SBATCH --open-mode=append
            exec {{Words([.. run, FrozenStudy, "--out", Folder.Root])}} --shard "$SLURM_ARRAY_TASK_ID/{{options.ShardCount}}"

            """;

        // Slurm expands % in a log's name, and has no way to spell a backslash there.
        string[] log = Folder.Root.Contains('\\') ? [] : ["--output=" + Path.Join(Folder.Slurm.Replace("%", "%%"), "%A_%a.log")];
        var (passed, throttle) = SbatchArguments.Parse(sbatch, Environment.GetEnvironmentVariable("SBATCH_ARRAY_INX"));
        var array = "--array=" + Ranges(Tasks) + throttle;
        Arguments = ["--parsable", "--job-name=" + study.Name, .. log, .. passed, array, ScriptPath];
    }

    public RunFolder Folder { get; }
    public IReadOnlyList<int> Tasks { get; }
    public string Script { get; }
    public IReadOnlyList<string> Arguments { get; }
    public string Command => Words(["sbatch", .. Arguments]);

    private string FrozenStudy => Path.Join(Folder.Slurm, "study.yaml");
    private string ScriptPath => Path.Join(Folder.Slurm, "job.sh");

    /// <summary>Freezes the study in the folder and submits the array. Null if no part is left to do.</summary>
    public SlurmJob? Submit() => Folder.Guard("write", () =>
    {
        var manifest = overwrite ? Overwriting.Replace(Folder, wanted, shared: false) : FolderSetup.Prepare(Folder, wanted);
        if (Tasks.Count == 0)
        {
            ClosingPhase.Close(study, new(Folder, manifest), changed: false);
            return null;
        }
        Freeze();
        Folder.Write(ScriptPath, Encoding.UTF8.GetBytes(Script));
        return SlurmClient.Submit(Arguments);
    });

    /// <summary>Waits until the run is complete or the job has left the queue. The job does not need this process.</summary>
    public RunState Wait(SlurmJob? job, Action<RunState> progress, CancellationToken cancellation)
    {
        var (clock, nextQuery, silences) = (Stopwatch.StartNew(), FirstQuery, 0);
        for (var pause = FirstLook; ; pause = Math.Min(1.2 * pause, LongestBetweenLooks))
        {
            var state = RunState.Open(Folder.Root);
            if (job is null || state.Complete)
                return state;
            progress(state);
            if (clock.Elapsed.TotalSeconds is var now && now >= nextQuery)
            {
                nextQuery = now + Math.Min(now, LongestBetweenQueries);
                var queued = SlurmClient.IsQueued(job, out var error);
                if (queued == false)
                    return Folder.Guard("write", () => ClosingPhase.Close(study, RunState.Open(Folder.Root), changed: false));
                if ((silences = queued is null ? silences + 1 : 0) > MostSilences)
                    throw new MachineException($"squeue does not answer, so job {job.Id} may still be running: {error.Trim()}");
            }
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(pause));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Quotes words for a POSIX shell, so that each stays one piece of text.</summary>
    private static string Words(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=,%:".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''")}'"));

    private static string Ranges(IReadOnlyList<int> tasks) => string.Join(',', tasks
        .Select((task, position) => (Task: task, Run: task - position)).GroupBy(entry => entry.Run, entry => entry.Task)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    private void Freeze()
    {
        string? copy = null;
        if (study.Table is { } table)
        {
            copy = $"table-{table.Hash}{Path.GetExtension(table.Path)}";
            foreach (var file in table.Files)
                Copy(file, Path.Join(Folder.Slurm, copy, file == table.Path ? "" : Path.GetRelativePath(table.Path, file)));
        }
        Folder.Write(FrozenStudy, Encoding.UTF8.GetBytes(ResolvedStudy.Yaml(study, copy)));
    }

    private void Copy(string source, string target)
    {
        using var from = File.OpenRead(source);
        using var to = Folder.Begin(target);
        var buffer = new byte[1 << 20];
        for (int count; (count = from.Read(buffer)) > 0;)
            to.Write(buffer.AsSpan(0, count));
        to.Commit(durable: true);
    }
}
