using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Navigation;

namespace CoGNeRe.Solvers.Maps.Reports;

/// <summary>
/// Estimates from simulated runs. What the rules lead to is known exactly, so the runs only estimate what happens beyond them: an
/// estimate is the exact figure plus the chance of leaving the rules times the mean over the runs that did.
/// </summary>
/// <param name="runs">The runs.</param>
/// <param name="exact">What the rules alone lead to.</param>
/// <param name="hasSureWay">Whether some way to the goal is open in every weather.</param>
internal sealed class Simulation(IReadOnlyList<MissionRun> runs, Prospect exact, bool hasSureWay)
{
    /// <summary>
    /// Rules that leave less than this share of their successes open decide the time of arrival well within its 2%.
    /// </summary>
    public const double NegligibleOpenShare = 1e-6;

    /// <summary>The fewest runs that give an interval of any use, and the most, which give one of ±0.02 at worst.</summary>
    private const int LeastRuns = 4, MostRuns = 2500;

    /// <summary>
    /// If none of n runs fails, the chance of failing is below this over n, with 95% confidence: the rule of three.
    /// </summary>
    private const double UnseenRuns = 3;

    private readonly List<MissionRun> beyond = [.. runs.Where(run => run.Departure > 0)];

    /// <summary>The prospect of a situation that has no rule.</summary>
    public static Prospect NoRules => new(0, 1, 0, 0);

    public double GoalProbability => Math.Min(1, exact.GoalProbability + Beyond(run => run.Success).Mean);

    /// <summary>Null if no run succeeded.</summary>
    public Arrival? Arrival
    {
        get
        {
            List<TimeCluster> times =
                [.. runs.Where(run => run.Success > 0).Select(run => new TimeCluster(run.Success, run.Seconds, 0))];
            double mean = times.Sum(time => time.Probability * time.Seconds) / times.Sum(time => time.Probability);
            return times.Count == 0 ? null : ArrivalTimes.Of(mean, times) with { Simulated = true };
        }
    }

    public static bool IsNeededForTimes(Prospect exact) => exact.OpenProbability > NegligibleOpenShare * exact.GoalProbability;

    /// <summary>
    /// Follows some rules from a situation, and the navigator's quick answers beyond them, for about so much work.
    /// </summary>
    public static Simulation Run(Navigator navigator, RuleChain rules, in Situation from, long seed, long work)
    {
        var (simulator, runs) = (new MissionRuns(navigator, rules, looksAhead: false, seed), new List<MissionRun>());
        var clock = navigator.Budget.Work;
        for (long until = clock.Now + work; runs.Count < LeastRuns || (runs.Count < MostRuns && clock.Now < until);)
            runs.Add(simulator.Run(from, runs.Count));
        var exact = rules.Find(from) is not RuleChain.NoRule and var rule ? rules.ProspectOf(rule) : NoRules;
        return new(runs, exact, navigator.HasSureWay(from));
    }

    /// <param name="deadEndPenalty">What a run that fails adds to the cost.</param>
    /// <param name="looksAhead">Whether the runs took the navigator's careful answers.</param>
    public SimulatedFigures Figures(double deadEndPenalty, bool looksAhead)
    {
        var (success, cost) =
            (Beyond(run => run.Success), Beyond(run => run.CostBeyond + (deadEndPenalty * (run.Departure - run.Success))));
        double open = exact.OpenProbability, unseen = open * (hasSureWay ? 0 : Math.Min(1, UnseenRuns / beyond.Count));
        double exactCost = exact.Cost + (deadEndPenalty * Math.Max(0, 1 - exact.GoalProbability - open));
        // With too few runs beyond the rules, all that is known is that they cost no more than a failure after the longest run.
        double unknownCost = open * (deadEndPenalty + runs.Max(run => run.Seconds));
        return new(
            runs.Count, GoalProbability, Math.Min(open, Math.Max(success.Error ?? open, unseen)), exactCost + cost.Mean,
            Math.Max(cost.Error ?? unknownCost, deadEndPenalty * unseen), looksAhead);
    }

    /// <summary>
    /// The 97.5th percentile of Student's t, by the first terms of its series, which are within 2% from 3 degrees on.
    /// </summary>
    private static double StudentsT(int degrees) => degrees switch
    {
        1 => 12.71,
        2 => 4.30,
        _ => 1.96 + (2.37 / degrees) + (2.82 / degrees / degrees) + (2.56 / degrees / degrees / degrees),
    };

    /// <summary>
    /// What a weighted figure adds beyond the rules, by the ratio estimator. It has no error with fewer than two runs.
    /// </summary>
    private (double Mean, double? Error) Beyond(Func<MissionRun, double> figure)
    {
        int count = beyond.Count;
        double weight = beyond.Sum(run => run.Departure), ratio = count == 0 ? 0 : beyond.Sum(figure) / weight;
        double squares = beyond.Sum(run => Math.Pow(figure(run) - (ratio * run.Departure), 2));
        double? error = count < 2 ? null : StudentsT(count - 1) * Math.Sqrt(squares * count / (count - 1)) / weight;
        return (exact.OpenProbability * ratio, exact.OpenProbability * error);
    }
}
