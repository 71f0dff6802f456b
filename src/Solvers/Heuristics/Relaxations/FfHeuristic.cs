using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Relaxations;

/// <summary>
/// h_FF (Hoffmann and Nebel 2001): the price of a relaxed plan along h_add's supporters, whose first steps are the helpful
/// actions. An action pays for a fact once for each try that it is expected to take, so an unlikely outcome is not free.
/// </summary>
internal sealed class FfHeuristic : IGuide
{
    /// <summary>Rarer outcomes are priced as this, which keeps sums of prices exact enough to tell one step.</summary>
    private const double RarestChance = 1e-6;

    private readonly PpddlSpace space;
    private readonly Relaxation relaxation;
    private readonly RelaxedCosts costs;
    private readonly Stack<int> pending = new();

    /// <summary>
    /// The number of the latest call that needed each fact, and that used each action. Nothing is ever cleared.
    /// </summary>
    private readonly int[] neededIn;
    private readonly (int UsedIn, int HelpfulIn, double Paid)[] actions;
    private int call = 1;

    private readonly int[]? images;

    /// <param name="space">The space whose states are asked about.</param>
    /// <param name="task">The task to relax, whose atoms are the space's.</param>
    /// <param name="relaxation">Its relaxation.</param>
    /// <param name="images">By action of the space, its number in the task, or a negative one. Null if they are the same.</param>
    public FfHeuristic(PpddlSpace space, GroundTask task, Relaxation relaxation, int[]? images)
    {
        (this.space, this.relaxation, this.images) = (space, relaxation, images);
        var ground = task.Actions;
        neededIn = space.Budget.Allocate<int>(relaxation.FactCount);
        actions = space.Budget.Allocate<(int, int, double)>(ground.Length);

        // Half of a try's price is for being a step, so that free actions count as progress too. A mean try costs 1.
        double mean = ground.Length == 0 ? 0 : ground.Average(action => action.Cost);
        costs = new(relaxation, adds: true, Price, space.Budget);

        double Price(int action, double chance) =>
            (mean > 0 ? (1 + (ground[action].Cost / mean)) / 2 : 1) / Math.Max(chance, RarestChance);
    }

    public long WorkPerCall => costs.WorkPerCall;

    public bool CanLookAhead => true;

    public double Of(StateId state)
    {
        call++;
        if (space.IsGoal(state))
            return 0;
        if (space.IsMergedDeadEnd(state) || double.IsPositiveInfinity(costs.Explore(space.Witness(state))))
            return double.PositiveInfinity;
        double total = 0;
        for (pending.Push(relaxation.Goal); pending.TryPop(out int fact);)
        {
            var (op, give) = costs.Supporters[fact];
            bool isFirstStep = true;
            foreach (int need in relaxation.Needs[op])
            {
                if (costs.Supporters[need].Operator < 0)
                    continue;
                isFirstStep &= costs.CostOf(need) == 0;
                if (neededIn[need] != call)
                    pending.Push(need);
                neededIn[need] = call;
            }
            if (relaxation.Actions[op] >= 0)
                total += Use(relaxation.Actions[op], costs.Prices[give], isFirstStep);
        }
        return total;
    }

    public bool IsHelpful(int action) => (images?[action] ?? action) is >= 0 and int own && actions[own].HelpfulIn == call;

    /// <summary>
    /// Takes the relaxed plan's actions for as long as one can be taken and its likeliest outcome makes true what the plan wants
    /// of it, the cheapest such atom first (after Vidal, 2004).
    /// </summary>
    public IEnumerable<PlanStep> LookAhead(StateId state)
    {
        while (NextStep(state) is { } step)
        {
            yield return step;
            state = step.Target;
            foreach (int atom in Bits.Ones(space.Witness(state)))
                neededIn[atom] = 0;
        }
    }

    private PlanStep? NextStep(StateId state)
    {
        var (best, least) = ((PlanStep?)null, double.PositiveInfinity);
        foreach (var choice in space.Choices(state))
        {
            int action = images?[space.Action(choice)] ?? space.Action(choice);
            if (action < 0 || actions[action].UsedIn != call)
                continue;
            var target = space.LikeliestChange(choice).Target;
            foreach (int atom in Bits.Ones(space.Witness(target)))
            {
                if (neededIn[atom] == call && costs.CostOf(atom) < least
                    && relaxation.Actions[costs.Supporters[atom].Operator] == action)
                {
                    (best, least) = (new(choice, target), costs.CostOf(atom));
                }
            }
        }
        return best;
    }

    /// <summary>
    /// Puts an action in the plan and returns what that adds: it pays once, for the costliest fact wanted of it.
    /// </summary>
    private double Use(int action, double price, bool isFirstStep)
    {
        ref var use = ref actions[action];
        double paid = use.UsedIn == call ? use.Paid : 0;
        use = (call, isFirstStep ? call : use.HelpfulIn, Math.Max(paid, price));
        return use.Paid - paid;
    }
}
