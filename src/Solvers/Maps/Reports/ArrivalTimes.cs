using System.Globalization;

namespace CoGNeRe.Solvers.Maps.Reports;

/// <summary>
/// The distribution of a mission's time given that it succeeds. The times of the runs that come to each rule are passed on along
/// the chain, from the start towards the goal, and merged on the way by a <see cref="TimeHistogram"/>.
/// </summary>
internal sealed class ArrivalTimes
{
    /// <summary>
    /// Clusters that hold less than this share of the successful runs are dropped. The 99th percentile does not see them.
    /// </summary>
    private const double Negligible = 1e-9;

    /// <summary>After this many passes round a loop, the runs that are still in it are given its mean time to the goal.</summary>
    private const int MostPasses = 2000;

    private readonly RuleChain rules;
    private readonly TimeHistogram histogram, arrived;
    private readonly List<TimeCluster>?[] waiting;
    private readonly Stack<List<TimeCluster>> spare = [];
    private readonly double floor;

    private ArrivalTimes(RuleChain rules, Prospect whole)
    {
        (this.rules, floor) = (rules, Negligible * whole.GoalProbability);
        (histogram, arrived, waiting) = (new(whole.MeanSeconds), new(whole.MeanSeconds), new List<TimeCluster>?[rules.Count]);
    }

    /// <summary>Null if the goal is never reached from the rule.</summary>
    public static Arrival? From(RuleChain rules, int start) => rules.ProspectOf(start) switch
    {
        { GoalProbability: 0 } or { MeanSeconds: not < double.MaxValue } => null,
        { MeanSeconds: 0 } => new(0, 0, 0, 0),
        var whole => Of(whole.MeanSeconds, new ArrivalTimes(rules, whole).Spread(start)),
    };

    public static Arrival Of(double meanSeconds, List<TimeCluster> times) =>
        new(meanSeconds, QuantileOf(times, 0.5), QuantileOf(times, 0.9), QuantileOf(times, 0.99));

    private static double QuantileOf(List<TimeCluster> times, double share) =>
        double.Parse(
            TimeHistogram.Quantile(times, share).ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private List<TimeCluster> Spread(int start)
    {
        var components = rules.Chain.Components;
        waiting[start] = [new(1, 0, 0)];
        for (int component = components.ComponentOf(start); component >= 0; component--)
        {
            for (int pass = 0, moved = 1; moved > 0; pass++)
            {
                moved = 0;
                foreach (int rule in components[component])
                    moved += TryPassOn(rule, isLast: pass == MostPasses) ? 1 : 0;
            }
        }
        var times = new List<TimeCluster>();
        arrived.MoveTo(times, 0);
        return times;
    }

    private bool TryPassOn(int rule, bool isLast)
    {
        if (waiting[rule] is not { } clusters)
            return false;
        waiting[rule] = null;
        var prospect = rules.ProspectOf(rule);
        double least = floor / prospect.GoalProbability;
        Merge(clusters, least);
        if (isLast)
            clusters.ForEach(cluster => arrived.Add(cluster.After(prospect.MeanSeconds, prospect.GoalProbability)));
        foreach (var (decision, share) in isLast || clusters.Count == 0 ? [] : rules.SharesOf(rule))
        {
            if (decision.IsChoice)
                Take(decision.Choice, share, clusters, least);
        }
        clusters.Clear();
        spare.Push(clusters);
        return true;
    }

    private void Take(ChoiceId choice, double share, List<TimeCluster> clusters, double least)
    {
        var (space, seconds) = (rules.Space, rules.Space.Cost(choice));
        double stays = share == 1 ? 1 - space.LeaveProbability(choice) : 0;
        // The retries are a geometric series, and each pass doubles the number of its terms: (1 + r)(1 + r²)(1 + r⁴)…
        for (var (chance, delay) = (stays, seconds); chance > Negligible && double.IsFinite(delay * delay);
            (chance, delay) = (chance * chance, 2 * delay))
        {
            for (int i = clusters.Count - 1; i >= 0; i--)
                histogram.Add(clusters[i].After(delay, chance));
            Merge(clusters, least * (1 - stays));
        }
        foreach (var (target, probability) in space.Outcomes(choice))
        {
            int next = rules.RuleOf(target);
            bool goesOn = next != RuleChain.NoRule && rules.ProspectOf(next).GoalProbability > 0
                && (share < 1 || target != space.Source(choice));
            if (!goesOn && !space.IsGoal(target))
                continue;
            var into = goesOn ? waiting[next] ??= spare.TryPop(out var list) ? list : [] : null;
            foreach (var cluster in clusters)
            {
                if (into is null)
                    arrived.Add(cluster.After(seconds, share * probability));
                else
                    into.Add(cluster.After(seconds, share * probability));
            }
        }
    }

    private void Merge(List<TimeCluster> clusters, double least)
    {
        foreach (var cluster in clusters)
            histogram.Add(cluster);
        histogram.MoveTo(clusters, least);
    }
}
