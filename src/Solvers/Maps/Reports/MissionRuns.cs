using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Navigation;

namespace CoGNeRe.Solvers.Maps.Reports;

/// <summary>One simulated mission. A move's chance of stranding the robot is not drawn, but taken off the run's weight.</summary>
/// <param name="Success">The weight with which it reaches a goal.</param>
/// <param name="Seconds">Its time, if it does.</param>
/// <param name="Departure">The weight with which it leaves the rules, or 0 if it never does.</param>
/// <param name="CostBeyond">The weighted cost of its actions from then on.</param>
internal readonly record struct MissionRun(double Success, double Seconds, double Departure, double CostBeyond);

/// <summary>One action of a simulated mission, with the state in which it is taken. The last has none.</summary>
internal sealed record RunStep(MapState State, string? Action, double Seconds);

/// <summary>Simulates seeded missions that follow some rules, and a navigator where those end.</summary>
/// <param name="navigator">The navigator, whose clock counts the work.</param>
/// <param name="rules">The rules, or null for none.</param>
/// <param name="looksAhead">Whether to ask for the navigator's careful answers.</param>
/// <param name="seed">Runs with the same seed and number meet the same weather.</param>
internal sealed class MissionRuns(Navigator navigator, RuleChain? rules, bool looksAhead, long seed)
{
    /// <summary>A run that takes this many actions goes round in circles, and counts as a dead end.</summary>
    private const int MostSteps = 200_000;
    private const int WorkPerStep = 150;

    private readonly Mission mission = navigator.Mission;

    /// <summary>The steps of one run, for showing it.</summary>
    public static List<RunStep> Sample(PlanningRequest request, Policy policy, int seed, Budget budget)
    {
        var (problem, steps) = ((MapProblem)request.Problem, new List<RunStep>());
        var runs = new MissionRuns(new(problem.Mission, request, budget), RuleChain.Of(problem, policy, budget), false, seed);
        runs.Run(problem.Mission.Start, 0, steps);
        return steps;
    }

    /// <param name="at">Where the run starts.</param>
    /// <param name="number">Which run of the sequence it is.</param>
    /// <param name="steps">If given, receives the steps, and the robot's stranding is then drawn too.</param>
    public MissionRun Run(Situation at, int number, List<RunStep>? steps = null)
    {
        var weather = Weather.Numbered(seed, number);
        var random = new Random((int)weather.Seed);
        var (run, weight) = (default(MissionRun), 1.0);
        for (int count = 0; count < MostSteps && !mission.IsGoal(at) && !at.IsStranded && weight > 0; count++)
        {
            navigator.Budget.Work.Add(WorkPerStep);
            int rule = rules?.Find(at) ?? RuleChain.NoRule;
            if (rule == RuleChain.NoRule && run.Departure == 0)
                run = run with { Departure = weight };
            var action = rule != RuleChain.NoRule ? rules!.ActionOf(rules.Draw(rule, random))
                : (looksAhead ? navigator.Decide(at) : navigator.DecideQuickly(at)) ?? default;
            if (action.Kind == ActionKind.GiveUp)
                break;
            var (next, seconds, failure) = Take(action, at, weather, random);
            steps?.Add(new(mission.Describe(at), mission.NameOf(action), seconds));
            run = run with
            {
                Seconds = run.Seconds + seconds,
                CostBeyond = run.CostBeyond
                + (run.Departure > 0 ? weight * seconds : 0)
            };
            (at, weight) = steps is null
                ? (next, weight * (1 - failure))
                : (random.NextDouble() < failure ? next with { Place = -1 } : next, 1);
        }
        steps?.Add(new(mission.Describe(at), null, 0));
        return run with { Success = mission.IsGoal(at) ? weight : 0 };
    }

    /// <summary>
    /// What follows an action if it does not strand the robot, what it takes, and the chance that it does strand it.
    /// </summary>
    private (Situation Next, double Seconds, double Failure) Take(
        MapAction action, in Situation at, Weather weather, Random random)
    {
        if (action.Kind != ActionKind.Move)
        {
            bool findsOpen = action.Kind != ActionKind.Check || weather.Opens(action.Subject, mission.Passages[action.Subject]);
            return (mission.After(action, at, findsOpen), mission.SecondsOf(action, at), 0);
        }
        int index = mission.Places.ArcTo(at.Place, action.Subject);
        ref readonly var arc = ref mission.Places[index];
        bool arrives = arc.Retry == 0 || random.NextDouble() * (arc.Arrival + arc.Retry) < arc.Arrival;
        return (mission.After(index, at, arrives), arc.Seconds, arc.Failure);
    }
}
