using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Solvers.Acting;

namespace CoGNeRe.Solvers;

/// <summary>
/// Answers "I am here, what now?" for one request: from a policy where that covers the state, else by planning on the
/// spot. Keep one for as long as the request is in use, since it keeps what makes a look-up quick. Threads may share it.
/// </summary>
/// <param name="request">The request that the policies solve.</param>
public sealed class Advisor(PlanningRequest request)
{
    /// <summary>A look-up adds its state to a space, so after this many the space is replaced.</summary>
    private const int MostStatesAdded = 50_000;

    private readonly ConditionalWeakTable<Policy, Lazy<Dictionary<StateDescription, PolicyRule>>> indexes = [];
    private readonly MissionAdvisor? onMap = request.Problem is MapProblem mission ? new(request, mission) : null;
    private readonly Lock gate = new();
    private (StateSpace Space, bool Merges, int MostStates)? translator;

    /// <summary>Says what to do in a state.</summary>
    /// <param name="policy">The best policy that the solver has reported, or null if there is none yet.</param>
    /// <param name="state">The full state, as the robot sees it.</param>
    /// <param name="replanSeconds">The time allowed for planning, should the policy not cover the state.</param>
    /// <param name="random">Draws from a rule that mixes actions. Null means <see cref="Random.Shared"/>.</param>
    /// <param name="cancellation">Stops the planning.</param>
    /// <exception cref="InputException">The state names something that the problem does not have.</exception>
    /// <exception cref="TimeoutException">No action was found in time.</exception>
    /// <exception cref="InsufficientMemoryException">None was found within the request's memory limit.</exception>
    public Advice Advise(
        Policy? policy, StateDescription state, double replanSeconds = 1, Random? random = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(state);
        NumberRange.Positive.Check(replanSeconds, nameof(replanSeconds));
        random ??= Random.Shared;
        return Limited.Run(
            request.Options,
            budget => LookUp(policy, state, random, budget) ?? Replan(state, replanSeconds, random, cancellation),
            cancellation);
    }

    /// <summary>
    /// Null where the policy does not cover the state. <paramref name="budget"/> limits the first call, which prepares the
    /// problem. For a mission on a site, <paramref name="closures"/> are what is closed now.
    /// </summary>
    internal Advice? LookUp(Policy? policy, StateDescription state, Random random, Budget budget, Closures? closures = null)
    {
        if (onMap is not null)
            return onMap.Under(closures).LookUp(policy, state, random, budget);
        if (policy is null || Translate(state, policy.Merged, budget) is not var (known, isGoal))
            return null;
        if (isGoal)
            return new(AdviceSource.Goal, new(state, []), null);
        var index = indexes.GetValue(policy, indexed => new(() => Index(indexed))).Value;
        return index.TryGetValue(known, out var rule) ? Advice.Draw(AdviceSource.Policy, rule, random) : null;
    }

    /// <summary>Plans on the spot for a state for which <see cref="LookUp"/> had no answer.</summary>
    /// <exception cref="BudgetException">A limit was met before any action was found.</exception>
    internal Advice Replan(
        StateDescription state, double seconds, Random random, CancellationToken cancellation, Closures? closures = null)
    {
        if (onMap is not null)
            return onMap.Under(closures).Replan(state, seconds, random, cancellation);
        var (best, warnings) = Replanner.Replan(request, state, seconds, cancellation);
        if (best.Policy.Rules is not [var rule, ..])
            return new(AdviceSource.Goal, new(state, []), null);
        var advice = Advice.Draw(AdviceSource.Replanned, rule with { State = state }, random);
        return advice with { Replanned = best.Snapshot, Warnings = warnings };
    }

    private static Dictionary<StateDescription, PolicyRule> Index(Policy policy)
    {
        var index = new Dictionary<StateDescription, PolicyRule>(policy.Rules.Count, SameState.Comparer);
        foreach (var rule in policy.Rules)
            index.TryAdd(rule.State, rule);
        return index;
    }

    /// <summary>
    /// The state as a rule would spell it, or null if the space has no such state, which leaves it to replanning to judge.
    /// </summary>
    private (StateDescription Known, bool IsGoal)? Translate(StateDescription state, bool merges, Budget budget)
    {
        lock (gate)
        {
            if (translator is not { } current || current.Merges != merges || current.Space.StateCount > current.MostStates)
            {
                // The first call does the costly, shared part within the limits. The space that is kept has no deadline.
                request.Problem.CreateSpace(budget, merges);
                var fresh = request.Problem.CreateSpace(Budget.Unlimited, merges);
                translator = current = (fresh, merges, fresh.StateCount + MostStatesAdded);
            }
            try
            {
                var id = current.Space.Find(state);
                return (current.Space.Describe(id), current.Space.IsGoal(id));
            }
            catch (InputException) when (request.Problem.KnowsOnlyReachableStates)
            {
                // The atoms may be real ones that no run from the original initial state makes true.
                return null;
            }
        }
    }
}
