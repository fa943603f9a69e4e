using System.IO.Hashing;
using System.Text.Json;
using Sweep.Results.Summaries;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>A part whose receipt its files do not bear out. <paramref name="Path"/> is relative to the run's folder.</summary>
internal sealed record Damage(PartId Part, string Path, string Cause);

internal sealed record TableSize(long Files, long Rows, long Bytes);

/// <summary>What a folder holds at one moment: the manifest, the finished parts and their merged summary.</summary>
internal sealed class RunState
{
    private readonly List<Damage> damaged = [];

    /// <summary>
    /// Reads the receipts that <paramref name="wanted"/> accepts; <paramref name="verify"/> reads their files too.
    /// </summary>
    public RunState(RunFolder folder, Manifest manifest, bool verify = false, Predicate<PartId>? wanted = null)
    {
        (Folder, Manifest) = (folder, manifest);
        Locates = manifest.Tables.Any(table => table.Kind.IsLocated());
        Models = [.. manifest.Models.Select(model => new ModelState(model, Locates))];
        foreach (var state in Models)
        {
            List<PartId> parts = [];
            foreach (var path in RunFolder.FilesIn(Path.Join(folder.Receipts, state.Model.Name)))
            {
                if (PartId.Parse(state.Model.Name, Path.GetFileNameWithoutExtension(path)) is { } part
                    && path == folder.ReceiptPath(part) && part.Index < state.Model.Parts && wanted?.Invoke(part) != false)
                    parts.Add(part);
            }
            parts.Sort((a, b) => a.Located == b.Located ? a.Index.CompareTo(b.Index) : a.Located.CompareTo(b.Located));
            foreach (var part in parts)
            {
                if (Admit(state, part, verify) is var (path, cause))
                    damaged.Add(new(part, Path.GetRelativePath(folder.Root, path), cause));
            }
        }
    }

    public RunFolder Folder { get; }
    public Manifest Manifest { get; }
    public IReadOnlyList<ModelState> Models { get; }
    public bool Locates { get; }

    /// <summary>These count as missing.</summary>
    public IReadOnlyList<Damage> Damaged => damaged;
    public bool HasAllParts => Models.All(state => state.FinishedParts == state.Model.Parts && state.PartsToLocate == 0);

    public bool Complete =>
        HasAllParts
            && (Manifest.Table(TableKind.Counterexamples) is null || Models.All(state => state.IsFinished(PartId.Closing)));

    /// <summary>Opens a run, finished or not. A folder that holds none is bad input.</summary>
    public static RunState Open(string directory, bool verify = false)
    {
        var folder = new RunFolder(directory);
        return folder.Guard("read", () => new RunState(folder, folder.ReadManifest() ?? throw folder.Refusal(
            Directory.Exists(directory) ? "This folder holds no run: it has no run/manifest.json." : "There is no such folder.",
            "Give the folder that `sweep run` wrote, such as results/NAME."), verify));
    }

    public bool IsFinished(PartId part) => Models.Any(state =>
        state.Model.Name == part.Model && (part.Located ? state.IsLocated(part.Index) : state.IsFinished(part.Index)));

    public TableSize SizeOf(TableKind table)
    {
        var (files, rows, bytes) = (0L, 0L, 0L);
        foreach (var file in Models.SelectMany(state => state.Receipts).SelectMany(receipt => receipt.Files))
        {
            if (file.Table == table)
                (files, rows, bytes) = (files + 1, rows + file.Rows, bytes + file.Bytes);
        }
        return new(files, rows, bytes);
    }

    /// <summary>Withdraws the receipts of damaged parts, so that the next run redoes them without checking every file.</summary>
    public void WithdrawDamaged()
    {
        foreach (var damage in damaged)
            File.Delete(Folder.ReceiptPath(damage.Part));
    }

    private (string Path, string Cause)? Admit(ModelState state, PartId part, bool verify)
    {
        var path = Folder.ReceiptPath(part);
        Receipt receipt;
        Tally summary;
        try
        {
            var bytes = StaleHandles.Retry(() => File.ReadAllBytes(path));
            if (!Receipt.IsIntact(bytes))
                return (path, "fails its checksum");
            using var document = JsonDocument.Parse(bytes);
            (receipt, summary) = (Receipt.Read(document.RootElement), Tally.Read(document.RootElement.GetProperty("summary")));
        }
        catch (FileNotFoundException)
        {
            return null;
        }
        catch (Exception error) when (JsonIO.IsMalformed(error))
        {
            return (path, "cannot be read");
        }
        if (receipt.Part != part || receipt.Fingerprint != Manifest.Fingerprint
            || receipt.Files.Count != Manifest.Tables.Count(table => part.Holds(table.Kind))
            || summary.Points != (part.Index == PartId.Closing ? 0 : state.Model.PointsOf(part.Index)))
            return (path, "belongs to another part or run");
        foreach (var file in receipt.Files)
        {
            if (StaleHandles.Retry(() => Fault(new(Folder.FilePath(file.Table, part)), file, verify)) is { } cause)
                return (Folder.FilePath(file.Table, part), cause);
        }

        // A run can have very many receipts, so they share their strings.
        state.Add(receipt with { Part = part, Fingerprint = Manifest.Fingerprint }, summary);
        return null;
    }

    private static string? Fault(FileInfo found, StoredFile expected, bool verify)
    {
        if (!found.Exists)
            return "is missing";
        if (found.LinkTarget is not null && found.ResolveLinkTarget(returnFinalTarget: true) is FileInfo target)
            return Fault(target, expected, verify);
        if (found.Length != expected.Bytes)
            return $"has {found.Length} bytes instead of {expected.Bytes}";
        if (!verify)
            return null;
        var checksum = new XxHash3();
        using (var stream = found.OpenRead())
            checksum.Append(stream);
        return checksum.GetCurrentHashAsUInt64() == expected.Checksum ? null : "fails its checksum";
    }
}
