using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>
/// The best bound that some cost partitions of pattern databases give. Each pattern is looked up once, and its row holds its
/// value in every partition that has it. If at least a share r of all runs fail, and any that succeeds costs at least c, then the
/// expected cost is at least r × penalty + (1 − r) × c.
/// </summary>
internal sealed class PdbHeuristic : IHeuristic
{
    private readonly PpddlSpace space;
    private readonly double penalty;

    /// <summary>A heuristic to take the maximum with, such as a test for the dead ends that no pattern shows.</summary>
    private readonly IHeuristic? partner;
    private readonly Table[] tables;
    private readonly Measure[] measures;
    private readonly double[] totals;
    private readonly ulong[] key;
    private readonly long lookUpWork;

    public PdbHeuristic(
        PpddlSpace space, double penalty, IReadOnlyList<SaturatedCostPartitioning> partitions, IHeuristic? partner)
    {
        (this.space, this.penalty, this.partner) = (space, penalty, partner);
        measures = [.. partitions.Select(partition => partition.Measure)];
        totals = new double[partitions.Count];
        key = new ulong[space.HeuristicTask.Task.Words];
        var uses =
            partitions.SelectMany((partition, index) => partition.Parts.Select(part => (part.Abstraction, part.Values, index)));
        tables = [.. uses.GroupBy(use => use.Abstraction, use => (use.index, use.Values))
            .Select(use => Tabulate(use.Key, [.. use], space.Budget))];
        lookUpWork = 60 + tables.Sum(table => 25 + (4L * key.Length) + (3 * table.Partitions.Length));
    }

    public long WorkPerCall => lookUpWork + (partner?.WorkPerCall ?? 0);

    public double Of(StateId state)
    {
        if (space.IsGoal(state))
            return 0;
        double value = space.IsMergedDeadEnd(state) ? double.PositiveInfinity : Of(space.Witness(state));
        return partner is null || value >= penalty ? value : Math.Max(value, partner.Of(state));
    }

    /// <summary>The bound for a full state. It is 0 for one that cannot be reached, of which the patterns know nothing.</summary>
    public double Of(ReadOnlySpan<ulong> state)
    {
        Array.Clear(totals);
        foreach (var (mask, states, partitions, values) in tables)
        {
            Bits.And(key, state, mask);
            int row = states.Find(key);
            if (row < 0)
                return 0;
            for (int i = 0; i < partitions.Length; i++)
            {
                int partition = partitions[i];
                totals[partition] =
                    SaturatedCostPartitioning.Combine(
                        measures[partition], totals[partition], values[(row * partitions.Length) + i]);
            }
        }
        return Bound(measures, totals, penalty);
    }

    /// <summary>The bound that some partitions give together, from each one's measure and its total in a state.</summary>
    public static double Bound(ReadOnlySpan<Measure> measures, ReadOnlySpan<double> totals, double penalty)
    {
        Span<double> best = [0, 0, 0];
        for (int partition = 0; partition < totals.Length; partition++)
            best[(int)measures[partition]] = Math.Max(best[(int)measures[partition]], totals[partition]);
        var (cost, plan, risk) = (best[(int)Measure.Cost], best[(int)Measure.Plan], best[(int)Measure.Risk]);
        return double.IsPositiveInfinity(plan) ? plan : Math.Max(cost, (risk * penalty) + ((1 - risk) * Math.Min(plan, penalty)));
    }

    private Table Tabulate(Abstraction abstraction, (int Partition, double[] Values)[] uses, Budget budget)
    {
        var (mask, states) = abstraction.Index(key.Length, budget);
        double[] values = budget.Allocate<double>((long)abstraction.StateCount * uses.Length);
        for (int state = 0; state < abstraction.StateCount; state++)
        {
            for (int i = 0; i < uses.Length; i++)
                values[(state * uses.Length) + i] = uses[i].Values[state];
        }
        return new(mask, states, [.. uses.Select(use => use.Partition)], values);
    }

    private sealed record Table(ulong[] Mask, StateRegistry States, int[] Partitions, double[] Values);
}
