using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Recombined;

/// <summary>What a mixture is to minimise, and the most risk that it may take.</summary>
internal readonly record struct MixtureGoal(double CostWeight, double RiskWeight, double RiskLimit = 1)
{
    public double Of(PolicyFigures figures) => (CostWeight * figures.McmpCost) + (RiskWeight * figures.Risk);
}

/// <summary>An optimal mixture: its objective value, and the prices of a unit of risk and of each resource.</summary>
internal sealed record MixturePrices(double Value, double Risk, double[] Resources);

/// <summary>
/// The master under constraints. It has a row for the risk and for each budget, and mixes the flows of the policies that
/// the recombined master has found. Their coefficients are evaluated figures, so a limit is met to the LP's tolerance
/// however many states there are and however unlikely they are.
/// </summary>
internal sealed class MixtureMaster : IDisposable
{
    /// <summary>HiGHS's tolerances are absolute. Rows are scaled up by this much, so that they hold to 1e-12.</summary>
    private const double RowScale = 1000;

    private readonly SolveContext context;
    private readonly LinearProgram program;
    private readonly (int Resource, string Name, double Limit)[] budgets;
    private readonly List<Column> columns = [];

    public MixtureMaster(SolveContext context, Constraints constraints)
    {
        this.context = context;
        program = new(context.Budget, context.Stats);
        budgets = [.. context.Space.ResourceNames
            .Select((name, index) => (index, name, Limit: constraints.Budgets.GetValueOrDefault(name, double.PositiveInfinity)))
            .Where(budget => double.IsFinite(budget.Limit))];
        // Giving up at once uses nothing, so it keeps every budget feasible.
        Add(new(context.Space) { [context.Space.Initial] = Decision.GiveUp });
    }

    /// <summary>Adds a policy's flow as a column. Where the policy is undefined, the column gives up.</summary>
    public void Add(PolicyTable policy)
    {
        var evaluator = context.Incumbent.EvaluatorOf(context.Space);
        var figures = evaluator.Evaluate(policy);
        if (evaluator.HasTrap)
            return;
        var flows = context.Budget.Allocate<Flow>(evaluator.Envelope.Length);
        for (int i = 0; i < flows.Length; i++)
        {
            var state = evaluator.Envelope[i];
            var decision = i == 0 && context.Space.StartsByChance ? context.Space.Choices(state)[0] : policy[state];
            // A flow that underflows still needs its action.
            flows[i] = new(state, decision.IsChoice ? decision : Decision.GiveUp, Math.Max(evaluator.Visits[i], 1e-290));
        }
        columns.Add(new(figures, flows));
    }

    /// <summary>Null if no mixture of the columns so far keeps within the risk limit.</summary>
    public MixturePrices? Solve(MixtureGoal goal)
    {
        program.Clear();
        int convexity = program.AddRow(1, 1), risk = program.AddRow(double.NegativeInfinity, RowScale * goal.RiskLimit);
        foreach (var (_, _, limit) in budgets)
            program.AddRow(double.NegativeInfinity, ScaleOf(limit) * limit);
        foreach (var (figures, _) in columns)
        {
            program.AddEntry(convexity, 1);
            program.AddEntry(risk, RowScale * figures.Risk);
            for (int i = 0; i < budgets.Length; i++)
                program.AddEntry(risk + 1 + i, ScaleOf(budgets[i].Limit) * figures.Resources[budgets[i].Name]);
            program.EndColumn(RowScale * goal.Of(figures));
        }
        var status = program.Solve(Simplex.Dual);
        if (status == LpStatus.Infeasible)
            return null;
        if (status != LpStatus.Optimal)
            throw new ArithmeticException("HiGHS could not solve the master problem that holds the constraints.");
        var prices = new double[context.Space.ResourceNames.Count];
        for (int i = 0; i < budgets.Length; i++)
            prices[budgets[i].Resource] = Math.Max(0, -program.Duals[risk + 1 + i]) * ScaleOf(budgets[i].Limit) / RowScale;
        return new(program.Objective / RowScale, Math.Max(0, -program.Duals[risk]), prices);
    }

    /// <summary>What the limits are worth at these prices, which is what the Lagrangian bound takes off.</summary>
    public double Allowance(MixtureGoal goal, MixturePrices prices) =>
        (prices.Risk * goal.RiskLimit) + budgets.Sum(budget => prices.Resources[budget.Resource] * budget.Limit);

    /// <summary>The budgets that have a price.</summary>
    public IEnumerable<string> BindingBudgets(MixturePrices prices) =>
        budgets.Where(budget => prices.Resources[budget.Resource] > 0).Select(budget => budget.Name);

    /// <summary>
    /// Writes the policy that has the last solution's flow: in each state, it draws each action by its share of the flow there.
    /// </summary>
    public void ExtractPolicy(PolicyTable policy)
    {
        var flowsByState = new Dictionary<StateId, List<Share>>();
        for (int column = 0; column < program.ColumnCount; column++)
        {
            double weight = program.Values[column];
            foreach (var (state, decision, visits) in weight > 1e-13 ? columns[column].Flows : [])
            {
                context.Budget.CheckEvery(state);
                if (!flowsByState.TryGetValue(state, out var shares))
                    flowsByState[state] = shares = new(1);
                int known = shares.FindIndex(share => share.Decision == decision);
                if (known < 0)
                    shares.Add(new(decision, weight * visits));
                else
                    shares[known] = new(decision, shares[known].Probability + (weight * visits));
            }
        }
        policy.Clear();
        foreach (var (state, shares) in flowsByState)
        {
            double total = shares.Sum(share => share.Probability);
            if (shares is [var only])
                policy[state] = only.Decision;
            else
                policy.Mix(state, [.. shares.Select(share => share with { Probability = share.Probability / total })]);
        }
    }

    public void Dispose() => program.Dispose();

    private static double ScaleOf(double limit) => RowScale / Math.Max(1, limit);

    private readonly record struct Flow(StateId State, Decision Decision, double Visits);

    private sealed record Column(PolicyFigures Figures, Flow[] Flows);
}
