using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Says when a baseline should have its policy evaluated: often at first, and never so often that evaluation takes more
/// than about a tenth of the time.
/// </summary>
internal sealed class OfferPace(SolveContext context)
{
    /// <summary>Between these, the wait is a quarter of all work so far.</summary>
    private const long ShortestWait = 200_000, LongestWait = 50_000_000;

    /// <summary>Ten times what evaluating one state of an envelope takes.</summary>
    private const long WaitPerState = 5_000;

    private readonly PolicyEvaluator evaluator = context.Incumbent.EvaluatorOf(context.Space);
    private long lastOffer;

    /// <summary>Whether to offer now. After a yes, the wait starts anew.</summary>
    public bool IsDue()
    {
        long now = context.Budget.Work.Now;
        long wait = Math.Max(Math.Clamp(now / 4, ShortestWait, LongestWait), WaitPerState * evaluator.Envelope.Length);
        if (now - lastOffer < wait)
            return false;
        lastOffer = now;
        return true;
    }
}
