using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Algorithms.ColumnGeneration;
using CoGNeRe.Solvers.Heuristics.Catalog;
using CoGNeRe.Solvers.Maps.Navigation;
using CoGNeRe.Solvers.Maps.Reports;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>
/// The default algorithm for a mission with more passages than heuristics can solve outright. General search would fill its rules
/// with whatever covers the most cases, such as a long way round every door, although the robot can always ask what to do. So
/// here the rules are a <see cref="Navigator"/>'s decisions in the likeliest cases, until a <see cref="PassageSearch"/> gives a
/// policy for all. Rounds of doubling length share the work between the rules, the proofs and simulation.
/// </summary>
internal sealed class ManyPassagesSolver : ISolver
{
    private const long FirstRoundWork = 10_000_000, LongestRoundWork = 1_000_000_000;

    /// <summary>The rules and the simulation each get one part in this many of what a proof gets.</summary>
    private const int ProofShare = 3;

    /// <summary>
    /// Careful runs replace quick ones from this many, where their error is about what the quick ones are off by.
    /// </summary>
    private const int LeastCarefulRuns = 200, MostCarefulRuns = 2500;

    public void Solve(SolveContext context)
    {
        var space = (MapSpace)context.Space;
        var navigator = new Navigator(space.Mission, context.Request, context.Budget);
        var first = new RuleWriter(space);
        first.WriteLine(navigator.DecideQuickly, isHopeful: true);
        if (context.Incumbent.Offer(first.Rules).GoalProbability == 0 && first.Rules[space.Initial] is not { IsChoice: true }
            && context.OfferFirstPlan() is null)
        {
            return;
        }
        context.Stats.CountPlans();
        BoundRoughly(context);
        Improve(context, navigator);
        if (space.Mission.Battery is not null)
            new RecombinedSolver().Solve(context);
        else if (context.Incumbent.Verdict is null)
            context.Incumbent.Warn("No proof was found within the memory limit, and the policy has as many rules as it may.");
    }

    private static void Improve(SolveContext context, Navigator navigator)
    {
        var (mission, writer) = (navigator.Mission, new RuleWriter((MapSpace)context.Space));
        var reporter = navigator.LooksAhead ? context.Incumbent.Reporters.OfType<MissionReporter>().FirstOrDefault() : null;
        var (simulator, runs) =
            (new MissionRuns(navigator, null, looksAhead: true, context.Options.Seed), new List<MissionRun>());
        var proofs = mission.Battery is null ? new ProofSchedule(context, mission) : null;
        for (long work = FirstRoundWork; !context.Incumbent.IsSettled; work = Math.Min(2 * work, LongestRoundWork))
        {
            bool simulates = reporter is not null && runs.Count < MostCarefulRuns;
            if (writer.IsFinished && !simulates && proofs is not { IsOver: false })
                return;
            if (writer.WriteLines(navigator, work / ProofShare) is > 0 and var lines)
            {
                context.Stats.CountPlans(lines);
                context.Incumbent.Offer(writer.Rules);
            }
            context.Stats.CountIteration();
            // The simulated figures of an unchanged policy get more runs as the work grows.
            if (work < LongestRoundWork && !context.Incumbent.IsClosed)
                context.Incumbent.ReportAgain();
            proofs?.Advance(work);
            if (!simulates || context.Incumbent.IsSettled || work < LongestRoundWork)
                continue;
            for (var allowance = context.Budget.Work.Allow(work / ProofShare);
                !allowance.IsSpent && runs.Count < MostCarefulRuns;)
            {
                runs.Add(simulator.Run(mission.Start, runs.Count));
            }
            if (runs.Count >= LeastCarefulRuns)
            {
                reporter!.CarefulRuns =
                    new(writer.Rules, new([.. runs], Simulation.NoRules, navigator.HasSureWay(mission.Start)));
                context.Incumbent.ReportAgain();
            }
        }
    }

    /// <summary>The bounds that the cheapest heuristic gives.</summary>
    private static void BoundRoughly(SolveContext context)
    {
        var (space, costs) =
            (context.Space, context.Request.Objective == Objective.FinitePenalty ? context.Costs() : CostModel.Risk);
        double bound = Math.Min(costs.Penalty, HeuristicCatalog.Admissible(space, costs).First().Build().Of(space.Initial));
        if (costs == CostModel.Risk)
            context.Incumbent.LowerProbabilityBound(1 - (bound * (1 - Tolerances.ValueTie)));
        else
            context.Incumbent.RaiseCostBound(bound * (1 - Tolerances.ValueTie));
    }

    /// <summary>Runs the search that forgets nothing beside those with ever wider windows.</summary>
    private sealed class ProofSchedule(SolveContext context, Mission mission)
    {
        private readonly ExactProof whole = ProofWith(
            context, mission,
            context.Options.MergeStates && UselessPassages.Suits(mission) ? new UselessPassages(mission) : null);

        /// <summary>A robot with stops to serve may well go back, so then nothing is forgotten.</summary>
        private PassageWindow? window = context.Options.MergeStates && mission.Start.Done == mission.AllStops
            ? new PassageWindow(mission.Places, mission.Goals, mission.Start.Known).WithWidth(1)
            : null;

        private ExactProof? forgetful;

        public bool IsOver => whole.IsOver && window is null;

        public void Advance(long work)
        {
            for (var allowance = context.Budget.Work.Allow(ShareOfWindow(work));
                window is not null && !allowance.IsSpent && !context.Incumbent.IsSettled;)
            {
                (forgetful ??= ProofWith(context, mission, window)).Advance(allowance.Left);
                if (!forgetful.IsOver)
                    break;
                var wider = window.WithWidth(window.Width + 2);
                (window, forgetful) = (wider.IsNarrow && !forgetful.HasFailed ? wider : null, null);
            }
            if (!context.Incumbent.IsSettled)
                whole.Advance(work);
        }

        /// <summary>
        /// Each narrower window that failed is a sign that the robot does go back, so wider ones get ever less.
        /// </summary>
        private long ShareOfWindow(long work) => whole.IsOver ? work : work >> ((window?.Width ?? 0) / 2);

        private static ExactProof ProofWith(SolveContext context, Mission mission, PassageMerging? merging) =>
            new(context, mission, (costs, budget) => new PassageSearch(mission, costs, merging, budget));
    }
}
