namespace CoGNeRe.Solvers.Estimates;

/// <summary>
/// Tries to make every state of a space, breadth first and with no estimate. Where an estimate has to cross the whole problem for
/// each state, as on a floor plan written in PPDDL, that takes less than estimating a few of them. It stops for good once the
/// frontier outgrows what lies behind it, which is how a space too large for this soon shows itself.
/// </summary>
internal sealed class Survey(StateSpace space)
{
    /// <summary>The frontier may be this much larger than what has been expanded.</summary>
    private const int Leeway = 256;

    private readonly StateIndex reached = new(space);
    private int expanded;
    private long effort;

    /// <summary>Goes on until it has cost <paramref name="allowance"/> in all, or the space is whole.</summary>
    public void Advance(long allowance)
    {
        reached.Add(space.Initial);
        for (; expanded < reached.Count && reached.Count <= (2 * expanded) + Leeway && effort < allowance; expanded++)
        {
            space.Budget.CheckEvery(expanded);
            long before = space.Effort;
            foreach (var choice in space.Choices(reached[expanded]))
            {
                foreach (var outcome in space.Outcomes(choice))
                    reached.Add(outcome.Target);
            }
            effort += space.Effort - before;
        }
    }
}
