using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// Says when a baseline should have its policy evaluated: often at first, and never so often that evaluation takes more
/// than about a tenth of the time. It counts effort in rough nanoseconds, and not by the clock, so that runs repeat.
/// </summary>
internal sealed class OfferPace(SolveContext context)
{
    private const long ShortestWait = 200_000, LongestWait = 50_000_000;

    /// <summary>Ten times what evaluating one state of an envelope takes.</summary>
    private const long WaitPerState = 5_000;

    private readonly PolicyEvaluator evaluator = context.Incumbent.EvaluatorOf(context.Space);
    private long lastOffer;

    /// <summary>Whether to offer now, given the effort so far. After a yes, the wait starts anew.</summary>
    public bool IsDue(long effort)
    {
        long wait = Math.Max(Math.Clamp(effort / 4, ShortestWait, LongestWait), WaitPerState * evaluator.Envelope.Length);
        if (effort - lastOffer < wait)
            return false;
        lastOffer = effort;
        return true;
    }
}
