using Sweep.Results;

namespace Sweep.Pipeline;

/// <summary>Keeps a run to one kind of device, because a GPU's rows are not promised to equal the CPU's to the bit.</summary>
internal static class OneDevice
{
    // A few of other shards' receipts tell as much as all, which could be thousands for each task to read.
    private const int OthersRead = 32;

    /// <summary>Refuses to add to finished parts of another device. <paramref name="own"/> holds those of the shard.</summary>
    public static void Require(Backend backend, RunState own, Shard shard)
    {
        var (folder, manifest, read) = (own.Folder, own.Manifest, 0);
        List<ModelState> states = [.. own.Models];
        bool IsAnothers(PartId part) => !shard.Owns(manifest, part) && read++ < OthersRead;
        if (shard.Count > 1)
            states.AddRange(new RunState(folder, manifest, wanted: IsAnothers).Models);
        foreach (var state in states)
        {
            foreach (var receipt in state.Receipts)
            {
                if (receipt.Part.Index != PartId.Closing && receipt.Provenance.Device is var device && device != backend.Kind)
                {
                    throw folder.Refusal(
                        $"This run has parts from --device {device}, and {backend.Kind} may round differently.",
                        $"Resume with --device {device}, allow both with --mix-devices, or start again with --overwrite.");
                }
            }
        }
    }
}
