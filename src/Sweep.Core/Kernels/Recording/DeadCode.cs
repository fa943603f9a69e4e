namespace Sweep.Kernels.Recording;

/// <summary>Removes what no output needs, so an algorithm may compute freely and pay only for what a study asks.</summary>
internal static class DeadCode
{
    public static void Remove(Recorder recording)
    {
        var all = Block.Flatten(recording.Root.Nodes);
        var pending = new Stack<Storable>();

        void Keep(Storable? item)
        {
            if (item is { Live: false })
            {
                item.Live = true;
                pending.Push(item);
            }
        }

        recording.Ports.ForEach(Keep);
        all.FindAll(node => node.Op == Opcode.StoreTable).ForEach(Keep);
        var scratchStores = all.Where(node => node.Op == Opcode.StoreScratch).ToLookup(node => node.Value);
        HashSet<double> loaded = [];
        while (pending.TryPop(out var item))
        {
            if (item is Variable variable)
            {
                variable.Writes.ForEach(Keep);
                continue;
            }
            var node = (Node)item;
            foreach (var operand in node.Operands)
                Keep(operand);
            Keep(node.Variable);
            Keep(node.Block?.Owner);
            if (node.Call is { } call)
                Array.ForEach([.. call.Inputs, .. call.Outputs], Keep);
            if (node.Op == Opcode.LoadScratch && loaded.Add(node.Value))
            {
                foreach (var store in scratchStores[node.Value])
                    Keep(store);
            }
        }

        recording.Root.Nodes.RemoveAll(node => !node.Live);
        foreach (var node in all)
            node.Body?.Nodes.RemoveAll(inner => !inner.Live);
    }
}
