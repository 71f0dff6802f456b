using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// Exact values on a map whose passages hold no surprise. Trying a move until it arrives or strands the robot is worth
/// <c>Base + Keep·V(to)</c>, which below the penalty is never less than <c>V(to)</c>. So Dijkstra's algorithm, run
/// backwards, settles every node in one pass in spite of retries and failures.
/// </summary>
internal sealed class RouteSearch
{
    private const int PopsPerBudgetCheck = 1024;

    private readonly Budget budget;
    private readonly int[] firstArrival;
    private readonly Arrival[] arrivals;
    private readonly PriorityQueue<int, double> queue = new();

    public RouteSearch(MapProblem problem, CostModel costs, Budget budget)
    {
        (Problem, Costs, this.budget) = (problem, costs, budget);
        var moves = problem.Moves;
        firstArrival = budget.Allocate<int>(problem.NodeCount + 1);
        for (int index = 0; index < moves.Count; index++)
            firstArrival[moves[index].To] += IsOfUse(moves[index]) ? 1 : 0;
        for (int node = 1; node <= problem.NodeCount; node++)
            firstArrival[node] += firstArrival[node - 1];
        arrivals = budget.Allocate<Arrival>(firstArrival[^1]);
        for (int index = 0; index < moves.Count; index++)
        {
            ref readonly var move = ref moves[index];
            if (!IsOfUse(move))
                continue;
            double leaves = move.Arrival + move.Failure;
            double attempt = costs.Of(move.Seconds, moves.UseOf(index)) + (move.Failure * costs.Penalty);
            arrivals[--firstArrival[move.To]] = new(attempt / leaves, move.Arrival / leaves, move.Passages, move.From, index);
            IsSafe &= move.Failure == 0;
        }

        bool IsOfUse(in Move move) => move.Arrival > 0 && !problem.IsGoal(move.From);
    }

    public MapProblem Problem { get; }

    public CostModel Costs { get; }

    /// <summary>Whether no move can strand the robot, so that values along a route simply add up.</summary>
    public bool IsSafe { get; } = true;

    public ReadOnlySpan<Arrival> Into(int node) => arrivals.AsSpan(firstArrival[node]..firstArrival[node + 1]);

    /// <summary>The value of making a move, given the finite value of its target.</summary>
    public double Before(in Arrival arrival, double value) =>
        Math.Min(Costs.Penalty, Math.Max(value, arrival.Base + (arrival.Keep * value)));

    /// <summary>Each node's value, at most the penalty, or infinity where no route reaches a target.</summary>
    /// <param name="targets">Where routes end.</param>
    /// <param name="targetValue">The value of being there.</param>
    /// <param name="avoided">The passages that routes stay out of.</param>
    /// <param name="firstMoves">If given, receives the first move of the best route from each node that has one.</param>
    public double[] Values(IReadOnlyList<int> targets, double targetValue, ulong avoided, int[]? firstMoves = null)
    {
        double[] values = budget.Allocate<double>(Problem.NodeCount);
        Array.Fill(values, double.PositiveInfinity);
        queue.Clear();
        foreach (int target in targets)
            queue.Enqueue(target, values[target] = targetValue);
        for (int pops = 0; queue.TryDequeue(out int node, out double value); pops++)
        {
            if (pops % PopsPerBudgetCheck == 0)
                budget.Check();
            if (value > values[node])
                continue;
            foreach (ref readonly var arrival in Into(node))
            {
                if (values[arrival.From] <= value || (arrival.Passages & avoided) != 0)
                    continue;
                double through = Before(arrival, value);
                if (through < values[arrival.From])
                {
                    queue.Enqueue(arrival.From, values[arrival.From] = through);
                    firstMoves?[arrival.From] = arrival.Move;
                }
            }
        }
        return values;
    }

    /// <summary>A move as seen from its target, with its retries and failures folded in.</summary>
    internal readonly record struct Arrival(double Base, double Keep, ulong Passages, int From, int Move);
}
