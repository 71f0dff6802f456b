using System.Text.Json;

namespace CoGNeRe.Rig;

/// <summary>A square floor of nodes two metres apart, with lanes both ways between neighbours, and requests about it.</summary>
public static class GridSite
{
    public static string Node(int x, int y) => $"n{x}_{y}";

    public static IEnumerable<string> Neighbours(string node, int side)
    {
        int[] at = [.. node[1..].Split('_').Select(int.Parse)];
        return new (int X, int Y)[] { (at[0] - 1, at[1]), (at[0] + 1, at[1]), (at[0], at[1] - 1), (at[0], at[1] + 1) }
            .Where(next => Math.Min(next.X, next.Y) >= 0 && Math.Max(next.X, next.Y) < side).Select(next => Node(next.X, next.Y));
    }

    /// <summary>The body that stores the site.</summary>
    public static string Body(int side, double retryProbability = 0.05) => JsonSerializer.Serialize(new
    {
        map = new { content = NavGraph(side), defaults = new { retryProbability } },
    });

    public static string Closures(IEnumerable<string> nodes) => JsonSerializer.Serialize(new { nodes });

    /// <summary>A batch of one move, along the floor's first lane.</summary>
    public static string Observation(double seconds) => JsonSerializer.Serialize(new
    {
        moves = new[] { new { from = Node(0, 0), to = Node(1, 0), outcome = "arrived", seconds } },
    });

    public static string Mission(string site, string start, string goal, params string[] stops)
    {
        Dictionary<string, object> map = new() { ["site"] = site, ["start"] = start, ["goals"] = new[] { goal } };
        if (stops is not [])
            map["stops"] = stops.Select((node, i) => new { name = $"stop{i}", nodes = new[] { node } });
        return JsonSerializer.Serialize(new { problem = new { map } });
    }

    /// <summary>The floor as an Open-RMF nav graph.</summary>
    private static string NavGraph(int side)
    {
        var places = Enumerable.Range(0, side * side).Select(index => (Index: index, X: index % side, Y: index / side)).ToList();
        var lanes =
            from a in places
            from b in places
            where Math.Abs(a.X - b.X) + Math.Abs(a.Y - b.Y) == 1
            select new object[] { a.Index, b.Index, new { } };
        var vertices = places.Select(place => new object[] { 2 * place.X, 2 * place.Y, new { name = Node(place.X, place.Y) } });
        return JsonSerializer.Serialize(new { levels = new { floor = new { vertices, lanes } } });
    }
}
