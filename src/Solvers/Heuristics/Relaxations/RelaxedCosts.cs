using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Relaxations;

/// <summary>
/// The cost of each fact of a <see cref="Relaxation"/> from a state, by Dijkstra's algorithm generalised to operators
/// with several needs (Bonet and Geffner 2001). Their costs combine by maximum for h_max, and by sum for h_add.
/// </summary>
internal sealed class RelaxedCosts
{
    private readonly Relaxation relaxation;
    private readonly Budget budget;
    private readonly bool adds;
    private readonly int[] waiting;
    private readonly double[] factCosts;
    private readonly PriorityQueue<int, double> later = new();

    /// <summary>The facts that cost as much as the one being settled, which need no place in the heap.</summary>
    private readonly int[] now;

    /// <param name="relaxation">The relaxation.</param>
    /// <param name="adds">Whether an operator's needs cost their sum, not their maximum.</param>
    /// <param name="price">What an action pays for a fact, given the chance that one try gives it.</param>
    /// <param name="budget">The budget.</param>
    public RelaxedCosts(Relaxation relaxation, bool adds, Func<int, double, double> price, Budget budget)
    {
        (this.relaxation, this.adds, this.budget) = (relaxation, adds, budget);
        waiting = budget.Allocate<int>(relaxation.NeedCounts.Length);
        factCosts = budget.Allocate<double>(relaxation.FactCount);
        now = budget.Allocate<int>(relaxation.FactCount);
        Supporters = budget.Allocate<(int, int)>(relaxation.FactCount);
        int[] starts = relaxation.Gives.Starts;
        Prices = budget.Allocate<double>(starts[^1]);
        for (int op = 0; op < waiting.Length; op++)
        {
            for (int give = starts[op]; relaxation.Actions[op] >= 0 && give < starts[op + 1]; give++)
                Prices[give] = price(relaxation.Actions[op], relaxation.Chances[give]);
        }
    }

    /// <summary>Beside each item of <see cref="Relaxation.Gives"/>, its price.</summary>
    public double[] Prices { get; }

    /// <summary>
    /// By settled fact, the operator and the item that give it most cheaply. The operator is -1 for a fact of the state.
    /// </summary>
    public (int Operator, int Give)[] Supporters { get; }

    /// <summary>Roughly how many nanoseconds an exploration takes.</summary>
    public long WorkPerCall =>
        100 + (relaxation.Size * (adds ? 4 : 3)) + (relaxation.FactCount * 4L * int.Log2(relaxation.FactCount));

    public double CostOf(int fact) => factCosts[fact];

    /// <summary>The goal's cost, or infinity. Facts that cost more are left unsettled.</summary>
    public double Explore(ReadOnlySpan<ulong> state)
    {
        budget.Check();
        int[] waiting = this.waiting, now = this.now;
        var (consumers, goal) = (relaxation.Consumers, relaxation.Goal);
        relaxation.NeedCounts.CopyTo(waiting, 0);
        Array.Fill(factCosts, double.PositiveInfinity);
        later.Clear();
        int count = relaxation.FactsIn(state, now);
        foreach (int fact in now.AsSpan(0, count))
            (factCosts[fact], Supporters[fact]) = (0, (-1, -1));

        for (double cost = 0; ;)
        {
            int fact;
            if (count > 0)
                fact = now[--count];
            else if (!later.TryDequeue(out fact, out cost))
                return double.PositiveInfinity;
            else if (cost > factCosts[fact])
                continue;
            if (factCosts[goal] <= cost)
                return factCosts[goal];
            foreach (int op in consumers[fact])
            {
                if (--waiting[op] == 0)
                    count = Fire(op, cost, count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Fire(int op, double cost, int count)
    {
        double[] factCosts = this.factCosts;
        double needs = adds ? 0 : cost;
        if (adds)
        {
            foreach (int need in relaxation.Needs[op])
                needs += factCosts[need];

            // Sums can double along a chain of actions, and infinity would mean a dead end.
            needs = needs < double.MaxValue ? needs : double.MaxValue;
        }
        var (starts, gives) = relaxation.Gives;
        for (int give = starts[op], end = starts[op + 1]; give < end; give++)
        {
            int fact = gives[give];
            double total = needs + Prices[give];
            if (total >= factCosts[fact])
                continue;
            (factCosts[fact], Supporters[fact]) = (total, (op, give));
            if (total <= cost)
                now[count++] = fact;
            else
                later.Enqueue(fact, total);
        }
        return count;
    }
}
