using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>
/// Counts an open passage as blocked once it can be of no more use, which changes no value. From now on the robot only drives
/// from where it is, or from the far end of a passage that may yet open, to somewhere that it can check, wait, serve or finish.
/// If no move can fail, each such drive is a shortest path through what is known to be open, and a passage on none of them is
/// useless.
/// </summary>
internal sealed class UselessPassages : PassageMerging
{
    /// <summary>
    /// Each state takes a search for each place of interest, which pays only on a small map. Sets of places are masks.
    /// </summary>
    private const int MostPlaces = 64;

    /// <summary>
    /// Lengths differ by up to this share at random, so that shortest paths are unique, far below any gap that counts.
    /// </summary>
    private const double TieBreak = 1e-11;

    private readonly Mission mission;
    private readonly PlaceGraph places;
    private readonly double[] lengths;
    private readonly ulong fixedEnds;

    public UselessPassages(Mission mission)
    {
        (this.mission, places) = (mission, mission.Places);
        // The fractions of cubes times π are spread evenly, and no two sets of them have the same sum.
        lengths = [.. places.Arcs.ToArray().Select((arc, index) =>
            (arc.Seconds / arc.Arrival) + (TieBreak * (1 + arc.Seconds) * (1 + (Math.Pow(index + 1, 3) * Math.PI % 1))))];
        foreach (int place in places.PlacesAt(mission.Stops.SelectMany(stop => stop.Nodes).Concat(mission.Goals).Distinct()))
            fixedEnds |= 1UL << place;
    }

    public static bool Suits(Mission mission) => mission is { Places: { IsSafe: true, Count: <= MostPlaces }, Battery: null };

    public override Knowledge Merge(int place, Knowledge knowledge)
    {
        Span<Link> links = stackalloc Link[places.Arcs.Length];
        var (starts, ends) = (1UL << place, fixedEnds);
        links = links[..Survey(knowledge, links, ref starts, ref ends)];

        // For each end and each place, the link that starts the shortest path.
        Span<short> firstLinks = stackalloc short[BitOperations.PopCount(ends) * places.Count];
        int offset = 0;
        for (ulong left = ends; left != 0; left &= left - 1, offset += places.Count)
            FindPaths(BitOperations.TrailingZeroCount(left), links, firstLinks.Slice(offset, places.Count));

        // The robot may be asked about any place on its way, so each of those is a start too.
        Span<bool> isUseful = stackalloc bool[mission.Passages.Count];
        for (ulong waiting = starts | (mission.AllStops == 0 ? 0 : fixedEnds), seen = waiting; waiting != 0;)
        {
            int start = BitOperations.TrailingZeroCount(waiting);
            waiting &= waiting - 1;
            for (int cell = start; cell < firstLinks.Length; cell += places.Count)
            {
                if (firstLinks[cell] < 0)
                    continue;
                var link = links[firstLinks[cell]];
                foreach (int passage in places.PassagesOf(places[link.Arc]))
                    isUseful[passage] = true;
                (waiting, seen) = (waiting | ((1UL << link.To) & ~seen), seen | (1UL << link.To));
            }
        }
        return WithoutUseless(knowledge, isUseful);
    }

    private Knowledge WithoutUseless(Knowledge knowledge, ReadOnlySpan<bool> isUseful)
    {
        Span<int> useless = stackalloc int[isUseful.Length];
        int count = 0;
        for (int passage = 0; passage < isUseful.Length; passage++)
        {
            if (!isUseful[passage] && knowledge.IsOpen(passage) && mission.ForGood.IsOpen(passage)
                && !IsBehindAnother(passage, knowledge))
            {
                useless[count++] = passage;
            }
        }
        return count == 0 ? knowledge : knowledge.WithBlocked(useless[..count]);
    }

    /// <summary>Whether one of an open passage's moves also needs a passage that may yet open.</summary>
    private bool IsBehindAnother(int passage, Knowledge knowledge)
    {
        foreach (int move in mission.Passages[passage].Moves)
        {
            foreach (int other in places.Moves.PassagesOf(move))
            {
                if (MayYetOpen(other, knowledge))
                    return true;
            }
        }
        return false;
    }

    private bool MayYetOpen(int passage, Knowledge knowledge) =>
        knowledge.IsUnknown(passage) || (knowledge.IsBlocked(passage) && !mission.ForGood.IsOpen(passage));

    /// <summary>
    /// Lists the arcs that are open and returns their number. Those that may yet open add to the starts and the ends.
    /// </summary>
    private int Survey(Knowledge knowledge, Span<Link> links, ref ulong starts, ref ulong ends)
    {
        int count = 0;
        for (int index = 0; index < places.Arcs.Length; index++)
        {
            ref readonly var arc = ref places[index];
            if (knowledge.AreOpen(places.PassagesOf(arc)))
            {
                if (arc.Arrival > 0)
                    links[count++] = new(lengths[index], (short)index, (byte)arc.From, (byte)arc.To);
                continue;
            }
            foreach (int passage in places.PassagesOf(arc))
                starts |= MayYetOpen(passage, knowledge) ? 1UL << arc.To : 0;
        }
        for (int place = 0; place < places.Count; place++)
        {
            foreach (int passage in places.PassagesAt(place))
                ends |= MayYetOpen(passage, knowledge) ? 1UL << place : 0;
        }
        return count;
    }

    /// <summary>The Bellman-Ford algorithm, which beats a queue on so few links.</summary>
    private static void FindPaths(int end, ReadOnlySpan<Link> links, Span<short> firstLinks)
    {
        Span<double> distances = stackalloc double[firstLinks.Length];
        distances.Fill(double.PositiveInfinity);
        firstLinks.Fill(-1);
        distances[end] = 0;
        for (bool hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (short i = 0; i < links.Length; i++)
            {
                if (links[i].Length + distances[links[i].To] is var through && through < distances[links[i].From])
                    (distances[links[i].From], firstLinks[links[i].From], hasChanged) = (through, i, true);
            }
        }
    }

    private readonly record struct Link(double Length, short Arc, byte From, byte To);
}
