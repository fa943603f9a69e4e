namespace Sweep.Expressions;

/// <summary>Keeps one node for each distinct expression. It holds them weakly, so a long-lived host does not grow.</summary>
internal static class ExprPool
{
    private static readonly Dictionary<int, List<WeakReference<Expr>>> Buckets = [];
    private static int purgeAt = 1 << 16;

    public static Expr Intern(Expr node)
    {
        lock (Buckets)
        {
            if (Buckets.Count >= purgeAt)
                Purge();
            if (!Buckets.TryGetValue(node.Hash, out var bucket))
                Buckets[node.Hash] = bucket = new(1);
            foreach (var entry in bucket)
            {
                if (entry.TryGetTarget(out var known) && known.Op == node.Op && known.Value.Equals(node.Value)
                    && known.Name == node.Name && known.Operands.SequenceEqual(node.Operands))
                    return known;
            }
            bucket.RemoveAll(IsDead);
            bucket.Add(new(node));
            return node;
        }
    }

    private static bool IsDead(WeakReference<Expr> entry) => !entry.TryGetTarget(out _);

    private static void Purge()
    {
        foreach (var (hash, bucket) in Buckets)
        {
            if (bucket.TrueForAll(IsDead))
                Buckets.Remove(hash);
        }
        purgeAt = Math.Max(1 << 16, 2 * Buckets.Count);
    }
}
