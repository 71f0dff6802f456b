using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Solvers.Maps.Navigation;
using CoGNeRe.Solvers.Maps.Reports;

namespace CoGNeRe.Solvers.Acting;

/// <summary>
/// Answers for a mission under one set of closures, with the route to drive and what remains. Threads may share it.
/// </summary>
internal sealed class MissionAdvisor
{
    /// <summary>What an answer may spend on simulating what remains.</summary>
    private const long SimulationWork = 1_000_000;

    private readonly PlanningRequest request;

    /// <summary>The problem that the policies were planned on.</summary>
    private readonly MapProblem planned;
    private readonly ConditionalWeakTable<Policy, Shared<RuleChain>> chains;
    private readonly ConditionalWeakTable<RuleChain, bool[]> outdated = [];

    // A navigator belongs to one thread at a time. There are two, so that a look-up never waits for a search.
    private readonly Lazy<Navigator> careful, quick;
    private MissionAdvisor? underLatestClosures;

    public MissionAdvisor(PlanningRequest request, MapProblem problem)
        : this(request, problem, [])
    {
    }

    private MissionAdvisor(PlanningRequest request, MapProblem planned, ConditionalWeakTable<Policy, Shared<RuleChain>> chains)
    {
        (this.request, this.planned, this.chains, Mission) = (request, planned, chains, ((MapProblem)request.Problem).Mission);
        careful = new(() => new(Mission, request, Budget.Unlimited));
        quick = new(() => new(Mission, request, Budget.Unlimited));
    }

    public Mission Mission { get; }

    /// <summary>The advisor for the site's present closures. Null stands for those that the policies were planned with.</summary>
    public MissionAdvisor Under(Closures? closures)
    {
        if (closures is null || planned.Moves.With(closures) is var moves && moves == planned.Moves)
            return this;
        return underLatestClosures is { } known && ReferenceEquals(known.Mission.Places.Moves.Closures, closures)
            ? known
            : underLatestClosures = new(request with { Problem = new MapProblem(planned.Mission.On(moves)) }, planned, chains);
    }

    /// <summary>Null where the policy does not cover the state, or could run from there into a closure.</summary>
    public Advice? LookUp(Policy? policy, StateDescription state, Random random, Budget budget)
    {
        var at = Mission.Find(state);
        if (Mission.IsGoal(at))
            return new(AdviceSource.Goal, new(state, []), null) { Remaining = new(1, 0), Route = [], Horizon = [] };
        if (policy is null)
            return null;
        if (at.IsStranded)
        {
            return new(AdviceSource.Policy, new(state, [new(null, 1)]), null)
            {
                Remaining = new(0, null),
                Route = [],
                Horizon = []
            };
        }
        var rules = chains.GetOrCreateValue(policy).Get(part => RuleChain.Of(planned, policy, part), budget);
        int rule = rules.Find(at);
        if (rule == RuleChain.NoRule || (request.Problem != planned && outdated.GetValue(rules, FindOutdated)[rule]))
            return null;
        return Answer(AdviceSource.Policy, rules, rule, at, random) with { Remaining = RemainingAt(rules, rule, at) };
    }

    /// <summary>Plans on the spot: with the navigator where there are many passages, and otherwise by general search.</summary>
    public (Solution Best, IReadOnlyList<string> Warnings) Plan(StateDescription state, double seconds,
        CancellationToken cancellation) =>
        (Navigator.Serves(request) ? Navigate(Mission.Find(state)) : null)
            ?? Replanner.Replan(request, state, seconds, cancellation);

    /// <summary>
    /// The answer of a policy that was planned from a state at other costs. What remains is at this mission's own.
    /// </summary>
    public Advice Adopt(Solution solution, StateDescription state)
    {
        var at = Mission.Find(state);
        var rules = RuleChain.Of(new(Mission with { Start = at }), solution.Policy, Budget.Unlimited);
        int rule = rules.RuleOf(rules.Space.Initial);
        return Answer(AdviceSource.Replanned, rules, rule, at, Random.Shared) with
        {
            Replanned = solution.Snapshot with { Arrival = null, Simulated = null },
            Remaining = RemainingAt(rules, rule, at),
        };
    }

