using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Maps.Routing;

/// <summary>
/// Plans a whole mission as if passages held no surprise, with an <see cref="Itinerary"/> for each thing that the robot may know.
/// A passage that is known to be blocked costs the wait for it, and an unknown one a given price. It belongs to one thread.
/// </summary>
internal sealed class RoutePlanner
{
    /// <summary>A failure is priced at this many times the sum of all moves where safety comes first.</summary>
    private const double SafetyFactor = 100;

    /// <summary>The most places that the kept itineraries' legs may have together, at 12 to 44 bytes each.</summary>
    private const long MostKeptPlaces = 2_000_000;

    private readonly Dictionary<Knowledge, (Itinerary Quick, Itinerary? Thrifty)> itineraries = [];
    private readonly Knowledge everyPassage;
    private readonly double[]? pricesIfUnknown;
    private readonly int[] order;
    private readonly long mostKept;

    /// <summary>What the kept itineraries are charged to, so that it can be given back when they are dropped.</summary>
    private readonly Budget memory;
    private readonly RouteSearch search;
    private RouteSearch? byEnergy;

    /// <param name="mission">The mission.</param>
    /// <param name="costs">What to minimise.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="pricesIfUnknown">What each passage costs until it is checked. Without them, it is taken to be open.</param>
    /// <param name="order">The order of the stops, or null to find one.</param>
    public RoutePlanner(Mission mission, CostModel costs, Budget budget, double[]? pricesIfUnknown = null, int[]? order = null)
    {
        (Mission, this.pricesIfUnknown, memory) = (mission, pricesIfUnknown, new(budget, CancellationToken.None));
        search = new(mission.Places, costs, memory);
        everyPassage = Knowledge.Of(mission.Passages.Count, Enumerable.Range(0, mission.Passages.Count), []);
        this.order = order ?? StopOrder.Of(mission, search, CostsUnder(mission.Start.Known));
        mostKept =
            1 + (MostKeptPlaces / mission.Places.Count / (1 + mission.Stops.Count + (mission.Battery?.Chargers.Count ?? 0)));
    }

    public Mission Mission { get; }

    public CostModel Costs => search.Costs;

    public int[] Order => order;

    /// <summary>What its searches have taken so far, in the units of <see cref="WorkClock"/>.</summary>
    public long Work { get; private set; }

    /// <summary>Costs under which a route takes any detour for a real gain in safety, and never gives up.</summary>
    public static CostModel SafetyFirst(Mission mission)
    {
        double waits = mission.Passages.Sum(passage => passage.CheckSeconds + (passage.ClearSeconds ?? 0));
        double charge =
            mission.Battery?.Chargers.Select(node => mission.Battery.ChargeSeconds(node, 0)).DefaultIfEmpty().Max() ?? 0;
        double leg = 1 + mission.Places.TotalSeconds + waits + charge;
        return new((SafetyFactor * leg) + mission.Stops.Sum(stop => leg + stop.Seconds));
    }

    /// <summary>
    /// The way on from a situation that is no goal. If the quickest routes take too much energy, it tries the thriftiest.
    /// </summary>
    public Heading From(in Situation at)
    {
        if (at.IsStranded)
            return Heading.None;
        var key = KeyOf(at.Known);
        var (quick, thrifty) = ItinerariesFor(key);
        var heading = Follow(quick, at);
        if (double.IsFinite(heading.Value) || Mission.Battery is not { } battery)
            return heading;
        byEnergy ??= RouteSearch.ByEnergy(Mission.Places, battery, memory);
        thrifty ??= new(Mission, byEnergy, order,
            passage => key.IsBlocked(passage) && Mission.ForGood.IsOpen(passage) ? double.PositiveInfinity : 0);
        itineraries[key] = (quick, thrifty);
        heading = Follow(thrifty, at);
        // Its value is an energy, so it is given the highest cost that is still worth going on for.
        return double.IsFinite(heading.Value) ? heading with { Value = Math.BitDecrement(Costs.Penalty) } : heading;
    }

    /// <inheritdoc cref="Itinerary.TargetsAfter"/>
    public IEnumerable<(int Place, double Value)> TargetsFrom(in Situation at) =>
        ItinerariesFor(KeyOf(at.Known)).Quick.TargetsAfter(at.Done);

    private Knowledge KeyOf(Knowledge known) => pricesIfUnknown is null ? known.BlockedWithin(everyPassage) : known;

    private Heading Follow(Itinerary itinerary, in Situation at)
    {
        int before = itinerary.Searches;
        var heading = itinerary.From(at);
        Work += (itinerary.Searches - before) * RouteSearch.WorkPerArc * Mission.Places.Arcs.Length;
        return heading;
    }

    private (Itinerary Quick, Itinerary? Thrifty) ItinerariesFor(Knowledge key)
    {
        if (itineraries.TryGetValue(key, out var known))
            return known;
        if (itineraries.Count >= mostKept)
        {
            itineraries.Clear();
            memory.Release(memory.ChargedBytes);
        }
        return itineraries[key] = (new(Mission, search, order, CostsUnder(key)), null);
    }

    private PassageCost CostsUnder(Knowledge known) => passage =>
        known.IsBlocked(passage) ? Mission.Passages[passage].ClearSeconds ?? double.PositiveInfinity
        : known.IsOpen(passage) ? 0
        : pricesIfUnknown?[passage] ?? 0;
}
