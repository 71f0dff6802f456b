namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// FF-Replan (Yoon, Fern and Givan, 2007), run offline on simulated executions as in thesis 3.4. It never revises a
/// decision, so it stops once its policy is closed.
/// </summary>
internal sealed class FfReplan : ISolver
{
    /// <summary>
    /// After this many runs in a row without a replan, the open states that are left are looked up instead of waited for.
    /// </summary>
    private const int QuietRuns = 200;

    public void Solve(SolveContext context)
    {
        var replanning = new Replanning(context);
        if (!replanning.TryStart(mostLikelyFirst: false))
            return;
        var evaluator = context.Incumbent.EvaluatorOf(context.Space);
        while (!evaluator.IsClosed && !context.Incumbent.IsSettled)
        {
            for (int quiet = 0; quiet < QuietRuns; context.Stats.CountIteration())
                quiet = replanning.Simulate(replan: true) is null ? quiet + 1 : 0;
            context.Incumbent.Offer(replanning.Policy);
            foreach (var (state, _) in evaluator.OpenStates.OrderByDescending(open => open.Probability).ToList())
                replanning.Replan(new(state));
            context.Incumbent.Offer(replanning.Policy);
        }
    }
}
