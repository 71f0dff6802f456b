using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>
/// Forgets the passages that a robot has left behind. Passages are ranked from the farthest from the goal to the nearest. The
/// robot's front is the highest rank that it has checked, and it remembers only the <see cref="Width"/> ranks before that. What
/// is forgotten depends on the knowledge alone, so the full state of a robot always leads to the same merged one.
/// </summary>
/// <remarks>
/// Taking forgotten passages to be open gives a lower bound on the cost, and taking them to be blocked gives a policy that can
/// really be followed. Where the best policy of the first kind never goes back, it is of the second kind too, and so optimal.
/// </remarks>
internal sealed class PassageWindow : PassageMerging
{
    /// <summary>The rank of a passage that the robot knew at the start. It is never forgotten, and never the front.</summary>
    private const int Unranked = -1;

    private readonly int[] ranks;
    private readonly Knowledge?[] forgottenByFront;

    public PassageWindow(PlaceGraph places, IReadOnlyList<int> goals, Knowledge knownAtStart)
    {
        var passages = places.Moves.Passages;
        double[] seconds = SecondsTo(places, goals);
        ranks = [.. passages.Select(_ => Unranked)];
        var farthestFirst = Enumerable.Range(0, passages.Count).Where(knownAtStart.IsUnknown).OrderByDescending(
            passage => passages[passage].Moves.Min(move => seconds[places.PlaceAfter(move)]));
        foreach (var (rank, passage) in farthestFirst.Index())
            ranks[passage] = rank;
        (Width, forgottenByFront) = (passages.Count, new Knowledge?[passages.Count]);
    }

    private PassageWindow(int[] ranks, int width) =>
        (this.ranks, Width, forgottenByFront) = (ranks, width, new Knowledge?[ranks.Length]);

    public int Width { get; }

    /// <summary>Whether it remembers under half of the passages. A wider window saves too little to be worth having.</summary>
    public bool IsNarrow => 2 * Width < ranks.Length;

    /// <summary>The narrowest window that forgets nothing of some knowledge.</summary>
    public PassageWindow Holding(IEnumerable<Knowledge> all) => WithWidth(all.Select(WidthOf).DefaultIfEmpty().Max());

    public PassageWindow WithWidth(int width) => new(ranks, width);

    /// <summary>The highest rank that is known, which forgetting never changes.</summary>
    private int FrontOf(Knowledge knowledge)
    {
        int front = Unranked;
        foreach (int passage in knowledge.Known)
            front = Math.Max(front, ranks[passage]);
        return front;
    }

    /// <summary>The least width that forgets nothing of some knowledge.</summary>
    private int WidthOf(Knowledge knowledge) =>
        FrontOf(knowledge) - knowledge.Known.Select(passage => ranks[passage]).Where(rank => rank != Unranked)
            .DefaultIfEmpty(Unranked).Min();

    private bool IsForgotten(int passage, int front) => ranks[passage] != Unranked && ranks[passage] < front - Width;

    public override Knowledge Merge(int place, Knowledge knowledge) =>
        FrontOf(knowledge) is var front && front > Width ? knowledge.Without(ForgottenAt(front)) : knowledge;

    public override Knowledge WithForgottenOpen(Knowledge merged) =>
        FrontOf(merged) is var front && front > Width ? merged.WithAllOpen(ForgottenAt(front)) : merged;

    /// <summary>A mask in which the forgotten passages are open.</summary>
    private Knowledge ForgottenAt(int front)
    {
        lock (forgottenByFront)
        {
            return forgottenByFront[front] ??=
                Knowledge.Of(ranks.Length, Enumerable.Range(0, ranks.Length).Where(passage => IsForgotten(passage, front)), []);
        }
    }

    private static double[] SecondsTo(PlaceGraph places, IReadOnlyList<int> goals)
    {
        double[] seconds = new double[places.Count];
        Array.Fill(seconds, double.PositiveInfinity);
        var queue = new PriorityQueue<int, double>(places.PlacesAt(goals).Select(place => (place, 0.0)));
        while (queue.TryDequeue(out int place, out double distance))
        {
            if (distance >= seconds[place])
                continue;
            seconds[place] = distance;
            foreach (int arc in places.Into[place])
                queue.Enqueue(places[arc].From, distance + places[arc].Seconds);
        }
        return seconds;
    }
}