    /// <summary>The answer of a new <see cref="Plan"/>.</summary>
    public Advice Replan(StateDescription state, double seconds, Random random, CancellationToken cancellation)
    {
        var at = Mission.Find(state);
        var (solution, warnings) = Plan(state, seconds, cancellation);
        var rules = RuleChain.Of(new(Mission with { Start = at }), solution.Policy, Budget.Unlimited);
        var snapshot = solution.Snapshot;
        double chance = snapshot.Arrival is { Simulated: false }
            ? snapshot.GoalProbability
            : snapshot.Simulated?.GoalProbability ?? 0;
        return Answer(AdviceSource.Replanned, rules, rules.RuleOf(rules.Space.Initial), at, random) with
        {
            Replanned = snapshot,
            Warnings = warnings,
            Remaining = new(chance,
                snapshot.Arrival?.MeanSeconds)
            { Simulated = snapshot.Arrival?.Simulated ?? snapshot.Simulated is not null },
        };
    }

    private Advice Answer(AdviceSource source, RuleChain rules, int rule, in Situation at, Random random)
    {
        string? NameOf(Share share) => share.Decision.IsChoice ? Mission.NameOf(rules.ActionOf(share)) : null;
        var drawn = rules.Draw(rule, random);
        var (route, horizon) = Course.From(rules, rule, drawn);
        PolicyChoice[] choices =
            [.. rules.SharesOf(rule).ToArray().Select(share => new PolicyChoice(NameOf(share), share.Probability))];
        return new(source, new(Mission.Describe(at), choices), NameOf(drawn)) { Route = route, Horizon = horizon };
    }

    private Remaining RemainingAt(RuleChain rules, int rule, in Situation at)
    {
        var exact = rules.ProspectOf(rule);
        if (!Simulation.IsNeededForTimes(exact))
        {
            return new(exact.GoalProbability,
                exact.GoalProbability > 0 && double.IsFinite(exact.MeanSeconds) ? exact.MeanSeconds : null);
        }
        lock (quick)
        {
            var runs = Simulation.Run(quick.Value, rules, at, request.Options.Seed, SimulationWork);
            return new(runs.GoalProbability, runs.Arrival?.MeanSeconds) { Simulated = true };
        }
    }

    /// <summary>
    /// The navigator's careful errand, followed by its quick answers for as long as every passage is open, as a policy with its
    /// figures. Null if it finds no way although there may be one.
    /// </summary>
    private (Solution, IReadOnlyList<string>)? Navigate(Situation at)
    {
        var moved = request with { Problem = new MapProblem(Mission with { Start = at }) };
        var (budget, counters) = (Budget.Unlimited, new SolveCounters());
        var writer = new RuleWriter((MapSpace)(counters.Space = moved.Problem.CreateSpace(budget, mergeStates: false)));
        lock (careful)
        {
            var navigator = careful.Value;
            if (navigator.Decide(at) is not { Kind: not ActionKind.GiveUp })
                return null;
            writer.WriteLine(
                (in next) =>
                    next.Known == at.Known && next.Done == at.Done ? navigator.Decide(next) : navigator.DecideQuickly(next),
                isHopeful: true);
            using var incumbent = new Incumbent(moved, budget, counters, null, null)
            {
                Reporters = [new MissionReporter(moved, ((MapProblem)moved.Problem).Mission) { Navigator = navigator }],
            };
            incumbent.Offer(writer.Rules);
            return incumbent.Finish() is { } solution
                ? (solution,
                    ["There are too many passages for a proof, so this action is an estimate and may not be the best one."])
                : null;
        }
    }

    /// <summary>
    /// The rules that can lead to a move that is closed now, or to giving up although a closure has been lifted.
    /// </summary>
    private bool[] FindOutdated(RuleChain rules)
    {
        var (then, now) = (planned.Moves, Mission.Places.Moves);
        bool hasReopened =
            then.Closures.MovesOn(then.Topology, then.Stated.Passages).Any(move => now[move].Barrier == MoveBarrier.None);
        bool IsOutdated(int rule, Share share) => share.Decision.IsChoice
            ? rules.ActionOf(share) is (ActionKind.Move, var node)
            && Mission.Places.ArcTo(rules.SituationOf(rule).Place, node) < 0
            : hasReopened && !rules.SituationOf(rule).IsStranded;

        // Components come in order from the goal backwards, so all that a component leads to is decided before it.
        var (chain, found) = (rules.Chain, new bool[rules.Count]);
        for (int component = 0; component < chain.Components.Count; component++)
        {
            int[] members = [.. chain.Components[component]];
            bool isOutdated = members.Any(rule =>
                rules.SharesOf(rule).ToArray().Any(share => IsOutdated(rule, share))
                    || chain.Steps.Columns(rule).ToArray().Any(next => found[next]));
            Array.ForEach(members, rule => found[rule] = isOutdated);
        }
        return found;
    }
}
