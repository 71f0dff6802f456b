using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Navigation;

namespace CoGNeRe.Solvers.Maps.Reports;

/// <summary>
/// Adds the time of arrival to a mission's snapshots, and simulated figures where its rules leave cases open. Both are worked out
/// only for a policy that is reported, and the incumbent reports one at a time.
/// </summary>
internal sealed class MissionReporter(PlanningRequest request, Mission mission) : IPolicyReporter
{
    /// <summary>
    /// A simulation takes one part in this many of the solver's work since the last one, within the limits below.
    /// </summary>
    private const int SolverShare = 4;

    /// <summary>The first snapshot has a robot waiting for it, and the last one is made after the time limit.</summary>
    private const long LeastWork = 1_000_000, MostWork = 200_000_000;

    private long workAtLastSimulation;

    /// <summary>
    /// The navigator that drives simulated runs. Its work is bounded by count, since it may run after the time limit.
    /// </summary>
    public Navigator Navigator
    {
        private get => field ??= new(mission, request, Budget.Unlimited);
        init;
    }

    /// <summary>Runs that took the navigator's careful answers throughout, and the table whose rules are such answers.</summary>
    public Tuple<PolicyTable, Simulation>? CarefulRuns { get; set; }

    public static MissionReporter? For(PlanningRequest request) =>
        request.Problem is MapProblem problem ? new(request, problem.Mission) : null;

    public Func<Snapshot, Snapshot> Describe(PolicyTable policy, PolicyEvaluator evaluator, PolicyFigures figures)
    {
        if (mission.IsGoal(mission.Start))
            return snapshot => snapshot with { Arrival = new(0, 0, 0, 0) };
        var (rules, clock) = (RuleChain.Of(policy, evaluator), policy.Space.Budget.Work);
        int start = rules.RuleOf(policy.Space.Initial);
        var exact = new Lazy<Arrival?>(() => start == RuleChain.NoRule ? null : ArrivalTimes.From(rules, start));
        if (figures.ReplanProbability == 0)
            return snapshot => snapshot with { Arrival = exact.Value };
        bool isNearlyClosed = !Simulation.IsNeededForTimes(new(figures.GoalProbability, figures.ReplanProbability, 0, 0));
        (Simulation? quick, long quickWork) = (null, 0);
        double penalty = request.Objective == Objective.FinitePenalty ? request.Options.DeadEndPenalty : 0;
        return snapshot =>
        {
            var careful = CarefulRuns is var (table, runs) && table == policy ? runs : null;
            long work = isNearlyClosed
                ? LeastWork
                : Math.Clamp((clock.Now - workAtLastSimulation) / SolverShare, LeastWork, MostWork);
            if (careful is null && work >= 2 * quickWork)
            {
                (quick, quickWork, workAtLastSimulation) =
                    (Simulation.Run(Navigator, rules, mission.Start, request.Options.Seed, work), work, clock.Now);
            }
            var simulation = careful ?? quick!;
            return snapshot with
            {
                Arrival = isNearlyClosed ? exact.Value : simulation.Arrival,
                Simulated = simulation.Figures(penalty, looksAhead: careful is not null),
            };
        };
    }
}
