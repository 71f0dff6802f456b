using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Places;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Maps.Navigation;

/// <summary>
/// Plays out one leg of a mission in one weather. The robot follows the best route under the <see cref="PassagePrices"/>, takes
/// every free check on its way, and plans again by A* whenever it learns something that may change that route. Nothing here
/// allocates, since a decision takes thousands of rollouts.
/// </summary>
internal sealed class Rollout
{
    /// <summary>A route is planned only this many unknown passages ahead, since it is planned again long before then.</summary>
    private const int PlannedPassages = 6;

    /// <summary>After this many plans the rest is estimated. Runs that began differently have as a rule met by then.</summary>
    private const int MostPlans = 40;

    /// <summary>About what a search takes for each arc that it looks at, in the units of <see cref="WorkClock"/>.</summary>
    private const int WorkPerArc = 12;

    private const int NoPassage = -1, SeveralPassages = -2;

    private readonly PlaceGraph places;
    private readonly Step[] steps;
    private readonly Gate[] gates;
    private readonly int[][] freeChecksAt;
    private readonly Label[] labels;
    private readonly PriorityQueue<int, double> queue = new();
    private readonly Stack<int> route = new();
    private readonly List<int> learnt = [];
    private readonly WorkClock work;

    /// <summary>What each passage adds to a route as things stand: its price, the wait for it, or nothing.</summary>
    private readonly double[] tolls;
    private readonly bool[] isUnknown;

    /// <summary>For each place, the number of the last rollout that came there.</summary>
    private readonly int[] visits;
    private LegValues leg = null!;
    private Weather weather;
    private int searches, rollouts;

    public Rollout(Mission mission, Drives drives, double[] prices, WorkClock work)
    {
        (places, this.work) = (mission.Places, work);
        steps = [.. places.Arcs.ToArray().Select((arc, index) => new Step(
            drives.CostOf(index), arc.To,
            places.PassagesOf(arc) switch { [] => NoPassage, [var one] => one, _ => SeveralPassages }))];
        gates = [.. mission.Passages.Select((passage, number) => new Gate(
            passage.BlockedProbability, passage.CheckSeconds, passage.ClearSeconds ?? double.PositiveInfinity, prices[number]))];
        freeChecksAt = [.. Enumerable.Range(0, places.Count).Select(
            place => Array.FindAll(places.PassagesAt(place).ToArray(), passage => gates[passage].CheckSeconds == 0))];
        (labels, visits) = (new Label[places.Count], new int[places.Count]);
        (tolls, isUnknown) = (new double[gates.Length], new bool[gates.Length]);
    }

    /// <summary>Sets what the rollouts from now on start from.</summary>
    public void Begin(Knowledge known, LegValues values)
    {
        leg = values;
        learnt.Clear();
        for (int passage = 0; passage < gates.Length; passage++)
        {
            isUnknown[passage] = known.IsUnknown(passage);
            tolls[passage] = isUnknown[passage] ? gates[passage].Price : known.IsOpen(passage) ? 0 : gates[passage].ClearSeconds;
        }
    }

    /// <summary>Whether the end of the leg can be reached from a place in a weather.</summary>
    public bool HasWay(int start, Weather drawn)
    {
        Reset(drawn);
        searches++;
        route.Clear();
        route.Push(start);
        while (route.TryPop(out int place))
        {
            if (double.IsFinite(leg.Sure[place]))
                return true;
            var (arc, end) = places.From(place);
            work.Add(WorkPerArc * (end - arc));
            for (; arc < end; arc++)
            {
                int to = steps[arc].To;
                if (labels[to].Search == searches || double.IsInfinity(steps[arc].Cost) || !CanPass(arc))
                    continue;
                labels[to].Search = searches;
                route.Push(to);
            }
        }
        return false;
    }

    /// <summary>
    /// The cost of a run that starts with an action at a place. Infinite if it finds no way to the end of the leg.
    /// </summary>
    public double Run(int place, MapAction first, Weather drawn)
    {
        Reset(drawn);
        Arrive(place);
        double spent =
            first.Kind == ActionKind.Wait ? WaitFor(first.Subject) : isUnknown[first.Subject] ? Check(first.Subject) : 0;
        for (int plans = 1; ; plans++)
        {
            double estimate = Plan(place);
            if (double.IsInfinity(estimate) || route.Count == 0 || plans == MostPlans)
                return spent + estimate;
            for (bool hasNews = false; !hasNews && route.TryPop(out int arc);)
            {
                if (steps[arc].Passage != NoPassage && !TryOpen(arc, ref spent))
                    break;
                (spent, place) = (spent + steps[arc].Cost, steps[arc].To);
                hasNews = Arrive(place);
            }
        }
    }

