using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>
/// Policy iteration in numbers of hundreds of bits, for a <see cref="SubMdp"/> in which gains too small for a double add up to
/// something that counts. It is about a hundred times slower than <see cref="PolicyIteration"/>, and rarely needed.
/// </summary>
internal sealed class WidePolicyIteration
{
    /// <summary>An evaluation rounds away at most this many of the last bits. A gain within them is not taken.</summary>
    private const int NoiseBits = 24;

    /// <summary>
    /// Making up to 2^20 neighbours that differ only by noise equal moves each value by at most this many bits.
    /// </summary>
    private const int TieBits = NoiseBits + 20;

    /// <summary>
    /// Against terms of this many bits, such a move is 2^-48: the kind of error that <see cref="ReducedCosts"/> allows.
    /// </summary>
    private const int ClearBits = TieBits + 48;

    private readonly SubMdp problem;
    private readonly int bits;
    private readonly Budget budget;

    /// <summary>For each node, the options that may lead there.</summary>
    private readonly Lists arrivals;
    private readonly int[] owners;
    private WideFloat[] values = [];

    public WidePolicyIteration(SubMdp problem, int bits)
    {
        (this.problem, this.bits, budget) = (problem, bits, problem.Space.Budget);
        arrivals = new Lists([.. problem.Steps.Starts], [.. problem.Steps.AllColumns]).Invert(problem.NodeCount, budget);
        owners = budget.Allocate<int>(problem.Options.Length);
        for (int node = 0; node < problem.NodeCount; node++)
        {
            foreach (int option in problem.OptionsOf(node))
                owners[option] = node;
        }
    }

    /// <summary>
    /// Improves the problem's picks and values. Returns whether they are proved optimal, which fails only where a gain may be too
    /// small even for this many bits.
    /// </summary>
    public bool TrySolve()
    {
        do
        {
            values = WideChain.Evaluate(problem, bits);
        }
        while (TryImprove());
        for (int node = 0; node < values.Length; node++)
            problem.Values[node] = values[node].ToDouble();
        return Enumerable.Range(0, owners.Length).All(IsDecided);
    }

    /// <summary>
    /// Backs up every node, and again where a successor has gained, so that one round carries a gain all the way.
    /// </summary>
    private bool TryImprove()
    {
        const int MostBackups = 3;
        var queue = new Queue<int>(Enumerable.Range(0, values.Length));
        bool[] isQueued = [.. values.Select(_ => true)];
        int[] backups = new int[values.Length];
        bool switched = false;
        while (queue.TryDequeue(out int node))
        {
            budget.Check();
            isQueued[node] = false;
            int pick = problem.Picks[node];
            if (!TryLower(node))
                continue;
            switched |= pick != problem.Picks[node];
            backups[node]++;
            foreach (int option in arrivals[node])
            {
                if (!isQueued[owners[option]] && backups[owners[option]] < MostBackups)
                {
                    isQueued[owners[option]] = true;
                    queue.Enqueue(owners[option]);
                }
            }
        }
        return switched;
    }

    private bool TryLower(int node)
    {
        bool lowered = Take(SubMdp.GiveUp, Wide(problem.Penalty));
        foreach (int option in problem.OptionsOf(node))
            lowered |= Take(option, ValueOf(option));
        return lowered;

        bool Take(int pick, WideFloat value)
        {
            if (!(value + LastBits(node, NoiseBits) < values[node]))
                return false;
            (problem.Picks[node], values[node]) = (pick, value);
            return true;
        }
    }

    /// <summary>
    /// Whether an option cannot improve on the values, once neighbours that differ only by noise are made equal. It is then
    /// clearly worse, or its reduced cost is exactly 0, or that is 0 but for a negligible share of its terms.
    /// </summary>
    private bool IsDecided(int option)
    {
        budget.Check();
        int node = owners[option];
        if (ValueOf(option) > values[node] + LastBits(node, TieBits))
            return true;
        var terms = Wide(problem.Options[option].Fixed) + (Wide(problem.Options[option].Exit) * values[node]);
        bool isFlat = terms.IsZero;
        var targets = problem.Steps.Columns(option);
        for (int i = 0; i < targets.Length; i++)
        {
            var difference = WideFloat.Distance(values[targets[i]], values[node]);
            isFlat &= !(difference > LastBits(node, NoiseBits));
            terms += Wide(problem.Steps.Weights(option)[i]) * difference;
        }
        return isFlat || terms > LastBits(node, ClearBits);
    }

    /// <summary>
    /// The probabilities are doubles, whose sum is not exactly 1, so they are scaled as in <see cref="WideChain"/>.
    /// </summary>
    private WideFloat ValueOf(int option)
    {
        var (total, mass) = (Wide(problem.Options[option].Fixed), Wide(problem.Options[option].Exit));
        var targets = problem.Steps.Columns(option);
        for (int i = 0; i < targets.Length; i++)
        {
            var weight = Wide(problem.Steps.Weights(option)[i]);
            (total, mass) = (total + (weight * values[targets[i]]), mass + weight);
        }
        return total / mass;
    }

    /// <summary>What this many of the last bits of a node's value are worth.</summary>
    private WideFloat LastBits(int node, int count) => values[node].Scaled(count - bits);

    private WideFloat Wide(double value) => WideFloat.Of(value, bits);
}
