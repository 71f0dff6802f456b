using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Solvers.Maps.Routing;

/// <summary>What it costs to get a passage open: 0 if it is taken to be open, and infinity if routes stay out of it.</summary>
internal delegate double PassageCost(int passage);

/// <summary>
/// Exact values on a map whose passages hold no surprise. Trying a move until it arrives or strands the robot is worth
/// <c>Base + Keep·V(to)</c>, which below the penalty is never less than <c>V(to)</c>. So Dijkstra's algorithm, run
/// backwards, settles every place in one pass in spite of retries and failures. It belongs to one thread.
/// </summary>
internal sealed class RouteSearch
{
    public const int NoArc = -1;

    /// <summary>About what a search takes for each arc, in the units of <see cref="WorkClock"/>.</summary>
    public const long WorkPerArc = 25;

    /// <summary>The penalty of a search by length: above any route's, and small enough to add 1 to.</summary>
    private const double LengthPenalty = 1e15;

    /// <summary>The arrivals depend on no cost, so all missions on a graph share them.</summary>
    private static readonly ConditionalWeakTable<PlaceGraph, Arrival[]> SharedArrivals = [];

    private readonly Arrival[] arrivals;
    private readonly int[] firstArrival;
    private readonly PriorityQueue<int, double> queue = new();

    public RouteSearch(PlaceGraph places, CostModel costs, Budget budget)
        : this(places, costs, budget, costs.ResourceWeights is null ? null : Priced(places, costs, budget))
    {
    }

    private RouteSearch(PlaceGraph places, CostModel costs, Budget budget, Arrival[]? own)
    {
        (Places, Costs, Budget, firstArrival) = (places, costs, budget, places.Into.Starts);
        arrivals = own ?? SharedArrivals.GetValue(places, shared => Fold(shared, arc => shared[arc].Seconds));
        Weight = own is null ? costs.CostWeight : 1;
    }

    public PlaceGraph Places { get; }

    public CostModel Costs { get; }

    public Budget Budget { get; }

    private double Weight { get; }

    /// <summary>
    /// A search for the routes that drain a battery least if no attempt is repeated, whatever their time and risk.
    /// </summary>
    public static RouteSearch ByEnergy(PlaceGraph places, Battery battery, Budget budget) =>
        ByLength(places, arc => battery.Drain(arc) + 1, budget);

    /// <summary>A search for the quickest routes if no attempt is repeated, whatever their risk.</summary>
    public static RouteSearch ByTime(PlaceGraph places, Budget budget) => ByLength(places, arc => places[arc].Seconds, budget);

    public ReadOnlySpan<Arrival> Into(int place) => arrivals.AsSpan(firstArrival[place]..firstArrival[place + 1]);

    /// <summary>The value of making a move, given the finite value of its target. Infinite if the move never arrives.</summary>
    public double Before(in Arrival arrival, double value, double passageCost = 0)
    {
        if (double.IsInfinity(arrival.Cost + passageCost))
            return double.PositiveInfinity;
        double through = passageCost + (Weight * arrival.Cost) + (arrival.Failure * Costs.Penalty) + (arrival.Keep * value);
        return through >= Costs.Penalty ? Costs.Penalty : through < value ? value : through;
    }

    /// <summary>Each place's value, at most the penalty, or infinity where no route reaches a target.</summary>
    /// <param name="targets">Where routes end, each with the value of being there.</param>
    /// <param name="passageCost">What each passage adds to each move through it.</param>
    /// <param name="firstArcs">
    /// If given, receives the first arc of the best route from each place, or <see cref="NoArc"/>.
    /// </param>
    public double[] Values(IEnumerable<(int Place, double Value)> targets, PassageCost passageCost, int[]? firstArcs = null)
    {
        double[] values = Budget.Allocate<double>(Places.Count);
        Fill(values, targets, passageCost, firstArcs);
        return values;
    }

    /// <summary>
    /// As <see cref="Values"/>, into an array of the caller's, and no further than to settle <paramref name="until"/>.
    /// </summary>
    public void Fill(
        double[] values, IEnumerable<(int Place, double Value)> targets, PassageCost passageCost, int[]? firstArcs,
        int until = PlaceGraph.Nowhere)
    {
        Array.Fill(values, double.PositiveInfinity);
        firstArcs?.AsSpan().Fill(NoArc);
        queue.Clear();
        foreach (var (place, value) in targets)
        {
            if (value < values[place])
                queue.Enqueue(place, values[place] = Math.Min(value, Costs.Penalty));
        }
        Budget.Check();
        for (int pops = 0; queue.TryDequeue(out int place, out double value) && place != until; Budget.CheckEvery(pops++))
        {
            if (value > values[place])
                continue;
            foreach (ref readonly var arrival in Into(place))
            {
                if (values[arrival.From] <= value)
                    continue;
                double through = Before(arrival, value, arrival.HasPassages ? CostOfPassages(arrival.Arc, passageCost) : 0);
                if (through < values[arrival.From])
                {
                    queue.Enqueue(arrival.From, values[arrival.From] = through);
                    firstArcs?[arrival.From] = arrival.Arc;
                }
            }
        }
    }

    public double CostOfPassages(int arc, PassageCost passageCost)
    {
        double sum = 0;
        foreach (int passage in Places.PassagesOf(Places[arc]))
            sum += passageCost(passage);
        return sum;
    }

    private static RouteSearch ByLength(PlaceGraph places, Func<int, double> lengthOf, Budget budget) => new(
        places, new(LengthPenalty, CostWeight: 0), budget,
        Array.ConvertAll(Fold(places, _ => 0), arrival =>
            arrival.Keep == 0 ? arrival : arrival with { Cost = lengthOf(arrival.Arc), Keep = 1, Failure = 0 }));

    private static Arrival[] Priced(PlaceGraph places, CostModel costs, Budget budget)
    {
        budget.Charge((long)places.Arcs.Length * Unsafe.SizeOf<Arrival>());
        return Fold(places, arc => costs.Of(places[arc].Seconds, places.UseOf(places[arc])));
    }

    private static Arrival[] Fold(PlaceGraph places, Func<int, double> costOfAttempt) =>
        Array.ConvertAll(
            places.Into.Items, index => places[index] is { Arrival: > 0 } arc && arc.Arrival + arc.Failure is var leaves
            ? new Arrival(
                costOfAttempt(index) / leaves, arc.Failure / leaves, arc.Arrival / leaves, arc.From, index, arc.HasPassages)
            : new(double.PositiveInfinity, 0, 0, places[index].From, index, false));

    /// <summary>An arc as seen from its target, with its retries folded in. Its cost is infinite if it never arrives.</summary>
    internal readonly record struct Arrival(double Cost, double Failure, double Keep, int From, int Arc, bool HasPassages);
}
