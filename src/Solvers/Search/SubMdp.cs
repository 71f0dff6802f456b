using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Solvers.Search;

/// <summary>What a <see cref="SubMdp"/> takes from the whole one.</summary>
internal interface IBoundary
{
    CostModel Costs { get; }

    bool Includes(ChoiceId choice);

    /// <summary>What it costs to end up in a state outside.</summary>
    double ValueOf(StateId state);
}

/// <summary>
/// A set of states cut out of a space, in flat arrays, with fixed values for all that lies outside, and a policy on it.
/// States become nodes and their choices options, with retries folded in, so that no option leads to its own node.
/// </summary>
/// <remarks>
/// Values start at the penalty, with the policy that gives up everywhere, and only fall. A pick changes only on a
/// strict gain, and so the policy never circles for ever, even where a free loop ties with progress.
/// </remarks>
internal sealed class SubMdp(StateSpace space)
{
    /// <summary>The pick of a node that gives up.</summary>
    public const int GiveUp = -1;

    /// <summary>A sweep takes a smaller relative gain than this for rounding.</summary>
    public const double LeastGain = 1e-13;

    private readonly StateIndex states = new(space);
    private int[] optionStarts = new int[1];
    private Option[] options = [];
    private double[] values = [];
    private int[] picks = [];

    public double Penalty { get; private set; }

    public int NodeCount => states.Count;

    /// <summary>Per option, its steps to other nodes.</summary>
    public SparseRows Steps { get; } = new(space.Budget);

    public ReadOnlySpan<Option> Options => options.AsSpan(0, Steps.RowCount);

    /// <summary>Per node, an upper bound on the cost of following <see cref="Picks"/>.</summary>
    public Span<double> Values => values.AsSpan(0, NodeCount);

    /// <summary>Per node, an option or <see cref="GiveUp"/>.</summary>
    public Span<int> Picks => picks.AsSpan(0, NodeCount);

    public StateId StateOf(int node) => states[node];

    public Range OptionsOf(int node) => optionStarts[node]..optionStarts[node + 1];

    public Decision DecisionOf(int node) => picks[node] == GiveUp ? Decision.GiveUp : options[picks[node]].Choice;

    /// <summary>Sweeps run in the order of <paramref name="members"/>, so those nearest the goal should come first.</summary>
    public void Load(ReadOnlySpan<StateId> members, IBoundary boundary)
    {
        states.Reset(members);
        Penalty = boundary.Costs.Penalty;
        space.Budget.Grow(ref optionStarts, NodeCount + 1L);
        space.Budget.Grow(ref values, NodeCount);
        space.Budget.Grow(ref picks, NodeCount);
        Steps.Clear();
        for (int node = 0; node < NodeCount; node++)
        {
            foreach (var choice in space.Choices(states[node]))
            {
                if (boundary.Includes(choice))
                    AddOption(choice, boundary);
            }
            optionStarts[node + 1] = Steps.RowCount;
        }
        Values.Fill(Penalty);
        Picks.Fill(GiveUp);
    }

    /// <summary>
    /// Picks what <paramref name="policy"/> does, where that is an option. The values no longer fit until they are worked out.
    /// </summary>
    public void Adopt(PolicyTable policy)
    {
        for (int node = 0; node < NodeCount; node++)
        {
            for (int option = optionStarts[node]; option < optionStarts[node + 1]; option++)
            {
                if (policy[states[node]] == options[option].Choice)
                    picks[node] = option;
            }
        }
    }

    /// <summary>
    /// Of a node's options that may lead to an earlier node or out, the one whose outcomes come earliest on average. Risking the
    /// penalty counts as coming last. <see cref="GiveUp"/> if there is none.
    /// </summary>
    public int Onward(int node)
    {
        var (best, least) = (GiveUp, double.PositiveInfinity);
        for (int option = optionStarts[node]; option < optionStarts[node + 1]; option++)
        {
            var (_, cost, fixedCost, exit) = options[option];
            double place = (fixedCost - cost) / Penalty * NodeCount;
            bool advances = fixedCost < exit * Penalty;
            var targets = Steps.Columns(option);
            for (int i = 0; i < targets.Length; i++)
                (place, advances) = (place + (Steps.Weights(option)[i] * targets[i]), advances || targets[i] < node);
            if (advances && place < least)
                (best, least) = (option, place);
        }
        return best;
    }

    /// <summary>One Gauss-Seidel sweep. Returns the largest fall of a value, and how many picks changed.</summary>
    public (double Fall, int Repicked) Sweep(bool backwards = false)
    {
        var (fall, repicked) = (0.0, 0);
        var current = Values;
        for (int i = 0; i < current.Length; i++)
        {
            space.Budget.CheckEvery(i);
            int node = backwards ? current.Length - 1 - i : i, pick = picks[node];
            double best = pick == GiveUp ? Penalty : Math.Min(current[node], options[pick].Fixed + Steps.Dot(pick, current));
            for (int option = optionStarts[node], end = optionStarts[node + 1], kept = pick; option < end; option++)
            {
                double value = option == kept ? best : options[option].Fixed + Steps.Dot(option, current);
                if (value < best * (1 - LeastGain))
                    (best, picks[node]) = (value, option);
            }
            repicked += picks[node] == pick ? 0 : 1;
            fall = Math.Max(fall, current[node] - best);
            current[node] = best;
        }
        return (fall, repicked);
    }

    private void AddOption(ChoiceId choice, IBoundary boundary)
    {
        space.Budget.CheckEvery(Steps.RowCount);
        double leave = space.LeaveProbability(choice), cost = boundary.Costs.Of(space, choice) / leave, exit = 0, beyond = 0;
        if (cost >= Penalty)
            return;
        foreach (var (target, probability) in space.Outcomes(choice))
        {
            if (target == space.Source(choice))
                continue;
            if (states.TryFind(target, out int node))
            {
                Steps.Add(node, probability / leave);
                continue;
            }
            exit += probability / leave;
            beyond += probability / leave * (space.IsGoal(target) ? 0 : boundary.ValueOf(target));
        }
        space.Budget.Grow(ref options, Steps.RowCount + 1L);
        options[Steps.RowCount] = new(choice, cost, cost + beyond, exit);
        Steps.EndRow();
    }

    /// <param name="Choice">The choice that the option repeats until the state changes.</param>
    /// <param name="Cost">The expected cost of that.</param>
    /// <param name="Fixed">That cost, plus the expected value of the outcomes outside.</param>
    /// <param name="Exit">The chance of an outcome outside.</param>
    internal readonly record struct Option(ChoiceId Choice, double Cost, double Fixed, double Exit);
}
