using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Maps.Navigation;

/// <summary>
/// What a route is charged for each passage that has not been checked. A robot that takes unknown passages to be open walks into
/// many that are not. Charging −ln(chance of being open) makes a route's price grow with its chance of being blocked, and the
/// length of a typical detour turns that into seconds.
/// </summary>
internal static class PassagePrices
{
    /// <summary>The typical detour is the mean over this many passages at most.</summary>
    private const int MostSampled = 32;

    /// <summary>
    /// A detour is itself open only as often as passages are, so it counts that much more, but at most four times.
    /// </summary>
    private const double LeastOpenShare = 0.25;

    public static double[] Of(Mission mission, Budget budget)
    {
        double openShare = Math.Max(LeastOpenShare, mission.Passages.Average(passage => 1 - passage.BlockedProbability));
        double detour = TypicalDetour(mission, budget) / openShare;
        return [.. mission.Passages.Select(passage => passage.CheckSeconds + Math.Min(
            passage.BlockedProbability == 1 ? double.PositiveInfinity : -detour * Math.Log(1 - passage.BlockedProbability),
            passage.BlockedProbability * passage.ClearSeconds ?? double.PositiveInfinity))];
    }

    /// <summary>The mean time to get round a passage from one end of its first move to the other, where there is a way.</summary>
    private static double TypicalDetour(Mission mission, Budget budget)
    {
        var (places, byTime) = (mission.Places, RouteSearch.ByTime(mission.Places, budget));
        double[] seconds = new double[places.Count];
        var detours = new List<double>();
        int spacing = (mission.Passages.Count + MostSampled - 1) / MostSampled;
        for (int number = 0; number < mission.Passages.Count; number += spacing)
        {
            var (avoided, move) = (number, places.Moves[mission.Passages[number].Moves[0]]);
            var ends = places.PlacesAt([move.To]).Select(place => (place, 0.0));
            byTime.Fill(seconds, ends, passage => passage == avoided ? double.PositiveInfinity : 0, null, until: move.From);
            if (double.IsFinite(seconds[move.From]))
                detours.Add(seconds[move.From]);
        }
        return detours.DefaultIfEmpty().Average();
    }
}
