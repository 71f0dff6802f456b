using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>
/// Policy iteration on a <see cref="SubMdp"/>, in doubles. It nearly always finds the optimal policy, but that it has stopped
/// proves nothing. Only <see cref="Certify"/> does.
/// </summary>
internal sealed class PolicyIteration(SubMdp problem)
{
    /// <summary>It stops after this many rounds in a row without a visible gain, or with a loss this often in all.</summary>
    private const int Patience = 3;

    /// <summary>
    /// Ends a run that rounding sends in circles. Real ones take tens of rounds, or hundreds on long corridors.
    /// </summary>
    private const int MostRounds = 10_000;

    /// <summary>Up to this size, a round for each node costs too little to be worth leaping over.</summary>
    private const int SmallProblem = 256;

    /// <summary>A leap costs an evaluation, so it tries at least this many nodes.</summary>
    private const int ShortestLeap = 16;

    /// <summary>A value that rises by this share has not done so by rounding.</summary>
    private const double LeastLoss = 1e-8;

    /// <summary>The most sweeps between two evaluations. This many cost about as much as one evaluation.</summary>
    private const int MostSweeps = 24;

    /// <summary>What building the chain adds to the <see cref="WorkClock"/>.</summary>
    private const long WorkPerChain = 200, WorkPerNode = 150, WorkPerStep = 10;

    private readonly Budget budget = problem.Space.Budget;
    private readonly AbsorbingChain chain = new(problem.Space.Budget);
    private readonly ReducedCosts reducedCosts = new(problem);
    private double[] previous = [];
    private bool isCorrected;

    /// <summary>The picks before the last leap or the last fine switches.</summary>
    private int[] earlierPicks = [];

    /// <summary>Starts from the present picks, which may loop for ever, and ends with a policy and its values.</summary>
    /// <param name="onRound">Called whenever the picks have improved.</param>
    public void Improve(Action? onRound = null)
    {
        budget.Grow(ref previous, problem.NodeCount);
        budget.Grow(ref earlierPicks, problem.NodeCount);
        Array.Fill(previous, double.PositiveInfinity, 0, problem.NodeCount);
        int reach = problem.NodeCount, giveUps = 0, idleRounds = 0, losses = 0;
        bool wasFine = false;
        for (int round = 0; ; round++)
        {
            EvaluateSoundly(undoesTraps: wasFine);
            var (gained, lost) = CompareWithPrevious();
            (idleRounds, losses) = (gained || lost ? 0 : idleRounds + 1, losses + (lost ? 1 : 0));
            if (idleRounds >= Patience || losses > Patience || round >= MostRounds)
            {
                isCorrected = reducedCosts.TryCorrect(chain);
                return;
            }
            problem.Values.CopyTo(previous);
            int giveUpsBefore = giveUps;
            giveUps = problem.Picks.Count(SubMdp.GiveUp);
            bool leaps = giveUps > 0 && giveUps < giveUpsBefore && problem.NodeCount > SmallProblem;
            if (leaps)
                reach = TryLeap(reach) ? (int)Math.Min(4L * reach, problem.NodeCount) : Math.Max(ShortestLeap, reach / 4);
            wasFine = !problem.SweepWhileRepicking(MostSweeps) && !leaps;
            if (wasFine)
            {
                problem.Picks.CopyTo(earlierPicks);
                if (!(isCorrected = reducedCosts.TryCorrect(chain)) || !reducedCosts.TrySwitch())
                    return;
            }
            onRound?.Invoke();
        }
    }

    /// <summary>After <see cref="Improve"/>: writes a proved lower bound for each node, at worst 0.</summary>
    public void Certify(Span<double> bounds)
    {
        double kept = isCorrected ? 1 - reducedCosts.ShareToTakeOff() : 0;
        for (int node = 0; node < bounds.Length; node++)
            bounds[node] = kept > 0 ? Math.Max(0, (kept * reducedCosts.CorrectedValue(node)) - Tolerances.Negligible) : 0;
    }

    /// <summary>
    /// Lets up to <paramref name="reach"/> of the nodes that give up go onward instead, all at once, and keeps those that gain
    /// by it. Along a random walk, single switches would take a round for every few nodes. Returns whether most of them gained.
    /// </summary>
    private bool TryLeap(int reach)
    {
        var picks = problem.Picks;
        picks.CopyTo(earlierPicks);
        int tried = 0, kept = 0;
        for (int node = 0; node < picks.Length && tried < reach; node++)
        {
            if (picks[node] == SubMdp.GiveUp && (picks[node] = problem.Onward(node)) != SubMdp.GiveUp)
                tried++;
        }
        Evaluate();
        // Following in each node the better of two policies is at least as good as either.
        for (int node = 0; node < picks.Length; node++)
        {
            if (chain.IsTrapped(node) || !(problem.Values[node] < previous[node] * (1 - Tolerances.BackupRounding)))
                (picks[node], problem.Values[node]) = (earlierPicks[node], previous[node]);
            kept += picks[node] == earlierPicks[node] ? 0 : 1;
        }
        return 2 * kept > tried;
    }

    /// <summary>Evaluates the policy, and changes it until it neither loops for ever nor is worse than giving up.</summary>
    private void EvaluateSoundly(bool undoesTraps)
    {
        Evaluate();
        while (undoesTraps && TryUndoTraps())
            Evaluate();
        while (TryGiveUpWhereBetter())
            Evaluate();
    }

    /// <summary>True gains never close a loop for good, so fine switches that did were made on rounding errors.</summary>
    private bool TryUndoTraps()
    {
        bool undone = false;
        for (int node = 0; node < problem.NodeCount; node++)
        {
            if (chain.IsTrapped(node) && problem.Picks[node] != earlierPicks[node])
                (problem.Picks[node], undone) = (earlierPicks[node], true);
        }
        return undone;
    }

    private bool TryGiveUpWhereBetter()
    {
        bool changed = false;
        for (int node = 0; node < problem.NodeCount; node++)
        {
            if (chain.IsTrapped(node) || !(problem.Values[node] <= problem.Penalty * (1 + Tolerances.BackupRounding)))
                (problem.Picks[node], changed) = (SubMdp.GiveUp, true);
        }
        return changed;
    }

    private void Evaluate()
    {
        budget.Check();
        budget.Work.Add(WorkPerChain + (WorkPerNode * problem.NodeCount) + (WorkPerStep * problem.Steps.EntryCount));
        var values = problem.Values;
        var picks = problem.Picks;
        chain.Clear();
        for (int node = 0; node < picks.Length; node++)
        {
            int pick = picks[node];
            if (pick != SubMdp.GiveUp)
            {
                var targets = problem.Steps.Columns(pick);
                for (int i = 0; i < targets.Length; i++)
                    chain.AddStep(targets[i], problem.Steps.Weights(pick)[i]);
            }
            chain.EndNode(pick == SubMdp.GiveUp ? 1 : problem.Options[pick].Exit);
            values[node] = pick == SubMdp.GiveUp ? problem.Penalty : problem.Options[pick].Fixed;
        }
        chain.Decompose();
        chain.Values(values, problem.Penalty);
    }

    /// <summary>
    /// Whether some value has fallen since the last round, and whether one has risen, as after breaking a trap.
    /// </summary>
    private (bool Gained, bool Lost) CompareWithPrevious()
    {
        var (gained, lost) = (false, false);
        for (int node = 0; node < problem.NodeCount; node++)
        {
            gained |= problem.Values[node] < previous[node] * (1 - Tolerances.ValueTie);
            lost |= problem.Values[node] > previous[node] * (1 + LeastLoss);
        }
        return (gained, lost);
    }
}
