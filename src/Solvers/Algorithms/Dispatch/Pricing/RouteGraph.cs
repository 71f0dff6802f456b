using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>One move with its retries folded in, so that it ends in arrival or in failure.</summary>
/// <param name="From">The place that it leaves.</param>
/// <param name="To">The place that it reaches.</param>
/// <param name="Move">The move's number.</param>
/// <param name="HasPassages">Whether it needs a passage to be open.</param>
/// <param name="Seconds">The expected seconds of all its attempts.</param>
/// <param name="Failure">The chance that it strands the robot.</param>
/// <param name="Crossings">What it counts for in each shared entry that it belongs to, or 0 if there is none.</param>
internal readonly record struct RouteArc(
    int From, int To, int Move, bool HasPassages, double Seconds, double Failure, double Crossings)
{
    /// <summary>The FP cost of taking the arc and then paying <paramref name="rest"/>.</summary>
    public double CostBefore(double rest, double penalty) => Seconds + (Failure * penalty) + ((1 - Failure) * rest);

    public RouteArc NoWorseThan(in RouteArc other) =>
        this with { Seconds = Math.Min(Seconds, other.Seconds), Failure = Math.Min(Failure, other.Failure) };

    public double Toll(Prices prices) => Crossings == 0 ? 0 : Crossings * prices.OfMove(Move);
}

/// <summary>
/// The map as some robots can drive it, with every passage taken to be open. Its places are those of a <see cref="PlaceGraph"/>,
/// and then one for each robot of the fleet that starts between two nodes.
/// </summary>
internal sealed class RouteGraph
{
    private readonly int[] firstInto;
    private readonly RouteArc[] arcs;
    private readonly Lists from;

    /// <summary>
    /// Where the robots differ in speed, each arc takes the least time and the least risk that any of them has on it.
    /// </summary>
    public RouteGraph(FleetProblem fleet, IReadOnlyList<int> robots, Budget budget)
    {
        PlaceCount = fleet.PlaceCount;
        var tables = robots.Select(robot => fleet.Robots[robot].Moves).Distinct().ToList();
        var all = Fold(fleet, PlaceGraph.Of(tables[0]).Arcs);
        foreach (var table in tables.Skip(1))
        {
            budget.Check();
            int count = all.Count;
            foreach (var (index, arc) in Fold(fleet, PlaceGraph.Of(table).Arcs).Index())
            {
                // The arcs come in the same order, unless the speed decides between parallel edges that allow different turns.
                if (index < count && all[index] is var known && (known.From, known.Move) == (arc.From, arc.Move))
                    all[index] = arc.NoWorseThan(known);
                else
                    all.Add(arc);
            }
        }
        foreach (var robot in robots.Select(robot => fleet.Robots[robot]))
            all.AddRange(Fold(fleet, robot.FirstArcs));

        var into = Lists.Group(PlaceCount, all.Count, arc => all[arc].To, budget);
        firstInto = into.Starts;
        arcs = budget.Allocate<RouteArc>(all.Count);
        for (int arc = 0; arc < arcs.Length; arc++)
        {
            arcs[arc] = all[into.Items[arc]];
            if (arcs[arc] is { Failure: > 0 } risky)
                RiskPerSecond = Math.Max(RiskPerSecond, risky.Failure / risky.Seconds);
        }
        from = Lists.Group(PlaceCount, arcs.Length, arc => arcs[arc].From, budget);
    }

    public int PlaceCount { get; }

    /// <summary>The most risk that any arc has for each of its seconds. It may be infinite.</summary>
    public double RiskPerSecond { get; }

    public ref readonly RouteArc this[int arc] => ref arcs[arc];

    /// <summary>The arcs that reach a place are numbered from First up to, but without, End.</summary>
    public (int First, int End) Into(int place) => (firstInto[place], firstInto[place + 1]);

    public ReadOnlySpan<int> From(int place) => from[place];

    private static List<RouteArc> Fold(FleetProblem fleet, ReadOnlySpan<Arc> arcs)
    {
        var folded = new List<RouteArc>(arcs.Length);
        foreach (ref readonly var arc in arcs)
        {
            double attempts = 1 / (arc.Arrival + arc.Failure);
            if (arc.Arrival == 0)
                continue;
            double crossings =
                fleet.EntriesOf(arc.Move).IsEmpty ? 0 : fleet.CrossingsPerAttempt(arc) / (arc.Arrival + arc.Failure);
            folded.Add(
                new(arc.From, arc.To, arc.Move, arc.HasPassages, attempts * arc.Seconds, attempts * arc.Failure, crossings));
        }
        return folded;
    }
}
