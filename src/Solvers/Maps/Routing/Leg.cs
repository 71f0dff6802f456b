using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Maps.Routing;

/// <summary>What a route drains from a battery, in quanta.</summary>
/// <param name="Least">The drain if no attempt is repeated.</param>
/// <param name="Extra">The mean drain of the repeated attempts.</param>
/// <param name="Variance">The variance of that.</param>
internal readonly record struct EnergyUse(long Least, double Extra, double Variance)
{
    public static EnergyUse operator +(EnergyUse a, EnergyUse b) =>
        new(a.Least + b.Least, a.Extra + b.Extra, a.Variance + b.Variance);

    /// <summary>
    /// A cautious estimate of the chance that the route needs more than <paramref name="spare"/>: Chernoff's bound for a Poisson
    /// number of equal drains with the same mean and variance.
    /// </summary>
    public double ChanceOfExceeding(long spare)
    {
        if (Extra == 0)
            return 0;
        double size = Variance / Extra, expected = Extra / size, needed = Math.Floor((spare - Least) / size) + 1;
        return needed <= expected ? 1 : Math.Exp(needed - expected - (needed * Math.Log(needed / expected)));
    }
}

/// <summary>The best route from every place to the nearest of some targets.</summary>
internal sealed class Leg
{
    private readonly RouteSearch search;
    private readonly double[] values;
    private readonly int[] firstArcs;
    private (EnergyUse Use, int EndPlusOne)[]? courses;

    public Leg(RouteSearch search, IEnumerable<(int Place, double Value)> targets, PassageCost passageCost)
    {
        (this.search, firstArcs) = (search, search.Budget.Allocate<int>(search.Places.Count));
        values = search.Values(targets, passageCost, firstArcs);
    }

    /// <summary>The value of the route, with that of its target. Infinite if there is none.</summary>
    public double ValueAt(int place) => values[place];

    /// <summary><see cref="RouteSearch.NoArc"/> where the route ends, or there is none.</summary>
    public int FirstArcAt(int place) => firstArcs[place];

    /// <summary>What the route from a place drains, and the place where it ends.</summary>
    public (EnergyUse Use, int End) CourseFrom(int place, Battery battery)
    {
        courses ??= search.Budget.Allocate<(EnergyUse, int)>(values.Length);
        if (courses[place].EndPlusOne == 0)
            Trace(place, battery, courses);
        return (courses[place].Use, courses[place].EndPlusOne - 1);
    }

    private void Trace(int place, Battery battery, (EnergyUse Use, int EndPlusOne)[] known)
    {
        var arcs = new Stack<int>();
        for (; known[place].EndPlusOne == 0 && firstArcs[place] != RouteSearch.NoArc; place = search.Places[firstArcs[place]].To)
            arcs.Push(firstArcs[place]);
        if (known[place].EndPlusOne == 0)
            known[place].EndPlusOne = place + 1;
        while (arcs.TryPop(out int index))
        {
            ref readonly var arc = ref search.Places[index];
            double drain = battery.Drain(index), leaves = arc.Arrival + arc.Failure, extra = drain * arc.Retry / leaves;
            known[arc.From] =
                (known[arc.To].Use + new EnergyUse((long)drain, extra, extra * drain / leaves), known[arc.To].EndPlusOne);
        }
    }
}
