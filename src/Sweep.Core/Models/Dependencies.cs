namespace Sweep.Models;

internal static class Dependencies
{
    /// <summary>Some names that lead back to the first, as "a -> b -> a".</summary>
    public static string Circle(List<string> steps) =>
        string.Join(" -> ", [.. steps.Count > 8 ? [.. steps[..8], "..."] : steps, steps[0]]);

    /// <summary>
    /// The names, each after those of them that it uses. A circle is passed to <paramref name="circle"/>, written as
    /// "a -> b -> a" beside its first name, and is then broken there.
    /// </summary>
    public static List<string> Order(IEnumerable<string> names, Func<string, IEnumerable<string>> uses,
        Action<string, string> circle)
    {
        var all = names.ToList();
        HashSet<string> waiting = [.. all], open = [];
        var (order, path) = (new List<string>(), new List<(string Name, IEnumerator<string> Uses)>());
        foreach (var root in all)
        {
            Enter(root);
            while (path.Count > 0)
            {
                var (name, used) = path[^1];
                if (!used.MoveNext())
                {
                    order.Add(name);
                    open.Remove(name);
                    path.RemoveAt(path.Count - 1);
                }
                else if (open.Contains(used.Current))
                {
                    circle(used.Current, Circle([.. path.Select(step => step.Name).SkipWhile(step => step != used.Current)]));
                }
                else
                {
                    Enter(used.Current);
                }
            }
        }
        return order;

        void Enter(string name)
        {
            if (waiting.Remove(name) && open.Add(name))
                path.Add((name, uses(name).Distinct().GetEnumerator()));
        }
    }
}
