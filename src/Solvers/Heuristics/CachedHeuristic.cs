namespace CoGNeRe.Solvers.Heuristics;

/// <summary>An estimate that is asked about each state once.</summary>
internal sealed class CachedHeuristic(IHeuristic estimate, Budget budget)
{
    private double[] answers = [];

    public double Of(StateId state)
    {
        budget.Grow(ref answers, state + 1L, double.NaN);
        if (double.IsNaN(answers[state]))
        {
            budget.Check();
            answers[state] = estimate.Of(state);
        }
        return answers[state];
    }
}
