namespace CoGNeRe.Planning.Kinds.Explicit;

/// <summary>The space of an explicit problem. It has every state from the start, under the problem's own numbers.</summary>
internal sealed class ExplicitSpace : StateSpace
{
    private readonly ExplicitProblem problem;
    private readonly ExplicitTables tables;
    private readonly double[] use;

    public ExplicitSpace(ExplicitProblem problem, Budget budget)
        : base(budget, problem.ResourceNames)
    {
        this.problem = problem;
        tables = problem.Tables;
        use = budget.Allocate<double>(tables.Resources.Count);
        for (int state = 0; state < tables.States.Count; state++)
            AddState(problem.IsGoal(state));
        Initial = new(problem.Initial);
    }

    public override bool IsFullyExpanded => true;

    public override string ActionName(int action) => tables.ActionNames[action];

    public override StateDescription Describe(StateId state) => new NamedState(tables.States[state]);

    public override StateId Find(StateDescription description) => new(problem.Find(description));

    public override bool IsIdleAction(StateId state, string actionName)
    {
        foreach (int action in problem.ActionsOf(state))
        {
            if (ActionName(tables.Actions[action].Name) != actionName)
                continue;
            foreach (var (target, probability) in tables.OutcomesOf(action))
            {
                if (target != state && probability > 0)
                    return false;
            }
            return true;
        }
        return false;
    }

    protected override void Generate(StateId state)
    {
        foreach (int action in problem.ActionsOf(state))
        {
            foreach (var (target, probability) in tables.OutcomesOf(action))
                AddOutcome(target, probability);
            Array.Clear(use);
            foreach (var (resource, amount) in tables.UsesOf(action))
                use[resource] += amount;
            EndChoice(tables.Actions[action].Name, tables.Actions[action].Cost, use);
        }
    }
}
