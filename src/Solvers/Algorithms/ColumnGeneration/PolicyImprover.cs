using CoGNeRe.Solvers.Scheduling;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// Improves the policy long before a proof is in reach: it completes the policy, and prices shortcuts. No one setting of
/// <see cref="ShortcutSearch"/> suits all problems, so it is restarted from random states of the policy with random settings.
/// The random numbers have a fixed seed.
/// </summary>
internal sealed class PolicyImprover(PolicyBuilder builder, LowerBound values)
{
    /// <summary>
    /// Pricing gets this many times the work of the last master before the next, which keeps the master near a tenth.
    /// </summary>
    private const int BatchFactor = 8;

    /// <summary>Even a tiny master is followed by an evaluation and a snapshot, so a batch has at least this much work.</summary>
    private const long LeastBatch = 3_000_000;

    /// <summary>The shortest search makes about this many expansions, which is enough for a shortcut of a few steps.</summary>
    private const int ShortestSearch = 50;

    /// <summary>
    /// The ranges of the random settings, from A* to nearly greedy, and from any gain to most of the possible one.
    /// </summary>
    private const double MostGreed = 10, MostAmbition = 0.7;

    /// <summary>Completion's share of a batch stays between these, so that neither kind of pricing starves.</summary>
    private const double LeastCompletion = 0.1, MostCompletion = 1.5;

    private readonly ShortcutSearch search = new(values, builder.Completion.Search, builder.Master);
    private readonly WorkClock clock = values.Space.Budget.Work;
    private readonly RestartSchedule restarts = new();
    private readonly Random random = new(0);

    /// <summary>Completion gets work in proportion to how much of the gap the undecided states make up.</summary>
    private double CompletionShare => builder.Figures is { } figures && search.RegretOf(values.Space.Initial) is > 0 and var gap
        ? Math.Clamp(2 * figures.ReplanProbability * values.Costs.Penalty / gap, LeastCompletion, MostCompletion)
        : MostCompletion;

    /// <summary>Does nothing but improve the policy, on a second core, with its own plans, master and heuristics.</summary>
    public static void RunAlone(SolveContext context, CostModel costs)
    {
        var completion = new PolicyCompletion(context);
        var heuristics = new HeuristicSchedule(context.Space, costs);
        var values = new LowerBound(context.Space, costs, heuristics);
        using var builder = new PolicyBuilder(context, completion, costs);
        var improver = new PolicyImprover(builder, values);
        if (!completion.TryStart(long.MaxValue))
            return;
        while (SecondCore.MayGoOn(context.Options) && improver.TryAdvance(RoundSchedule.FirstRound))
        {
            // Heuristics only steer here, so they get half of what the bound would give them.
            if (heuristics.TryAdvance(context.Budget.Work.Now / 2))
                values.ReevaluateHeuristic();
        }
    }

    /// <summary>Goes on for about this much work. False means that there is nothing left to try.</summary>
    public bool TryAdvance(long work)
    {
        for (var allowance = clock.Allow(work); !allowance.IsSpent;)
        {
            if (!builder.Completion.Routes[values.Space.Initial].IsChoice)
                return false;
            long before = clock.Now, batch = Math.Max(LeastBatch, BatchFactor * builder.Master.LastWork);
            if (!builder.IsClosed && (builder.Figures is null || !builder.Ablation.HasFlag(Ablation.Completion)))
                builder.Extend(null, (long)(CompletionShare * batch));
            if (!builder.Ablation.HasFlag(Ablation.Shortcuts))
                PriceShortcuts(batch);
            if (clock.Now == before)
                return false;
        }
        return true;
    }

    /// <summary>Starts each search at a state drawn by how much could be saved there.</summary>
    private void PriceShortcuts(long batch)
    {
        var states = builder.Envelope;
        double[] cumulative = new double[states.Count];
        double total = 0;
        for (int i = 0; i < states.Count; i++)
            cumulative[i] = total += Math.Min(1, states[i].Visits) * search.RegretOf(states[i].State);
        bool foundAny = false;
        for (var allowance = clock.Allow(batch); total > 0 && !allowance.IsSpent;)
        {
            int drawn = Array.BinarySearch(cumulative, random.NextDouble() * total);
            var (start, visits) = states[Math.Min(drawn < 0 ? ~drawn : drawn, states.Count - 1)];
            bool useGuide = restarts.Variant == 1;
            long length = ShortestSearch * WorkPerStep(useGuide) * restarts.Multiple;
            double greed = Math.Pow(MostGreed, random.NextDouble()), ambition = MostAmbition * random.NextDouble();
            var attempt = clock.Allow(length);
            bool found = search.TryFind(start, useGuide, greed, ambition, length);
            if (found)
            {
                if (!foundAny)
                    builder.Begin();
                foundAny = true;
                builder.AddPlan(search.Plan, Math.Min(1, visits), Math.Max(batch, 4 * length));
            }
            restarts.Record(attempt, found);
        }
        if (foundAny)
            builder.Solve();
    }

    /// <summary>What expanding a state and asking the heuristics about its successors takes on average.</summary>
    private long WorkPerStep(bool useGuide) => values.Space.WorkPerExpansion + (values.HeuristicWork / values.Space.ExpandedCount)
        + (useGuide ? builder.Completion.Search.Guide.WorkPerCall : 0);
}
