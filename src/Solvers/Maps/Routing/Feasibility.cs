using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Maps.Routing;

/// <summary>
/// A test that finds dead ends. For each stop by itself, it knows the least battery level with which a lucky robot gets from each
/// place to that stop and on to a goal, charging on the way. Without a battery that is 0, unless there is no way at all.
/// </summary>
/// <param name="mission">The mission.</param>
/// <param name="blocked">The passages that are blocked for good.</param>
/// <param name="budget">The limits.</param>
internal sealed class Feasibility(Mission mission, Knowledge blocked, Budget budget)
{
    private const int Never = int.MaxValue;

    /// <summary>For each stop, and lastly for the goal alone.</summary>
    private readonly int[]?[] neededLevels = new int[]?[mission.Stops.Count + 1];

    /// <summary>True only if no goal can be reached.</summary>
    public bool IsHopeless(in Situation at)
    {
        for (int stop = 0; stop < mission.Stops.Count; stop++)
        {
            if (((at.Done >> stop) & 1) == 0 && at.Level < Needed(stop)[at.Place])
                return true;
        }
        return at.Level < Needed(mission.Stops.Count)[at.Place];
    }

    private int[] Needed(int stop)
    {
        if (neededLevels[stop] is { } known)
            return known;
        var places = mission.Places;
        return neededLevels[stop] = Search(
            stop < mission.Stops.Count ? places.PlacesAt(mission.Stops[stop].Nodes)
                .Select(end => (end, Needed(mission.Stops.Count)[end]))
            : mission.Goals.Count > 0 ? places.PlacesAt(mission.Goals).Select(end => (end, 0))
            : Enumerable.Range(0, places.Count).Select(end => (end, 0)));
    }

    /// <summary>
    /// Dijkstra's algorithm, except that a charger from which the rest can be done needs nothing, and is queued again.
    /// </summary>
    private int[] Search(IEnumerable<(int Place, int Level)> targets)
    {
        var (places, battery) = (mission.Places, mission.Battery);
        int[] needed = budget.Allocate<int>(places.Count);
        Array.Fill(needed, Never);
        var queue = new PriorityQueue<int, int>();
        foreach (var (place, level) in targets)
            Lower(place, level);
        for (int pops = 0; queue.TryDequeue(out int place, out int level); budget.CheckEvery(pops++))
        {
            foreach (int arc in level == needed[place] ? places.Into[place] : [])
            {
                if (places[arc].Arrival > 0 && !IsBlocked(arc))
                    Lower(places[arc].From, battery is null ? 0 : Math.Max(level, battery.Reserve) + battery.Drain(arc));
            }
        }
        return needed;

        void Lower(int place, int level)
        {
            if (level > (battery?.Capacity ?? 0))
                return;
            level = battery?.HasChargerAt(places.NodeOf(place)) == true ? 0 : level;
            if (level < needed[place])
                queue.Enqueue(place, needed[place] = level);
        }
    }

    private bool IsBlocked(int arc)
    {
        foreach (int passage in mission.Places.PassagesOf(mission.Places[arc]))
        {
            if (blocked.IsBlocked(passage))
                return true;
        }
        return false;
    }
}
