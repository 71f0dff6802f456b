using System.Runtime.InteropServices;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Maps.Routing;

/// <summary>A route through what is known to be open.</summary>
/// <param name="Cost">The sum of its arcs' costs, with each chance of failure at the whole penalty.</param>
/// <param name="Base">Its exact value if the value at its end were 0.</param>
/// <param name="Keep">The chance of getting to its end.</param>
/// <param name="LastArc">Its last arc, or <see cref="RouteSearch.NoArc"/> if it has none.</param>
internal readonly record struct Drive(double Cost, double Base, double Keep, int LastArc)
{
    public double Before(double value) => Base + (Keep * value);
}

/// <summary>Dijkstra's algorithm forwards from a place, through the passages that are known to be open.</summary>
internal sealed class Drives
{
    private readonly RouteSearch search;
    private readonly (double Cost, double Keep)[] arcs;
    private readonly Drive[] drives;
    private readonly List<int> reached = [];
    private readonly PriorityQueue<int, double> queue = new();

    public Drives(RouteSearch search)
    {
        (this.search, arcs, drives) = (search, new (double, double)[search.Places.Arcs.Length], new Drive[search.Places.Count]);
        for (int place = 0; place < drives.Length; place++)
        {
            foreach (var arrival in search.Into(place))
                arcs[arrival.Arc] = (search.Before(arrival, 0), arrival.Keep);
        }
    }

    /// <summary>The cost of an arc with its retries and its risk. Infinite if it never arrives.</summary>
    public double CostOf(int arc) => arcs[arc].Cost;

    /// <summary>The cheapest drive to a place that the last search reached.</summary>
    public Drive To(int place) => drives[place];

    /// <summary>The arcs of that drive.</summary>
    public int[] ArcsTo(int place)
    {
        var route = new Stack<int>();
        for (; drives[place].LastArc != RouteSearch.NoArc; place = search.Places[drives[place].LastArc].From)
            route.Push(drives[place].LastArc);
        return [.. route];
    }

    /// <summary>Searches, and returns the places that can be reached, nearest first.</summary>
    public ReadOnlySpan<int> From(int start, Knowledge known)
    {
        var places = search.Places;
        Array.Fill(drives, new(double.PositiveInfinity, 0, 0, RouteSearch.NoArc));
        reached.Clear();
        drives[start] = new(0, 0, 1, RouteSearch.NoArc);
        queue.Enqueue(start, 0);
        while (queue.TryDequeue(out int place, out double cost))
        {
            var drive = drives[place];
            if (cost > drive.Cost)
                continue;
            reached.Add(place);
            var (arc, end) = places.From(place);
            search.Budget.Work.Add(RouteSearch.WorkPerArc * (end - arc));
            for (; arc < end; arc++)
            {
                var (step, keep) = arcs[arc];
                if (cost + step < drives[places[arc].To].Cost && known.AreOpen(places.PassagesOf(places[arc])))
                {
                    drives[places[arc].To] = new(cost + step, drive.Before(step), drive.Keep * keep, arc);
                    queue.Enqueue(places[arc].To, cost + step);
                }
            }
        }
        return CollectionsMarshal.AsSpan(reached);
    }
}
