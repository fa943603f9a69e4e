using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>The files of one part while they are written. Disposing without a commit leaves no trace of them.</summary>
internal sealed class PartFiles(RunFolder folder, PartId part, IReadOnlyList<TableSchema> tables, Compression compression)
    : IDisposable
{
    private readonly List<ParquetFile> files = [];
    private readonly Tally summary = new();
    private TimeSpan work;

    public void Append(IReadOnlyList<EncodedRows> rows)
    {
        for (var i = 0; i < tables.Count; i++)
        {
            if (i == files.Count)
                files.Add(new(folder.Begin(folder.FilePath(tables[i].Table, part), part), tables[i], compression));
            files[i].Append(rows[i]);
        }
    }

    /// <summary>Adds some points to the receipt, in any order.</summary>
    public void Count(Tally tally, TimeSpan took)
    {
        summary.Add(tally);
        work += took;
    }

    /// <summary>Flushes the files, renames them into place and then writes the receipt.</summary>
    public void Commit(Manifest manifest, string device, string deviceDescription)
    {
        try
        {
            var stored = files.ConvertAll(file => file.Commit());
            var provenance =
                new Provenance(Environment.MachineName, device, deviceDescription, DateTime.UtcNow, work.TotalSeconds);
            folder.Write(
                folder.ReceiptPath(part), new Receipt(part, manifest.Fingerprint, provenance, stored).ToJson(summary), part);
        }
        catch (FileNotFoundException) when (File.Exists(folder.ReceiptPath(part)))
        {
            // Another process finished the same part, and cleared these files as leftovers. Its bytes are the same.
        }
    }

    public void Dispose() => files.ForEach(file => file.Dispose());
}
