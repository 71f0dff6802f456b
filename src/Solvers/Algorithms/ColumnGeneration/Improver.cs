using System.Numerics;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// Improves the policy long before a proof is in reach: first it closes it, and then it prices shortcuts. No one setting
/// of that search suits all problems, so it is restarted from random states of the policy, with random greed, for lengths
/// that follow Luby's sequence. The random numbers have a fixed seed.
/// </summary>
internal sealed class Improver(PolicyBuilder builder, LowerBound values)
{
    /// <summary>
    /// The master is solved after pricing has cost this many times its last solve, and at least <see cref="LeastBatch"/>.
    /// </summary>
    private const int BatchFactor = 8;
    private const long LeastBatch = 3_000_000;

    /// <summary>The shortest search makes about this many expansions.</summary>
    private const int ShortestSearch = 50;

    /// <summary>Greed is drawn from 1 up to this on a log scale, and ambition evenly from 0 up to its limit.</summary>
    private const double MostGreed = 10, MostAmbition = 0.7;

    private readonly ShortcutSearch search = new(values, builder.PolicyCompletion.Search, builder.Master);
    private readonly Random random = new(0);
    private readonly uint[] attempts = new uint[2];
    private readonly long[] efforts = new long[2];

    public long Effort => builder.Effort + search.Effort;

    /// <summary>Closing gets effort in proportion to how much of the gap the open states make up.</summary>
    private double ClosingShare => builder.Figures is { } figures && search.RegretOf(values.Space.Initial) is > 0 and var gap
        ? Math.Clamp(2 * figures.ReplanProbability * values.Costs.Penalty / gap, 0.1, 1.5)
        : 1.5;

    public void Advance(long allowance)
    {
        for (long until = Effort + allowance; Effort < until && builder.PolicyCompletion.Routes[values.Space.Initial].IsChoice;)
        {
            long before = Effort, batch = Math.Max(LeastBatch, BatchFactor * builder.Master.LastEffort);
            if (!builder.IsClosed)
                builder.Extend(null, (long)(ClosingShare * batch));
            PriceShortcuts(batch);
            if (Effort == before)
                return;
        }
    }

    /// <summary>1, 1, 2, 1, 1, 2, 4, 1, … for attempts from 1.</summary>
    private static long Luby(uint attempt)
    {
        while (!BitOperations.IsPow2(attempt + 1))
            attempt -= (1u << BitOperations.Log2(attempt)) - 1;
        return (attempt + 1) / 2;
    }

    private void PriceShortcuts(long allowance)
    {
        var states = builder.Envelope;
        double[] cumulative = new double[states.Count];
        double total = 0;
        for (int i = 0; i < states.Count; i++)
            cumulative[i] = total += Math.Min(1, states[i].Visits) * search.RegretOf(states[i].State);
        bool found = false;
        for (long until = Effort + allowance; total > 0 && Effort < until;)
        {
            int drawn = Array.BinarySearch(cumulative, random.NextDouble() * total);
            var (start, visits) = states[Math.Min(drawn < 0 ? ~drawn : drawn, states.Count - 1)];
            // The two measures of distance get equal effort.
            bool useGuide = efforts[1] <= efforts[0];
            int kind = useGuide ? 1 : 0;
            long step = ((values.Space.Effort + values.EstimateEffort) / values.Space.ExpandedCount)
                + (useGuide ? builder.PolicyCompletion.Search.Guide.WorkPerCall : 0);
            long length = ShortestSearch * step * Luby(attempts[kind] + 1), before = Effort;
            double greed = Math.Pow(MostGreed, random.NextDouble()), ambition = MostAmbition * random.NextDouble();
            if (search.TryFind(start, useGuide, greed, ambition, length))
            {
                if (!found)
                    builder.Begin();
                found = true;
                builder.AddPlan(search.Plan, Math.Min(1, visits), Math.Max(allowance, 4 * length));
            }
            // A quick success does not use up the turn of a long search.
            attempts[kind] += 2 * (Effort - before) >= length || search.Plan.IsEmpty ? 1u : 0;
            efforts[kind] += Effort - before;
        }
        if (found)
            builder.Solve();
    }
}
