namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>
/// Evaluates the policy of a <see cref="SubMdp"/> in <see cref="WideFloat"/>s, by eliminating one node at a time. Nothing is ever
/// subtracted (Grassmann, Taksar and Heyman, 1985), so the values keep nearly all their bits however rarely a loop is left. The
/// node with the fewest pairs of neighbours goes first (Markowitz, 1957), which keeps the chain sparse.
/// </summary>
internal sealed class WideChain
{
    /// <summary>What an entry takes besides its mantissa, and what working one out adds to the <see cref="WorkClock"/>.</summary>
    private const long BytesPerEntry = 120, WorkPerEntry = 400;

    private readonly SubMdp problem;
    private readonly Budget budget;
    private readonly int bits;
    private readonly Row[] rows;

    private WideChain(SubMdp problem, int bits, Budget budget)
    {
        (this.problem, this.bits, this.budget) = (problem, bits, budget);
        rows = [.. Enumerable.Range(0, problem.NodeCount).Select(_ => new Row())];
        for (int node = 0; node < rows.Length; node++)
        {
            int pick = problem.Picks[node];
            if (pick == SubMdp.GiveUp)
            {
                GiveUp(node);
                continue;
            }
            (rows[node].Reward, rows[node].Exit) = (Wide(problem.Options[pick].Fixed), Wide(problem.Options[pick].Exit));
            var targets = problem.Steps.Columns(pick);
            for (int i = 0; i < targets.Length; i++)
                AddStep(node, targets[i], Wide(problem.Steps.Weights(pick)[i]));
        }
    }

    /// <summary>Each node's value. Where the policy loops for ever, one node of the loop is changed to give up.</summary>
    public static WideFloat[] Evaluate(SubMdp problem, int bits)
    {
        var part = new Budget(problem.Space.Budget, CancellationToken.None);
        try
        {
            return new WideChain(problem, bits, part).Solve();
        }
        finally
        {
            part.Release(part.ChargedBytes);
            problem.Space.Budget.Work.Add(part.Work.Now);
        }
    }

    private WideFloat[] Solve()
    {
        var queue = new PriorityQueue<int, long>(rows.Select((row, node) => (node, row.Pairs)));
        var eliminated = new Stack<int>();
        while (queue.TryDequeue(out int node, out long pairs))
        {
            if (rows[node].Pairs > pairs)
            {
                queue.Enqueue(node, rows[node].Pairs);
                continue;
            }
            Eliminate(node);
            eliminated.Push(node);
        }
        var values = new WideFloat[rows.Length];
        foreach (int node in eliminated)
        {
            budget.Check();
            values[node] = rows[node].Steps.Aggregate(rows[node].Reward, (sum, step) => sum + (step.Value * values[step.Key]));
        }
        return values;
    }

    /// <summary>Scales a node's row to add up to 1, and splices it into the rows that step there.</summary>
    private void Eliminate(int node)
    {
        var row = rows[node];
        if (row.Exit.IsZero && row.Steps.Count == 0)
            GiveUp(node);
        var scale = Wide(1) / row.Steps.Values.Aggregate(row.Exit, (sum, weight) => sum + weight);
        (row.Reward, row.Exit) = (row.Reward * scale, row.Exit * scale);
        foreach (int target in row.Steps.Keys)
        {
            row.Steps[target] *= scale;
            rows[target].Sources.Remove(node);
        }
        foreach (int source in row.Sources)
        {
            budget.Check();
            rows[source].Steps.Remove(node, out var share);
            rows[source].Reward += share * row.Reward;
            rows[source].Exit += share * row.Exit;
            foreach (var (target, weight) in row.Steps)
                AddStep(source, target, share * weight);
        }
    }

    /// <summary>A step from a node to itself is left out. Scaling the row accounts for it.</summary>
    private void AddStep(int source, int target, WideFloat weight)
    {
        if (source == target)
            return;
        budget.Work.Add(WorkPerEntry);
        if (rows[target].Sources.Add(source))
            budget.Charge(BytesPerEntry + (bits / 8));
        rows[source].Steps[target] = rows[source].Steps.GetValueOrDefault(target) + weight;
    }

    private void GiveUp(int node) =>
        (problem.Picks[node], rows[node].Reward, rows[node].Exit) = (SubMdp.GiveUp, Wide(problem.Penalty), Wide(1));

    private WideFloat Wide(double value) => WideFloat.Of(value, bits);

    private sealed class Row
    {
        public Dictionary<int, WideFloat> Steps { get; } = [];

        public HashSet<int> Sources { get; } = [];

        public WideFloat Reward { get; set; }

        public WideFloat Exit { get; set; }

        public long Pairs => (long)Steps.Count * Sources.Count;
    }
}
