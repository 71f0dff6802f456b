using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Maps.Routing;

/// <summary>
/// A good order for the stops, found by iterated local search on the distances between them: a stretch of the order is reversed
/// (2-opt) or moved (Or-opt) for as long as that helps, and then shaken up. No stop comes before one that it waits for.
/// </summary>
internal sealed class StopOrder
{
    /// <summary>The search stops after this many orders have been priced, which takes some 20 ms for 30 stops.</summary>
    private const int MostTrials = 200_000;
    private const int MostShakes = 30, LongestMoved = 3;

    /// <summary>Stands for a leg that cannot be driven, so that orders with fewer of them still compare as better.</summary>
    private const double NoWay = 1e200;

    private readonly Mission mission;
    private readonly Budget budget;

    /// <summary>From each stop, or lastly the start, to each stop, or lastly the end of the mission.</summary>
    private readonly double[,] distances;
    private readonly int count;
    private int trials;

    private StopOrder(Mission mission, RouteSearch search, PassageCost passageCost)
    {
        (this.mission, budget, count) = (mission, search.Budget, mission.Stops.Count);
        int[][] places = [.. mission.Stops.Select(stop => mission.Places.PlacesAt(stop.Nodes))];
        distances = new double[count + 1, count + 1];
        double[] values = new double[mission.Places.Count];
        for (int to = 0; to < (mission.Goals.Count > 0 ? count + 1 : count); to++)
        {
            int[] targets = to < count ? places[to] : mission.Places.PlacesAt(mission.Goals);
            search.Fill(values, targets.Select(place => (place, 0.0)), passageCost, null);
            for (int from = 0; from <= count; from++)
            {
                distances[from, to] =
                    Math.Min(NoWay, (from < count ? places[from] : [mission.Start.Place]).Min(place => values[place]));
            }
        }
    }

    /// <summary>All the stops, with those that are served at the start in front.</summary>
    public static int[] Of(Mission mission, RouteSearch search, PassageCost passageCost)
    {
        var served = Enumerable.Range(0, mission.Stops.Count).ToLookup(stop => ((mission.Start.Done >> stop) & 1) != 0);
        // A stop waits for more stops than any that it waits for, so this order is a valid one.
        int[] left = [.. served[false].OrderBy(stop => ulong.PopCount(mission.Stops[stop].After))];
        if (left.Length > 1 && !mission.Start.IsStranded)
            left = new StopOrder(mission, search, passageCost).Search(left);
        return [.. served[true].OrderBy(stop => ulong.PopCount(mission.Stops[stop].After)), .. left];
    }

    private int[] Search(int[] best)
    {
        var random = new Random(0);
        double least = Descend(best);
        for (int shake = 0; shake < Math.Min(MostShakes, best.Length) && trials < MostTrials; shake++)
        {
            int[] shaken = [.. best];
            for (int moves = 0; moves < best.Length; moves += LongestMoved)
            {
                int[] moved = [.. shaken];
                int first = random.Next(best.Length - 1), end = random.Next(first + 2, best.Length + 1);
                Rotate(moved.AsSpan(first..end), random.Next(1, end - first));
                shaken = double.IsFinite(LengthOf(moved)) ? moved : shaken;
            }
            if (Descend(shaken) is var length && length < least)
                (best, least) = (shaken, length);
        }
        return best;
    }

    /// <summary>Improves an order in place, and returns its length.</summary>
    private double Descend(int[] order)
    {
        double least = LengthOf(order), before;
        int[] trial = [.. order];
        do
        {
            before = least;
            budget.Check();
            for (int first = 0; first < order.Length; first++)
            {
                for (int end = first + 2; end <= order.Length; end++)
                {
                    trial.AsSpan(first..end).Reverse();
                    KeepIfShorter();
                    for (int moved = 1; moved <= LongestMoved && moved < end - first; moved++)
                    {
                        Rotate(trial.AsSpan(first..end), moved);
                        KeepIfShorter();
                        Rotate(trial.AsSpan(first..end), end - first - moved);
                        KeepIfShorter();
                    }
                }
            }
        }
        while (least < before && trials < MostTrials);
        return least;

        void KeepIfShorter()
        {
            double length = LengthOf(trial);
            if (length < least)
                trial.CopyTo(order, 0);
            else
                order.CopyTo(trial, 0);
            least = Math.Min(least, length);
        }
    }

    private static void Rotate(Span<int> stops, int by)
    {
        stops[..by].Reverse();
        stops[by..].Reverse();
        stops.Reverse();
    }

    /// <summary>Infinite if a stop comes too early.</summary>
    private double LengthOf(int[] order)
    {
        trials++;
        var (length, at, done) = (0.0, count, mission.Start.Done);
        foreach (int stop in order)
        {
            if (!mission.IsDue(stop, done))
                return double.PositiveInfinity;
            (length, at, done) = (length + distances[at, stop], stop, done | (1UL << stop));
        }
        return length + distances[at, count];
    }
}
