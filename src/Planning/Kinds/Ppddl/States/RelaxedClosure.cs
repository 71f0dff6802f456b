using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>Finds what a <see cref="Relaxation"/> can reach from a state, without costs. It belongs to one thread.</summary>
internal sealed class RelaxedClosure(Relaxation relaxation, Budget budget)
{
    private readonly int[] waiting = budget.Allocate<int>(relaxation.NeedCounts.Length);
    private readonly int[] queue = budget.Allocate<int>(relaxation.FactCount);
    private readonly bool[] reached = budget.Allocate<bool>(relaxation.FactCount);

    public DeadEndReasons Reasons { get; } = new(relaxation, budget);

    /// <summary>Whether the goal can be reached. If not, the state is a dead end.</summary>
    public bool ReachesGoal(ReadOnlySpan<ulong> state) => Explore(state, []);

    /// <summary>
    /// As <see cref="ReachesGoal"/>, and if so adds to <paramref name="read"/> the atoms that reachable operators read.
    /// </summary>
    public bool Explore(ReadOnlySpan<ulong> state, Span<ulong> read)
    {
        if (Reasons.Explain(state))
            return false;
        int[] waiting = this.waiting, queue = this.queue;
        bool[] reached = this.reached;
        var (consumers, gives, reads, goal) = (relaxation.Consumers, relaxation.Gives, relaxation.Reads, relaxation.Goal);
        relaxation.NeedCounts.CopyTo(waiting, 0);
        Array.Clear(reached);
        int count = relaxation.FactsIn(state, queue);
        foreach (int fact in queue.AsSpan(0, count))
            reached[fact] = true;
        for (int next = 0; next < count && !(read.IsEmpty && reached[goal]); next++)
        {
            foreach (int op in consumers[queue[next]])
            {
                if (--waiting[op] != 0)
                    continue;
                foreach (int fact in gives[op])
                {
                    if (!reached[fact])
                        (reached[fact], queue[count++]) = (true, fact);
                }
                if (read.IsEmpty)
                    continue;
                foreach (int atom in reads[op])
                    Bits.Set(read, atom);
            }
        }
        if (!reached[goal])
            Reasons.Learn(reached);
        return reached[goal];
    }
}
