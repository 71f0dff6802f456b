using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Solvers.Algorithms.ColumnGeneration;
using CoGNeRe.Solvers.Heuristics.Maps;
using CoGNeRe.Solvers.Maps.Navigation;

namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>
/// The default algorithm for a mission with a battery that <see cref="BatteryHeuristic"/> can solve outright. With retries, a
/// policy has a rule for every level at every node of its route, which makes column generation's master large for no gain. So the
/// policy is read straight off the heuristic's tables, and column generation takes over only if that leaves a gap.
/// </summary>
internal sealed class BatterySolver : ISolver
{
    /// <summary>
    /// Below the first, column generation is as quick. Above the second, it has better policies to show meanwhile.
    /// </summary>
    private const long LeastWork = 1_000_000, MostWork = 10_000_000_000;

    /// <summary>
    /// The navigator's rules take this share of what the tables will, so that a robot has a policy while it waits.
    /// </summary>
    private const int RulesShare = 50;

    public static bool Serves(PlanningRequest request) =>
        request.Problem is MapProblem { Mission: { Battery: not null, Places.HasRetries: true } mission }
        && new Ranking(request).Constraints is null
        && BatteryHeuristic.BuildWork(mission, tracksPassages: true) is > LeastWork and <= MostWork;

    public void Solve(SolveContext context)
    {
        var space = (MapSpace)context.Space;
        var (navigator, writer) = (new Navigator(space.Mission, context.Request, context.Budget), new RuleWriter(space));
        writer.WriteLine(navigator.DecideQuickly, isHopeful: true);
        if (context.Incumbent.Offer(writer.Rules).GoalProbability > 0)
        {
            writer.WriteLines(navigator, BatteryHeuristic.BuildWork(space.Mission, tracksPassages: true)!.Value / RulesShare);
            context.Incumbent.Offer(writer.Rules);
            new ExactProof(context, space.Mission, (costs, budget) => new TableSearch(space, costs, budget))
                .Advance(long.MaxValue);
        }
        if (!context.Incumbent.IsSettled)
            new RecombinedSolver().Solve(context);
    }

    private sealed class TableSearch(MapSpace space, CostModel costs, Budget budget) : IExactSearch
    {
        /// <summary>
        /// A state is left open if a penalty there would add less than this share to the mission's cost. Thousands of them then
        /// stay far inside the gap for <c>optimal</c>. They are nine tenths of the states: those that take dozens of retries to
        /// reach.
        /// </summary>
        private const double NegligibleCost = 1e-12;

        /// <summary>A policy of up to this many rules has one for every case, however unlikely.</summary>
        private const int AlwaysClosedRules = 3000, MostPassesPerRule = 1000;

        private BatteryHeuristic Values => field ??= new(space, costs, tracksPassages: true, budget);

        public double? TrySolve(long work) => ValueOf(space.Initial);

        /// <summary>
        /// Passes probability on from the start, and gives a rule to each state that gets enough of it to matter.
        /// </summary>
        public PolicyTable Policy(SolveContext context)
        {
            var (policy, queue, rules) = (new PolicyTable(space), new Queue<StateId>([space.Initial]), 0);
            double least = NegligibleCost * Math.Max(1, context.Incumbent.Figures?.McmpCost ?? 0) / costs.Penalty;
            (double Flow, bool IsQueued)[] waiting = [];
            budget.Grow(ref waiting, space.StateCount);
            waiting[space.Initial].Flow = 1;
            for (long step = 0; queue.TryDequeue(out var state); budget.CheckEvery(step++))
            {
                var (flow, isNew) = (waiting[state].Flow, policy[state] == Decision.Undefined);
                waiting[state].IsQueued = false;
                // In a loop that is never left the flow would never fall, so old rules pass it on only for so long.
                if (isNew ? flow < least && rules > AlwaysClosedRules : flow < least || step > MostPassesPerRule * (long)rules)
                    continue;
                var decision = isNew ? policy[state] = BestAt(state) : policy[state];
                (waiting[state].Flow, rules) = (0, rules + (isNew ? 1 : 0));
                budget.Grow(ref waiting, space.StateCount);
                foreach (var (target, probability) in decision.IsChoice ? space.Outcomes(decision.Choice) : [])
                {
                    if (target == state || space.IsGoal(target))
                        continue;
                    if (!waiting[target].IsQueued)
                        queue.Enqueue(target);
                    waiting[target] =
                        (waiting[target].Flow + (flow * probability / space.LeaveProbability(decision.Choice)), true);
                }
            }
            return policy;
        }

        private Decision BestAt(StateId state)
        {
            var (best, decision) = (costs.Penalty * (1 - Tolerances.FinalBound), Decision.GiveUp);
            foreach (var choice in space.Choices(state))
            {
                if (ValueOf(choice) is var value && value < best)
                    (best, decision) = (value, choice);
            }
            return decision;
        }

        private double ValueOf(StateId state) => space.IsGoal(state) ? 0 : Math.Min(costs.Penalty, Values.Of(state));

        private double ValueOf(ChoiceId choice)
        {
            double value = costs.Of(space, choice);
            foreach (var (target, probability) in space.Outcomes(choice))
                value += probability * ValueOf(target);
            return value;
        }
    }
}
