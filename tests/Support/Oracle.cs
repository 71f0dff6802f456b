using CoGNeRe.Planning;

namespace CoGNeRe.Support;

/// <summary>What a policy leads to, as the <see cref="Oracle"/> works it out.</summary>
internal readonly record struct OracleFigures(double Goal, double DeadEnd, double Replan, double Cost, double Energy)
{
    public double FpCost(double penalty) => Cost + (penalty * (DeadEnd + Replan));
}

/// <summary>
/// Independent answers for a <see cref="SmallProblem"/>, which share no code with the product: policies are tried one by
/// one, each by taking the states out of a dense matrix one at a time and passing their flow on.
/// </summary>
internal static class Oracle
{
    /// <summary>The figures of every deterministic policy, giving up included.</summary>
    public static IReadOnlyList<OracleFigures> AllPolicies(SmallProblem problem)
    {
        var all = new List<OracleFigures>();
        var policy = new (SmallAction? Action, double Share)[problem.StateCount][];
        Try(0);
        return all;

        void Try(int state)
        {
            if (state == problem.Goal)
            {
                all.Add(Evaluate(problem, policy));
                return;
            }
            foreach (var action in problem.Actions.Where(action => action.State == state).Append(null))
            {
                policy[state] = [(action, 1)];
                Try(state + 1);
            }
        }
    }

    public static double LeastFpCost(SmallProblem problem, double penalty) =>
        AllPolicies(problem).Min(figures => figures.FpCost(penalty));

    /// <summary>The cheapest of the policies with the greatest goal probability.</summary>
    public static OracleFigures Mcmp(IReadOnlyList<OracleFigures> policies)
    {
        double safest = policies.Max(figures => figures.Goal);
        return policies.Where(figures => figures.Goal >= safest - 1e-14).MinBy(figures => figures.Cost);
    }

    /// <summary>The figures of the rules that a solver returned for <see cref="SmallProblem.Build"/>.</summary>
    public static OracleFigures Evaluate(SmallProblem problem, Policy policy)
    {
        var rules = policy.Rules.ToDictionary(rule => rule.State.ToString()!);
        return Evaluate(problem, [.. Enumerable.Range(0, problem.StateCount).Select(state =>
            rules.GetValueOrDefault(SmallProblem.Name(state))?.Choices
                .Select(choice => (choice.Action is null ? null : Find(state, choice.Action), choice.Probability))
                .ToArray())]);

        SmallAction? Find(int state, string name) =>
            problem.Actions.Single(action => action.State == state && action.Name == name);
    }

    /// <summary>A null entry leaves the policy undefined in that state, and a null action gives up.</summary>
    public static OracleFigures Evaluate(SmallProblem problem, (SmallAction? Action, double Share)[]?[] policy)
    {
        const int Goal = 0, DeadEnd = 1, Replan = 2, Cost = 3, Energy = 4;
        int n = problem.StateCount;
        var rows = new double[n, n + 5];
        var trapped = Trapped(problem, policy);
        for (int s = 0; s < n; s++)
        {
            if (s == problem.Goal || trapped[s] || policy[s] is not { } shares)
            {
                rows[s, n + (s == problem.Goal ? Goal : trapped[s] ? DeadEnd : Replan)] = 1;
                continue;
            }
            foreach (var (action, share) in shares)
            {
                rows[s, n + DeadEnd] += action is null ? share : 0;
                rows[s, n + Cost] += share * (action?.Cost ?? 0);
                rows[s, n + Energy] += share * (action?.Energy ?? 0);
                foreach (var (target, probability) in action?.Outcomes ?? [])
                    rows[s, target] += share * probability;
            }
        }
        for (int gone = n - 1; gone > 0; gone--)
        {
            for (int s = 0; s < gone; s++)
            {
                double visits = rows[s, gone] / WayOut(gone);
                for (int column = 0; column < n + 5; column++)
                    rows[s, column] += visits * rows[gone, column];
            }
        }
        return new(Figure(Goal), Figure(DeadEnd), Figure(Replan), Figure(Cost), Figure(Energy));

        double WayOut(int s) => Enumerable.Range(0, s).Concat([n + Goal, n + DeadEnd, n + Replan]).Sum(column => rows[s, column]);

        double Figure(int which) => rows[0, n + which] / WayOut(0);
    }

    /// <summary>
    /// A state is trapped if the policy acts in every state that it leads to, and each of those leads back to it.
    /// </summary>
    private static bool[] Trapped(SmallProblem problem, (SmallAction? Action, double Share)[]?[] policy)
    {
        var states = Enumerable.Range(0, problem.StateCount).ToArray();
        var reach = states.Select(s => 1L << s).ToArray();
        foreach (int s in states)
        {
            foreach (var (target, _) in policy[s]?.SelectMany(share => share.Action?.Outcomes ?? []) ?? [])
                reach[s] |= 1L << target;
        }
        foreach (int via in states)
        {
            foreach (int s in states)
                reach[s] |= Leads(s, via) ? reach[via] : 0;
        }
        return [.. states.Select(s => states.All(t => !Leads(s, t) || (Leads(t, s) && GoesOn(t))))];

        bool Leads(int from, int to) => ((reach[from] >> to) & 1) != 0;

        bool GoesOn(int s) => s != problem.Goal
            && (policy[s]?.All(share => share.Action is not null)
                ?? problem.Actions.All(a => a.State != s || a.Outcomes.All(o => o.Target == s)));
    }
}
