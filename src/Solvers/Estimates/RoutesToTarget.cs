using CoGNeRe.Planning.Kinds.Maps.Places;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Estimates;

/// <summary>The way from one node to another.</summary>
/// <param name="MeanSeconds">Its mean time given that the robot arrives, or null if there is no way.</param>
/// <param name="GoalProbability">The chance that the robot arrives.</param>
/// <param name="IsExact">Whether these are the figures of the best policy, and not an approximation of them.</param>
internal readonly record struct TravelEstimate(double? MeanSeconds, double GoalProbability, bool IsExact)
{
    public static TravelEstimate NoWay => new(null, 0, IsExact: true);

    /// <summary>This way, and then another.</summary>
    public TravelEstimate Then(in TravelEstimate rest) =>
        new(MeanSeconds + rest.MeanSeconds, GoalProbability * rest.GoalProbability, IsExact && rest.IsExact);
}

/// <summary>The best routes from all places to one target after another, each by one search. It belongs to one thread.</summary>
/// <param name="search">The search.</param>
/// <param name="tolls">What each passage adds to a route through it.</param>
internal sealed class RoutesToTarget(RouteSearch search, TravelEstimate[] tolls)
{
    private readonly PlaceGraph places = search.Places;
    private readonly double[] values = search.Budget.Allocate<double>(search.Places.Count);
    private readonly int[] firstArcs = search.Budget.Allocate<int>(search.Places.Count);
    private readonly TravelEstimate?[] routes = search.Budget.Allocate<TravelEstimate?>(search.Places.Count);
    private readonly Stack<int> path = new();

    /// <summary>Searches for the routes to any of some nodes.</summary>
    /// <param name="targets">The nodes.</param>
    /// <param name="avoided">A passage to stay out of.</param>
    /// <param name="only">The one place that will be asked about, if that is known.</param>
    public void Search(IEnumerable<int> targets, int avoided = -1, int only = PlaceGraph.Nowhere)
    {
        Array.Clear(routes);
        search.Fill(values, places.PlacesAt(targets).Select(place => (place, 0.0)), CostOf, firstArcs, only);

        double CostOf(int passage) => passage != avoided && tolls[passage] is { MeanSeconds: { } seconds } toll
            ? seconds + ((1 - toll.GoalProbability) * search.Costs.Penalty)
            : double.PositiveInfinity;
    }

    /// <summary>Whether the route from a place costs more than giving up, in which case it need not be the best one.</summary>
    public bool IsBeyondPenalty(int place) => values[place] == search.Costs.Penalty;

    public TravelEstimate From(int place)
    {
        if (double.IsInfinity(values[place]))
            return TravelEstimate.NoWay;
        for (; routes[place] is null && firstArcs[place] != RouteSearch.NoArc; place = places[firstArcs[place]].To)
            path.Push(place);
        var route = routes[place] ?? new(0, 1, IsExact: true);
        while (path.TryPop(out place))
            routes[place] = route = Along(places[firstArcs[place]]).Then(route);
        return route;
    }

    /// <summary>
    /// The number of attempts does not depend on how the last one ends, so their mean time holds given success too.
    /// </summary>
    private TravelEstimate Along(in Arc arc)
    {
        double leaves = arc.Arrival + arc.Failure;
        var way = new TravelEstimate(arc.Seconds / leaves, arc.Arrival / leaves, IsExact: true);
        foreach (int passage in places.PassagesOf(arc))
            way = way.Then(tolls[passage]);
        return way;
    }
}
