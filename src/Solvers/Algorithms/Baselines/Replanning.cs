using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Heuristics.Catalog;
using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>A state that a simulated run reached and the policy has not decided, and the state that the run came from.</summary>
internal readonly record struct Failure(StateId State, StateId Previous);

/// <summary>
/// What FF-Replan and Robust-FF share: a policy made of cast plans, its simulation, and a deterministic planner.
/// </summary>
internal sealed class Replanning(SolveContext context)
{
    /// <summary>What a simulated step adds to the <see cref="WorkClock"/>.</summary>
    private const long WorkPerStep = 40;

    private readonly StateSpace space = context.Space;
    private readonly Simulator simulator = new(context.Space, context.Options.Seed);
    private readonly OfferPace pace = new(context);
    private readonly DeterministicSearch planner = PlannerFor(context.Space, HeuristicCatalog.Guide(context.Space));
    private long steps;

    public PolicyTable Policy { get; } = new(context.Space);

    /// <summary>
    /// Plans from the initial state and offers the result. False means that the problem has been declared unsolvable.
    /// </summary>
    public bool TryStart(bool mostLikelyFirst)
    {
        Replan(new(space.Initial, mostLikelyFirst));
        if (Policy[space.Initial] == Decision.GiveUp)
        {
            context.Incumbent.DeclareUnsolvable(space);
            return false;
        }
        context.Incumbent.Offer(Policy);
        return true;
    }

    /// <summary>
    /// Unless the policy has decided the start by now, casts a plan from there into the states that are still open. It
    /// falls back from the likeliest outcomes on all outcomes, and gives up where those have no plan either.
    /// </summary>
    public void Replan(PlanQuery query)
    {
        if (Policy[query.Start] != Decision.Undefined)
            return;
        var plan = planner.Plan(query) ?? (query.MostLikelyOnly ? planner.Plan(query with { MostLikelyOnly = false }) : null);
        if (plan is null)
        {
            Policy[query.Start] = Decision.GiveUp;
            return;
        }
        context.Stats.CountPlans();
        // Backwards, so that where a plan crosses itself the later action wins, and the policy cannot circle for ever.
        foreach (var step in Enumerable.Reverse(plan))
        {
            if (Policy[space.Source(step.Choice)] == Decision.Undefined)
                Policy[space.Source(step.Choice)] = Surest(step);
        }
        if (query.Start != space.Initial && pace.IsDue())
            context.Incumbent.Offer(Policy);
    }

    /// <summary>
    /// Simulates one run. With <paramref name="replan"/> it plans in each open state; without, it stops at the first.
    /// </summary>
    /// <returns>The last open state that it met, if any.</returns>
    public Failure? Simulate(bool replan)
    {
        Failure? failure = null;
        var state = simulator.Start();
        while (Policy[state].IsChoice && simulator.TryStep(Policy[state].Choice, out var next))
        {
            space.Budget.CheckEvery(++steps);
            space.Budget.Work.Add(WorkPerStep);
            if (Policy[next] == Decision.Undefined)
            {
                failure = new(next, state);
                if (replan)
                    Replan(new(next));
            }
            state = next;
        }
        return failure;
    }

    /// <summary>FF needs a guide with relaxed plans.</summary>
    private static DeterministicSearch PlannerFor(StateSpace space, IGuide guide) =>
        guide.CanLookAhead ? new FastForward(space, guide) : new CheapestPlans(space, guide);

    /// <summary>
    /// Of the actions that make a step at no more cost, the likeliest to. A determinisation cannot tell aiming from
    /// slipping.
    /// </summary>
    private ChoiceId Surest(PlanStep step)
    {
        var (surest, chance) = (step.Choice, 0.0);
        foreach (var choice in space.Choices(space.Source(step.Choice)))
        {
            foreach (var (target, probability) in space.Cost(choice) <= space.Cost(step.Choice) ? space.Outcomes(choice) : [])
            {
                if (target == step.Target && probability > chance)
                    (surest, chance) = (choice, probability);
            }
        }
        return surest;
    }
}
