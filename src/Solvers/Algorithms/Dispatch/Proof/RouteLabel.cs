using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>The last part of a route: the way from one state to the end of the mission.</summary>
internal sealed class RouteLabel
{
    /// <summary>
    /// In the order of the entries. Labels share the array until the next crossing, so loads are times <see cref="scale"/>.
    /// </summary>
    private readonly (int Entry, double Load, double Count)[] crossings = [];
    private readonly double scale = 1;

    /// <summary>The end of a route.</summary>
    public RouteLabel(int state) => State = state;

    /// <summary>Serving a stop, and then <paramref name="next"/>.</summary>
    public RouteLabel(int state, Service service, RouteLabel next)
    {
        (State, Step, Next, crossings, scale) = (state, new(ActionKind.Serve, service.Stop), next, next.crossings, next.scale);
        (Cost, PricedCost) = (service.Seconds + next.Cost, service.Seconds + next.PricedCost);
    }

    /// <summary>A move, and then <paramref name="next"/>.</summary>
    public RouteLabel(int state, in RouteArc arc, RouteLabel next, FleetProblem fleet, Prices prices, double penalty)
    {
        (State, Step, Next) = (state, new(ActionKind.Move, fleet.Moves[arc.Move].To), next);
        (crossings, scale) = (next.crossings, next.scale * (1 - arc.Failure));
        (Cost, PricedCost) = (arc.CostBefore(next.Cost, penalty), arc.Toll(prices) + arc.CostBefore(next.PricedCost, penalty));
        var entries = fleet.EntriesOf(arc.Move);
        if (entries.IsEmpty)
            return;
        var all = new List<(int Entry, double Load, double Count)>(crossings.Length + entries.Length);
        foreach (var (entry, load, count) in crossings)
        {
            double added = entries.Contains(entry) ? arc.Crossings : 0;
            all.Add((entry, (scale * load) + added, count + added));
        }
        foreach (int entry in entries)
        {
            if (Find(entry).Count == 0)
                all.Add((entry, arc.Crossings, arc.Crossings));
        }
        all.Sort();
        (crossings, scale) = ([.. all], 1);
    }

    public int State { get; }

    public MapAction Step { get; }

    public RouteLabel? Next { get; }

    public double Cost { get; }

    public double PricedCost { get; }

    /// <summary>This label and those that follow it, up to the end.</summary>
    public IEnumerable<RouteLabel> Chain
    {
        get
        {
            for (var label = this; label is not null; label = label.Next)
                yield return label;
        }
    }

    public Load[] Loads => [.. crossings.Select(crossing => new Load(crossing.Entry, scale * crossing.Load))];

    /// <summary>The loads if every crossing were made with the given chance.</summary>
    public Load[] LoadsAt(double survival) =>
        [.. crossings.Select(crossing => new Load(crossing.Entry, survival * crossing.Count))];

    public bool Visits(int state)
    {
        var label = this;
        while (label is not null && label.State != state)
            label = label.Next;
        return label is not null;
    }

    /// <summary>
    /// Whether a route that ends in this label is as good as the same route ending in <paramref name="other"/>: it crosses no
    /// entry with a capacity more often, and it saves enough to pay for any load that it adds to a queue.
    /// </summary>
    /// <param name="other">A label of the same state.</param>
    /// <param name="entries">The shared entries.</param>
    /// <param name="steepest">For each entry, the most that one more crossing can add to its queueing.</param>
    public bool Replaces(RouteLabel other, IReadOnlyList<SharedEntry> entries, double[] steepest)
    {
        double rounding = Tolerances.BackupRounding * other.PricedCost, saving = other.Cost - Cost;
        if (PricedCost > other.PricedCost + rounding)
            return false;
        foreach (var (entry, load, count) in crossings)
        {
            var (_, otherLoad, otherCount) = other.Find(entry);
            if (count > otherCount && entries[entry].HasCapacity)
                return false;
            saving -= steepest[entry] * Math.Max(0, (scale * load) - (other.scale * otherLoad));
        }
        return saving >= -rounding;
    }

    private (int Entry, double Load, double Count) Find(int entry)
    {
        foreach (var crossing in crossings)
        {
            if (crossing.Entry == entry)
                return crossing;
        }
        return (entry, 0, 0);
    }
}