    private void Reset(Weather drawn)
    {
        foreach (int entry in learnt)
        {
            int passage = entry < 0 ? ~entry : entry;
            (isUnknown[passage], tolls[passage]) = entry < 0
                ? (false, gates[passage].ClearSeconds)
                : (true, gates[passage].Price);
        }
        learnt.Clear();
        (weather, rollouts) = (drawn, rollouts + 1);
    }

    private bool CanPass(int arc)
    {
        foreach (int passage in places.PassagesOf(places[arc]))
        {
            if (isUnknown[passage]
                ? double.IsInfinity(gates[passage].ClearSeconds) && !weather.Opens(passage, gates[passage].BlockedProbability)
                : double.IsInfinity(tolls[passage]))
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>Takes the free checks at a place, and returns whether there were any.</summary>
    private bool Arrive(int place)
    {
        int before = learnt.Count;
        visits[place] = rollouts;
        foreach (int passage in freeChecksAt[place])
        {
            if (isUnknown[passage])
                Check(passage);
        }
        return learnt.Count > before;
    }

    private double Check(int passage)
    {
        learnt.Add(passage);
        isUnknown[passage] = false;
        tolls[passage] = weather.Opens(passage, gates[passage].BlockedProbability) ? 0 : gates[passage].ClearSeconds;
        return gates[passage].CheckSeconds;
    }

    private double WaitFor(int passage)
    {
        // A passage that was blocked before the rollout began is noted by its complement, to be set back to blocked.
        if (!learnt.Contains(passage))
            learnt.Add(~passage);
        tolls[passage] = 0;
        return gates[passage].ClearSeconds;
    }

    /// <summary>
    /// Checks the passages of an arc, and waits for those that the route knew to be blocked. False on a surprise.
    /// </summary>
    private bool TryOpen(int arc, ref double spent)
    {
        foreach (int passage in places.PassagesOf(places[arc]))
        {
            bool isNews = isUnknown[passage];
            spent += isNews ? Check(passage) : tolls[passage] > 0 ? WaitFor(passage) : 0;
            if (tolls[passage] > 0)
                return false;
        }
        return true;
    }

    /// <summary>Leaves the best route from a place in <see cref="route"/>, and returns its value.</summary>
    private double Plan(int start)
    {
        searches++;
        queue.Clear();
        route.Clear();
        labels[start] = new(0, searches, RouteSearch.NoArc, 0);
        queue.Enqueue(start, 0);
        var (best, last) = (double.PositiveInfinity, start);
        while (queue.TryDequeue(out int place, out double value) && value < best)
        {
            var label = labels[place];
            if (value > label.Cost + Estimate(place))
                continue;
            double ending = label.Cost + (label.Unknown >= PlannedPassages ? leg.Priced[place] : leg.AtEnd[place]);
            if (ending < best)
                (best, last) = (ending, place);
            if (label.Unknown < PlannedPassages)
                Expand(place, label, best);
        }
        for (; labels[last].Arc != RouteSearch.NoArc; last = places[labels[last].Arc].From)
            route.Push(labels[last].Arc);
        return best;
    }

    private void Expand(int place, Label label, double best)
    {
        var (arc, end) = places.From(place);
        work.Add(WorkPerArc * (end - arc));
        for (; arc < end; arc++)
        {
            var (cost, to, passage) = steps[arc];
            cost += label.Cost + (passage >= 0 ? tolls[passage] : passage == NoPassage ? 0 : TollsOf(arc));
            if ((labels[to].Search == searches && labels[to].Cost <= cost) || cost + Estimate(to) >= best)
                continue;
            labels[to] = new(cost, searches, arc, label.Unknown + (passage >= 0 && isUnknown[passage] ? 1 : 0));
            queue.Enqueue(to, cost + Estimate(to));
        }
    }

    /// <summary>
    /// The priced value is a close estimate, except where this rollout has been and may have found passages open.
    /// </summary>
    private double Estimate(int place) => visits[place] == rollouts ? leg.Optimistic[place] : leg.Priced[place];

    private double TollsOf(int arc)
    {
        double sum = 0;
        foreach (int passage in places.PassagesOf(places[arc]))
            sum += tolls[passage];
        return sum;
    }

    private readonly record struct Step(double Cost, int To, int Passage);

    private readonly record struct Gate(double BlockedProbability, double CheckSeconds, double ClearSeconds, double Price);

    /// <summary>The best way to a place in one search, with its last arc and the unknown passages that it crosses.</summary>
    private record struct Label(double Cost, int Search, int Arc, int Unknown);
}

/// <summary>Each place's value on the way to the end of a leg, given what is known.</summary>
/// <param name="AtEnd">The value of the rest of the mission at the places where the leg ends. Infinite elsewhere.</param>
/// <param name="Optimistic">With the unknown passages taken to be open.</param>
/// <param name="Priced">With the unknown passages at their prices.</param>
/// <param name="Sure">With the unknown passages taken to be blocked.</param>
internal sealed record LegValues(double[] AtEnd, double[] Optimistic, double[] Priced, double[] Sure);
