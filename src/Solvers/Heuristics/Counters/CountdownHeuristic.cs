using CoGNeRe.Planning.Kinds.Ppddl.Reductions;
using CoGNeRe.Planning.Kinds.Ppddl.States;
using CoGNeRe.Solvers.Heuristics.Pdbs;
using CoGNeRe.Solvers.Heuristics.Relaxations;

namespace CoGNeRe.Solvers.Heuristics.Counters;

/// <summary>
/// What a counter adds to the pattern databases, which are built without it. A state is a dead end if even the luckiest run
/// needs more than is left. Otherwise its bound is that of the best <see cref="CountdownTable"/> so far.
/// </summary>
internal sealed class CountdownHeuristic
{
    /// <summary>Needs are sums of shares of amounts, so they must pass what is left by more than rounding.</summary>
    private const double Margin = 1e-9;

    /// <summary>A table may hold this many values, which take 8 bytes each.</summary>
    private const long MostValues = 24_000_000;

    private readonly PpddlSpace space;
    private readonly Countdown counter;
    private readonly CostModel model;

    /// <summary>By action, the amount that it takes of the counter; and by level, the most that can still be taken.</summary>
    private readonly double[] amounts, left;
    private readonly HashSet<Abstraction> tried = [];
    private PdbHeuristic? needs;
    private CountdownTable? table;

    public CountdownHeuristic(PpddlSpace space, Countdown counter, CostModel model)
    {
        (this.space, this.counter, this.model) = (space, counter, model);

        // Any amounts give a sound test. Declared costs are the right ones where the counter is a budget for them, and 1 for
        // steps.
        bool[] runsDown = [.. counter.Steps.Select((steps, action) =>
            !counter.IgnoresCounter.Contains(action) && steps.TrueForAll(step => step.To < step.From))];
        var steps = counter.Steps.SelectMany((own, action) => own.Select(step => (step.From, step.To, Action: action))).ToList();
        bool countsSteps = steps.Where(step => step.To < step.From).All(step => step.To == step.From - 1);
        amounts = [.. counter.Projection.Actions.Select((action, i) => !runsDown[i] ? 0 : countsSteps ? 1 : action.Cost)];
        left = new double[counter.LevelCount];
        foreach (var (from, to, action) in steps.OrderBy(step => step.From))
            left[from] = Math.Max(left[from], amounts[action] + left[to]);
    }

    public long WorkPerCall => 80 + (needs?.WorkPerCall ?? 0);

    /// <summary>Takes up the patterns of a round, as far as the work allows.</summary>
    public void Improve(PatternCollection patterns, IReadOnlyList<ulong[]> samples, long work)
    {
        var partitions = patterns.Partitions.Where(partition => partition.Measure != Measure.Risk || model.CostWeight == 0);
        List<SaturatedCostPartitioning> plans = [];
        foreach (var partition in partitions)
        {
            plans.Add(new(patterns.Task, new(patterns.Task), Measure.Plan, amounts, model.Penalty));
            partition.Parts.ForEach(part => plans[^1].Add(part.Abstraction));
        }
        needs = new(space, double.MaxValue, plans, partner: null);

        var largest = patterns.Abstractions
            .Where(abstraction => CountdownTable.WorkOf(abstraction, counter) <= work
                && (long)abstraction.StateCount * counter.LevelCount <= MostValues)
            .MaxBy(abstraction => abstraction.StateCount);
        if (largest is null || !tried.Add(largest))
            return;
        double[] costs = RelaxedHeuristic.LeastCosts(counter.Projection, model);
        var rival = new CountdownTable(largest, counter, costs, model.Penalty, space.Budget);
        bool isBetter = table is null || samples.Sum(state => rival.Of(state) - table.Of(state)) > 0;
        (isBetter ? table : rival)?.Discard();
        table = isBetter ? rival : table;
    }

    public double Of(ReadOnlySpan<ulong> state) =>
        counter.LevelOf(state) is >= 0 and int level && needs?.Of(state) > (left[level] * (1 + Margin)) + Margin
            ? double.PositiveInfinity
            : table?.Of(state) ?? 0;
}
