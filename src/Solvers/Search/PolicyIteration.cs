using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Takes a <see cref="SubMdp"/> to its optimum, where no option has a negative reduced cost under the policy's own
/// values. A small Bellman residual is no proof of that: in a loop that is left once in 1e10 rounds, a gain that counts
/// shows as 1e-16 of the value per round. So each value is kept as a double plus a correction, and reduced costs are
/// formed from differences between values, where they keep their digits.
/// </summary>
internal sealed class PolicyIteration(SubMdp problem, Budget budget)
{
    private const int MostRounds = 10_000;

    /// <summary>Up to this size, a chain of switches that each gain next to nothing is followed through every node.</summary>
    private const int SmallProblem = 256;

    private const int ShortestLeap = 16;

    /// <summary>A value that rises by this share has not done so by rounding.</summary>
    private const double LeastSetback = 1e-8;

    /// <summary>Sweeps between two evaluations go on, up to this many, for as long as they change picks.</summary>
    private const int MostSweeps = 24;

    private readonly AbsorbingChain chain = new(budget);
    private double[] corrections = [];
    private double[] previous = [];
    private long ownEffort;

    /// <summary>The picks before the last leap or the last fine switches.</summary>
    private int[] earlierPicks = [];

    /// <summary>Roughly how many nanoseconds have gone into it.</summary>
    public long Effort => ownEffort + chain.Effort;

    /// <summary>Starts from the present picks, which may be improper. False means that rounding kept it from settling.</summary>
    /// <param name="onRound">Called whenever the picks have improved.</param>
    public bool TrySolve(Action? onRound = null)
    {
        budget.Grow(ref corrections, problem.NodeCount);
        budget.Grow(ref previous, problem.NodeCount);
        budget.Grow(ref earlierPicks, problem.NodeCount);
        int patience = problem.NodeCount <= SmallProblem ? problem.NodeCount + 2 : 3;
        Array.Fill(previous, double.PositiveInfinity, 0, problem.NodeCount);
        int reach = problem.NodeCount, giveUps = 0;
        bool wasFine = false;
        for (int round = 0, idleRounds = 0; round < MostRounds; round++)
        {
            Evaluate();
            while (wasFine && TryUndoTraps())
                Evaluate();
            if (!IsSound())
                continue;
            idleRounds = HasMoved() ? 0 : idleRounds + 1;
            if (idleRounds >= patience)
                return true;
            problem.Values.CopyTo(previous);
            int giveUpsBefore = giveUps;
            giveUps = problem.Picks.Count(SubMdp.GiveUp);
            bool leaps = giveUps > 0 && giveUps < giveUpsBefore && problem.NodeCount > SmallProblem;
            if (leaps)
                reach = TryLeap(reach) ? (int)Math.Min(4L * reach, problem.NodeCount) : Math.Max(ShortestLeap, reach / 4);
            wasFine = !TrySweep() && !leaps;
            if (wasFine && !ImproveFinely())
                return true;
            onRound?.Invoke();
        }
        return false;
    }

    /// <summary>Returns whether sweeps change any pick.</summary>
    private bool TrySweep()
    {
        int sweeps = 0;
        while (sweeps < MostSweeps && problem.Sweep(backwards: sweeps % 3 == 1).Repicked > 0)
            sweeps++;
        ownEffort += 3L * sweeps * (problem.Steps.EntryCount + problem.Steps.RowCount);
        return sweeps > 0;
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
            if (chain.IsTrapped(node) || !(problem.Values[node] < previous[node] * (1 - SubMdp.LeastGain)))
                (picks[node], problem.Values[node]) = (earlierPicks[node], previous[node]);
            kept += picks[node] == earlierPicks[node] ? 0 : 1;
        }
        return 2 * kept > tried;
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

    /// <summary>Where the evaluated policy is worse than giving up, it is changed to do so and the result is false.</summary>
    private bool IsSound()
    {
        bool isSound = true;
        for (int node = 0; node < problem.NodeCount; node++)
        {
            if (chain.IsTrapped(node) || !(problem.Values[node] <= problem.Penalty * (1 + SubMdp.LeastGain)))
                (problem.Picks[node], isSound) = (SubMdp.GiveUp, false);
        }
        return isSound;
    }

    private void Evaluate()
    {
        budget.Check();
        ownEffort += 200 + (150L * problem.NodeCount) + (10L * problem.Steps.EntryCount);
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
    /// Whether the policy is better anywhere than the one of the round before, or has been set back by a trap. Ending on a
    /// setback would leave values that are too high.
    /// </summary>
    private bool HasMoved()
    {
        for (int node = 0; node < problem.NodeCount; node++)
        {
            double value = problem.Values[node];
            if (value < previous[node] * (1 - (10 * SubMdp.LeastGain)) || value > previous[node] * (1 + LeastSetback))
                return true;
        }
        return false;
    }

    /// <summary>Makes the switches whose gain is too small for a sweep to see.</summary>
    private bool ImproveFinely()
    {
        var picks = problem.Picks;
        picks.CopyTo(earlierPicks);
        var correction = corrections.AsSpan(0, picks.Length);
        for (int node = 0; node < picks.Length; node++)
            correction[node] = picks[node] == SubMdp.GiveUp ? 0 : ReducedCost(node, picks[node], out _);
        chain.Values(correction, 0);
        bool improved = false;
        for (int node = 0; node < picks.Length; node++)
        {
            budget.CheckEvery(node);
            var range = problem.OptionsOf(node);
            for (int option = range.Start.Value; option < range.End.Value; option++)
            {
                if (option == picks[node])
                    continue;
                double fine = problem.Steps.Dot(option, correction) - correction[node];
                double reduced = ReducedCost(node, option, out double scale) + fine;
                if (reduced < -((SubMdp.LeastGain * scale) + (1e-26 * problem.Values[node])))
                {
                    (picks[node], improved) = (option, true);
                    correction[node] += reduced;
                }
            }
        }
        return improved;
    }

    /// <summary>The reduced cost of an option, and the size of the terms whose rounding errors it carries.</summary>
    private double ReducedCost(int node, int option, out double scale)
    {
        var values = problem.Values;
        var (_, _, fixedCost, exit) = problem.Options[option];
        var targets = problem.Steps.Columns(option);
        var weights = problem.Steps.Weights(option);
        double reduced = fixedCost - (exit * values[node]);
        scale = fixedCost + (exit * values[node]);
        for (int i = 0; i < targets.Length; i++)
        {
            double term = weights[i] * (values[targets[i]] - values[node]);
            reduced += term;
            scale += Math.Abs(term);
        }
        return reduced;
    }
}
