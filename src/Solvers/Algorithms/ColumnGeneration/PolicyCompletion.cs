using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// Pricing for safety. It walks a policy, likeliest states first, and from each state where nothing is decided it looks
/// for a plan back to a state that has a route to a goal, or failing that to a goal itself.
/// </summary>
internal sealed class PolicyCompletion(StateSpace space, SolveCounters counters)
{
    /// <summary>
    /// The bounds on how many expansions a search for a way back may take. It grows with success and shrinks without.
    /// </summary>
    private const int LeastRepair = 4, MostRepair = 256;

    private readonly PriorityQueue<StateId, double> queue = new();
    private readonly StateIndex walked = new(space);
    private readonly StateIndex deadEnds = new(space);
    private double repairExpansions = 64;
    private long walkEffort;

    public PlanSearch Search { get; } = new(space);

    /// <summary>A choice for each state from which a goal is known to be reachable.</summary>
    public PolicyTable Routes { get; } = new(space);

    /// <summary>The states that walks have come to and from which no goal can be reached.</summary>
    public ReadOnlySpan<StateId> DeadEnds => deadEnds.Members;

    /// <summary>The cost of the first plan that was found, with retries. 0 until there is one.</summary>
    public double FirstPlanCost { get; private set; }

    /// <summary>
    /// Whether the guide is a look-up, as on a map. A guided search then costs less than a blind one for a way back.
    /// </summary>
    public bool HasCheapGuide => Search.Guide.WorkPerCall <= 100;

    /// <summary>Roughly how many nanoseconds have gone into it.</summary>
    public long Effort => Search.Effort + walkEffort;

    /// <summary>Looks for the first plan, offers it, and makes it the first of the <see cref="Routes"/>.</summary>
    public bool TryStart(SolveContext context, long allowance)
    {
        if (FirstPlan.Find(context, Search, allowance) is not { } plan)
            return false;
        KeepRoute(plan);
        FirstPlanCost = FirstPlan.CostOf(space, plan);
        return true;
    }

    /// <summary>
    /// Walks <paramref name="lead"/> from the initial state, or else the master's basis or the routes, and gives the master a row
    /// and a column for each step. Once it has used up <paramref name="allowance"/>, it leaves undecided states open.
    /// </summary>
    public void Walk(PolicyTable lead, RestrictedMaster master, long allowance)
    {
        walked.Clear();
        queue.Enqueue(space.Initial, -1);
        Drain(lead, master, allowance);
    }

    /// <summary>
    /// Adds to the last walk a plan that ends at a goal or on a route, and goes on from the outcomes that it leaves aside.
    /// </summary>
    public void Walk(ReadOnlySpan<PlanStep> plan, double probability, RestrictedMaster master, long allowance)
    {
        KeepRoute(plan);
        foreach (var (choice, next) in plan)
        {
            walked.Add(space.Source(choice));
            Take(choice, probability, master);
            foreach (var outcome in space.Outcomes(choice))
                probability *= outcome.Target == next ? outcome.Probability / space.LeaveProbability(choice) : 1;
        }
        Drain(master.Basis, master, allowance);
    }

    private void Drain(PolicyTable lead, RestrictedMaster master, long allowance)
    {
        long limit = Effort + allowance;
        while (queue.TryDequeue(out var state, out double priority))
        {
            if (walked.Contains(state))
                continue;
            space.Budget.CheckEvery(walked.Add(state));
            var decision = lead[state].IsChoice ? lead[state]
                : master.Basis[state].IsChoice ? master.Basis[state]
                : Routes[state];
            if (decision == Decision.Undefined && Effort < limit && !Search.IsDeadEnd(state))
            {
                Close(state, Math.Max(limit - Effort, allowance / 4));
                decision = Routes[state];
            }
            if (Search.IsDeadEnd(state))
                deadEnds.Add(state);
            if (decision.IsChoice)
                Take(decision.Choice, -priority, master);
        }
    }

    private void Take(ChoiceId choice, double probability, RestrictedMaster master)
    {
        master.Add(choice);
        double leave = space.LeaveProbability(choice);
        foreach (var outcome in space.Outcomes(choice))
        {
            walkEffort += 50;
            if (!space.IsGoal(outcome.Target) && !walked.Contains(outcome.Target))
                queue.Enqueue(outcome.Target, -probability * outcome.Probability / leave);
        }
    }

    private void Close(StateId state, long allowance)
    {
        if (HasCheapGuide)
        {
            FindRoute(state, allowance);
            return;
        }
        long perExpansion = 2 * space.Effort / Math.Max(1, space.ExpandedCount);
        var end = Search.Find([state], Routes, guided: false, (long)(repairExpansions * perExpansion));
        repairExpansions = Math.Clamp(repairExpansions * (end == SearchEnd.Found ? 1.5 : 0.9), LeastRepair, MostRepair);
        if (end == SearchEnd.Found)
            KeepRoute(Search.Plan);
        else if (end == SearchEnd.OutOfEffort)
            FindRoute(state, allowance);
    }

    private void FindRoute(StateId state, long allowance)
    {
        if (Search.Find([state], Routes, guided: true, allowance) == SearchEnd.Found)
            KeepRoute(Search.Plan);
    }

    private void KeepRoute(ReadOnlySpan<PlanStep> plan)
    {
        counters.CountPlans();
        foreach (var (choice, _) in plan)
        {
            if (Routes[space.Source(choice)] == Decision.Undefined)
                Routes[space.Source(choice)] = choice;
        }
    }
}
