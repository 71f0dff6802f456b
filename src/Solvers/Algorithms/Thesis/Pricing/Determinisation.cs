namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>One outcome of one choice, taken as if it were certain.</summary>
/// <param name="Source">Where it starts.</param>
/// <param name="Target">Where it ends, which is never where it starts.</param>
/// <param name="Choice">The choice that it is an outcome of.</param>
/// <param name="NextInto">The next arc with the same target, or <see cref="Determinisation.None"/>.</param>
/// <param name="Probability">The outcome's chance, given that the choice leaves its state.</param>
/// <param name="Cost">The expected cost of repeating the choice until it leaves its state.</param>
internal readonly record struct Arc(
    StateId Source, StateId Target, ChoiceId Choice, int NextInto, double Probability, double Cost);

/// <summary>The arcs from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct ArcRange(int First, int End)
{
    public int Count => End - First;
}

/// <summary>
/// The all-outcomes determinisation, made on demand, with arcs behind dense integer ids. A self-loop is folded into its
/// choice, so that a success rate of 1e-10 never has to meet a flow of 1e10 in the LP.
/// </summary>
internal sealed class Determinisation(StateSpace space, CostModel costs)
{
    public const int None = -1;

    private static readonly ArcRange Unmade = new(None, None);

    private Arc[] arcs = [];
    private ArcRange[] ofState = [];
    private ArcRange[] ofChoice = [];
    private int[] firstInto = [];
    private bool? acyclic;

    private enum Visit : byte
    {
        Unseen,
        OnPath,
        Done,
    }

    public StateSpace Space => space;

    public CostModel Costs => costs;

    public int ArcCount { get; private set; }

    /// <summary>
    /// The factor on costs in an LP. HiGHS's tolerances are absolute, and rounding would exceed them above a million.
    /// </summary>
    public double LpScale => Math.Min(1, 1e6 / costs.Penalty);

    /// <summary>Whether no reachable state can be returned to. The first call may have to visit them all.</summary>
    public bool IsAcyclic => acyclic ??= !HasCycle();

    public ref readonly Arc this[int arc] => ref arcs[arc];

    public ArcRange From(StateId state) => state < ofState.Length && ofState[state] != Unmade ? ofState[state] : Make(state);

    /// <summary>The outcomes of a choice whose state has been given to <see cref="From"/>.</summary>
    public ArcRange Of(ChoiceId choice) => ofChoice[choice];

    /// <summary>The first of the arcs made so far that end in a state. <see cref="Arc.NextInto"/> leads to the others.</summary>
    public int FirstInto(StateId state) => state < firstInto.Length ? firstInto[state] : None;

    /// <summary>The arc by which a choice reaches <paramref name="target"/>.</summary>
    public int Find(ChoiceId choice, StateId target)
    {
        From(space.Source(choice));
        int arc = Of(choice).First;
        while (arcs[arc].Target != target)
            arc++;
        return arc;
    }

    private ArcRange Make(StateId state)
    {
        var choices = space.Choices(state);
        space.Budget.Grow(ref ofState, space.StateCount, Unmade);
        space.Budget.Grow(ref firstInto, space.StateCount, None);
        space.Budget.Grow(ref ofChoice, space.ChoiceCount);
        int first = ArcCount;
        foreach (var choice in choices)
        {
            var outcomes = space.Outcomes(choice);
            double leaving = space.LeaveProbability(choice);

            // Any cost above the penalty loses to giving up, so capping it keeps the optimum and spares the LP.
            double cost = Math.Min(costs.Of(space, choice) / leaving, 2 * costs.Penalty);
            space.Budget.Grow(ref arcs, (long)ArcCount + outcomes.Length);
            int firstOfChoice = ArcCount;
            foreach (var (target, probability) in outcomes)
            {
                if (target == state)
                    continue;
                arcs[ArcCount] = new(state, target, choice, firstInto[target], probability / leaving, cost);
                firstInto[target] = ArcCount++;
            }
            ofChoice[choice] = new(firstOfChoice, ArcCount);
        }
        return ofState[state] = new(first, ArcCount);
    }

    private bool HasCycle()
    {
        var visits = space.Budget.Allocate<Visit>(space.StateCount);
        var path = new Stack<(StateId State, int NextArc)>([(space.Initial, From(space.Initial).First)]);
        visits[space.Initial] = Visit.OnPath;
        while (path.TryPop(out var top))
        {
            space.Budget.Check();
            if (top.NextArc == From(top.State).End)
            {
                visits[top.State] = Visit.Done;
                continue;
            }
            path.Push((top.State, top.NextArc + 1));
            var target = arcs[top.NextArc].Target;
            space.Budget.Grow(ref visits, space.StateCount);
            if (visits[target] == Visit.OnPath)
                break;
            if (visits[target] == Visit.Unseen)
            {
                visits[target] = Visit.OnPath;
                path.Push((target, From(target).First));
            }
        }
        space.Budget.Release(visits);
        return path.Count > 0;
    }
}
