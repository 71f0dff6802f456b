using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Maps.Routing;

/// <summary>How to go on from a situation.</summary>
/// <param name="Value">An estimate of the cost from there. Infinite if no way was found.</param>
/// <param name="Leg">The route to follow.</param>
/// <param name="AtEnd">What to do where it ends: serve a stop or charge. At a goal it is to give up, and is never done.</param>
internal readonly record struct Heading(double Value, Leg? Leg, MapAction AtEnd)
{
    public static Heading None => new(double.PositiveInfinity, null, default);

    /// <summary>
    /// The first action, which is to check or wait where the route enters a passage that is not known to be open.
    /// </summary>
    public MapAction FirstAction(Mission mission, in Situation at)
    {
        if (Leg?.FirstArcAt(at.Place) is not (>= 0 and int arc))
            return AtEnd;
        var action = mission.MoveAlong(arc);
        foreach (int passage in mission.Places.PassagesOf(mission.Places[arc]))
        {
            if (at.Known.IsUnknown(passage))
                return new(ActionKind.Check, passage);
            action = at.Known.IsBlocked(passage) ? new(ActionKind.Wait, passage) : action;
        }
        return action;
    }
}

/// <summary>
/// The way through a mission if its stops are served in a given order and each passage costs a given amount. With a battery, it
/// leaves that way for a charger wherever this is cheapest, counting the risk that repeated attempts use up the margin.
/// </summary>
internal sealed class Itinerary(Mission mission, RouteSearch search, int[] order, PassageCost passageCost)
{
    private readonly Dictionary<ulong, Heading> onwards = [];

    /// <summary>For each set of served stops, the value of leaving each charger with a full battery.</summary>
    private readonly Dictionary<ulong, double[]> whenFull = [];

    private (int Place, Leg Leg)[] Chargers => field ??=
    [
        .. mission.Places.PlacesAt(mission.Battery!.Chargers)
            .Select(place => (place, new Leg(search, [(place, 0)], passageCost))),
    ];

    /// <summary>The searches of the map that it has taken so far.</summary>
    public int Searches => onwards.Count + (whenFull.Count > 0 ? Chargers.Length : 0);

    /// <summary>The way on from a situation that is no goal.</summary>
    public Heading From(in Situation at)
    {
        var onward = Onward(at.Done);
        if (double.IsInfinity(ValueAt(onward, at.Place)))
            return Heading.None;
        return mission.Battery is { } battery
            ? WithCharging(battery, at.Place, at.Done, at.Level)
            : onward with { Value = ValueAt(onward, at.Place) };
    }

    /// <summary>
    /// Where the next leg ends once some stops are served, with the value of the rest of the mission from there.
    /// </summary>
    public IEnumerable<(int Place, double Value)> TargetsAfter(ulong done)
    {
        if (done == mission.AllStops)
            return mission.Places.PlacesAt(mission.Goals).Select(place => (place, 0.0));
        int stop = NextStop(done);
        var rest = Onward(done | (1UL << stop));
        double serving = search.Costs.CostWeight * mission.Stops[stop].Seconds;
        return mission.Places.PlacesAt(mission.Stops[stop].Nodes).Select(place => (place, serving + ValueAt(rest, place)));
    }

    private static double ValueAt(in Heading heading, int place) => heading.Leg?.ValueAt(place) ?? 0;

    private int NextStop(ulong done) => order.First(stop => ((done >> stop) & 1) == 0);

    /// <summary>The leg to the next stop or to the goal. It has none if the mission ends with the last stop.</summary>
    private Heading Onward(ulong done)
    {
        if (onwards.TryGetValue(done, out var known))
            return known;
        bool isLast = done == mission.AllStops;
        var leg = isLast && mission.Goals.Count == 0 ? null : new Leg(search, TargetsAfter(done), passageCost);
        return onwards[done] = new(0, leg, isLast ? default : new(ActionKind.Serve, NextStop(done)));
    }

    /// <summary>
    /// The best of: following the legs to the end, and following them to some stop and then going to a charger.
    /// </summary>
    private Heading WithCharging(Battery battery, int place, ulong done, int level)
    {
        var (best, first) = (Heading.None, Onward(done));
        var (spent, used, spare) = (0.0, default(EnergyUse), (long)level - battery.Reserve);
        for (bool isFirst = true; Onward(done) is { Leg: { } leg } onward; isFirst = false)
        {
            double[] full = WhenFull(battery, done);
            foreach (var (index, (charger, toCharger)) in Chargers.Index())
            {
                bool isHere = isFirst && charger == place;
                double value = spent + toCharger.ValueAt(place) + full[index];
                if (value >= best.Value || (isHere && level == battery.Capacity))
                    continue;
                var use = used + toCharger.CourseFrom(place, battery).Use;
                double seconds =
                    battery.ChargeSeconds(mission.Places.NodeOf(charger), (int)Math.Max(0, level - use.Least - use.Extra));
                if (use.Least <= spare || isHere)
                {
                    Consider(value
                        + (search.Costs.CostWeight * seconds), use, isFirst ? new(0, toCharger, new(ActionKind.Charge)) : first);
                }
            }
            var (ofLeg, end) = leg.CourseFrom(place, battery);
            used += ofLeg;
            if (double.IsInfinity(leg.ValueAt(place)) || (used.Least > spare && (end != place || !isFirst && used.Least > 0)))
                return best;
            if (done == mission.AllStops)
            {
                spent += leg.ValueAt(place);
                break;
            }
            done |= 1UL << onward.AtEnd.Subject;
            (spent, place) = (spent + leg.ValueAt(place) - ValueAt(Onward(done), end), end);
        }
        Consider(spent, used, first);
        return best;

        void Consider(double value, EnergyUse use, Heading heading)
        {
            value += value < best.Value ? search.Costs.Penalty * use.ChanceOfExceeding(spare) : 0;
            best = value < best.Value ? heading with { Value = value } : best;
        }
    }

    private double[] WhenFull(Battery battery, ulong done)
    {
        if (whenFull.TryGetValue(done, out double[]? values))
            return values;
        whenFull[done] = values = [.. Chargers.Select(_ => double.PositiveInfinity)];
        // Each pass allows one more charge before the next stop, as in the Bellman-Ford algorithm.
        for (bool hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (int i = 0; i < values.Length; i++)
            {
                search.Budget.Check();
                double value = WithCharging(battery, Chargers[i].Place, done, battery.Capacity).Value;
                hasChanged |= value < values[i];
                values[i] = Math.Min(values[i], value);
            }
        }
        return values;
    }
}
