using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CoGNeRe.Planning.Model;

/// <summary>
/// The one view that every algorithm has of every kind of problem: states behind dense integer ids, with successors
/// made on demand and then kept in flat arrays. Algorithms hold their own side tables, indexed by
/// <see cref="StateId"/> or <see cref="ChoiceId"/>.
/// </summary>
/// <remarks>
/// <para>What holds for every choice: its cost and resource use are finite and not negative; its outcomes have distinct
/// targets and positive probabilities that add up to 1; and at least one of them leaves the state, since an action
/// that changes nothing is never worth taking and is left out. Goals have no choices. Giving up is no choice: it is
/// open in every state. For the chance of leaving a state use <see cref="LeaveProbability"/>: 1 minus the self-loop
/// loses most of its digits when that chance is 1e-10.</para>
/// <para>A space belongs to one thread. Only <see cref="Describe"/> and <see cref="ActionName"/> may be called from
/// others, for ids that they were handed. After a <see cref="BudgetException"/>, what was complete stays readable.</para>
/// </remarks>
internal abstract class StateSpace(Budget budget, IReadOnlyList<string> resourceNames)
{
    /// <summary>Up to this many outcomes, a scan finds a repeated target faster than the position table.</summary>
    private const int ScanLimit = 8;

    /// <summary>What an expansion adds to the <see cref="WorkClock"/>.</summary>
    private const long WorkPerState = 300, WorkPerOutcome = 120;

    private readonly int resourceCount = resourceNames.Count;
    private ChoiceRange[] ranges = [];
    private StateFlags[] flags = [];

    /// <summary>One entry more than there are choices: each one's outcomes end where the next one's begin.</summary>
    private Choice[] choices = budget.Allocate<Choice>(16);
    private Outcome[] outcomes = [];
    private double[] resourceUse = [];
    private int[] outcomePosition = [];
    private int outcomeCount;
    private long expansionWork;
    private StateId expanding;

    [Flags]
    private enum StateFlags : byte
    {
        Goal = 1,
        Expanded = 2,
    }

    public Budget Budget { get; } = budget;

    public IReadOnlyList<string> ResourceNames { get; } = resourceNames;

    public StateId Initial { get; protected set; }

    /// <summary>
    /// Whether <see cref="Initial"/> only stands for the draw of the real initial state. It then has one free choice,
    /// which every policy takes and no rule mentions.
    /// </summary>
    public bool StartsByChance { get; protected set; }

    /// <summary>Whether one state here may stand for several that differ only in what no longer matters.</summary>
    public virtual bool MergesStates => false;

    /// <summary>The states seen so far, expanded or not.</summary>
    public int StateCount { get; private set; }

    public int ExpandedCount { get; private set; }

    /// <summary>Whether all the states that can be reached are there already.</summary>
    public virtual bool IsFullyExpanded => ExpandedCount == StateCount;

    public int ChoiceCount { get; private set; }

    public int OutcomeCount => outcomeCount;

    /// <summary>What an expansion has taken on average.</summary>
    public long WorkPerExpansion => expansionWork / Math.Max(1, ExpandedCount);

    public bool IsGoal(StateId state) => (flags[state] & StateFlags.Goal) != 0;

    public bool IsExpanded(StateId state) => (flags[state] & StateFlags.Expanded) != 0;

    /// <summary>The choices in a state, made on the first call, which may add states and checks the budget.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ChoiceRange Choices(StateId state) => IsExpanded(state) ? ranges[state] : Expand(state);

    /// <summary>Whether a state has any choice. A space overrides this where it can tell for less than an expansion.</summary>
    public virtual bool HasChoices(StateId state) => Choices(state).Count > 0;

    public StateId Source(ChoiceId choice) => choices[choice].Source;

    public double Cost(ChoiceId choice) => choices[choice].Cost;

    /// <summary>The action that a choice applies, in the problem's own numbering.</summary>
    public int Action(ChoiceId choice) => choices[choice].Action;

    /// <summary>The span stays valid while further states are expanded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Outcome> Outcomes(ChoiceId choice)
    {
        int first = choices[choice].FirstOutcome;
        return new(outcomes, first, choices[choice + 1].FirstOutcome - first);
    }

    /// <summary>
    /// The chance that a choice does not leave things as they were. Dividing by it folds the retries into one step.
    /// </summary>
    public double LeaveProbability(ChoiceId choice)
    {
        double leave = 0;
        foreach (var (target, probability) in Outcomes(choice))
            leave += target == Source(choice) ? 0 : probability;
        return leave;
    }

    /// <summary>The likeliest of a choice's outcomes that leave the state.</summary>
    public Outcome LikeliestChange(ChoiceId choice)
    {
        Outcome likeliest = default;
        foreach (var outcome in Outcomes(choice))
            likeliest = outcome.Target != Source(choice) && outcome.Probability > likeliest.Probability ? outcome : likeliest;
        return likeliest;
    }

    /// <summary>The expected use of each of <see cref="ResourceNames"/>.</summary>
    public ReadOnlySpan<double> ResourceUse(ChoiceId choice) => new(resourceUse, choice * resourceCount, resourceCount);

    /// <summary>The action as users read it.</summary>
    public abstract string ActionName(int action);

    /// <summary>A name that a user typed, as <see cref="ActionName"/> would spell it.</summary>
    public virtual string RespellAction(string name) => name;

    /// <summary>The state as users read it.</summary>
    public abstract StateDescription Describe(StateId state);

    /// <summary>The state that a user's full description stands for, through any merging. It is added if it is new.</summary>
    /// <exception cref="InputException">The description names something that the problem does not have.</exception>
    public abstract StateId Find(StateDescription description);

    /// <summary>Whether the named action can be taken in a state but is no choice there, because it changes nothing.</summary>
    public abstract bool IsIdleAction(StateId state, string actionName);

    /// <summary>
    /// Reports each action of a state that is no goal, by calls of <see cref="AddOutcome"/> and then one of
    /// <see cref="EndChoice"/>.
    /// </summary>
    protected abstract void Generate(StateId state);

    /// <summary>Counts work that the numbers of states and outcomes do not show, such as that of merging.</summary>
    protected void CountExpansionWork(long work)
    {
        expansionWork += work;
        Budget.Work.AddExpansion(work);
    }

    protected StateId AddState(bool isGoal)
    {
        Budget.Grow(ref flags, StateCount + 1L);
        Budget.Grow(ref ranges, StateCount + 1L);
        flags[StateCount] = isGoal ? StateFlags.Goal : 0;
        return new(StateCount++);
    }

    /// <summary>Adds an outcome to the choice under construction. Outcomes to one state add up.</summary>
    protected void AddOutcome(StateId target, double probability)
    {
        if (probability <= 0)
            return;
        int position = PositionOf(target);
        if (position < outcomeCount)
        {
            outcomes[position] = new(target, outcomes[position].Probability + probability);
            return;
        }
        Budget.Grow(ref outcomes, outcomeCount + 1L);
        outcomes[outcomeCount++] = new(target, probability);
    }

    /// <summary>
    /// Closes the choice under construction. <paramref name="resources"/> is empty or has one entry per resource.
    /// </summary>
    protected void EndChoice(int action, double cost, ReadOnlySpan<double> resources = default)
    {
        int first = choices[ChoiceCount].FirstOutcome;
        if (outcomeCount == first || (outcomeCount == first + 1 && outcomes[first].Target == expanding))
        {
            outcomeCount = first;
            return;
        }
        Budget.Grow(ref choices, ChoiceCount + 2L);
        if (resourceCount > 0)
        {
            Budget.Grow(ref resourceUse, (ChoiceCount + 1L) * resourceCount);
            var use = resourceUse.AsSpan(ChoiceCount * resourceCount, resourceCount);
            use.Clear();
            resources.CopyTo(use);
        }
        choices[ChoiceCount] = new(cost, first, action, expanding);
        choices[++ChoiceCount] = new(0, outcomeCount, 0, default);
    }

    /// <summary>Where the choice under construction has <paramref name="target"/>, or else the next free position.</summary>
    private int PositionOf(StateId target)
    {
        int first = choices[ChoiceCount].FirstOutcome;
        if (outcomeCount - first < ScanLimit)
        {
            int scanned = first;
            while (scanned < outcomeCount && outcomes[scanned].Target != target)
                scanned++;
            return scanned;
        }
        Budget.Grow(ref outcomePosition, StateCount);
        if (outcomeCount - first == ScanLimit)
        {
            for (int i = first; i < outcomeCount; i++)
                outcomePosition[outcomes[i].Target] = i;
        }
        // The table is never cleared: an entry counts only if the outcome that it points at agrees.
        int position = outcomePosition[target];
        if (position >= first && position < outcomeCount && outcomes[position].Target == target)
            return position;
        return outcomePosition[target] = outcomeCount;
    }

    private ChoiceRange Expand(StateId state)
    {
        Budget.Check();
        int first = ChoiceCount;
        outcomeCount = choices[first].FirstOutcome;
        expanding = state;
        if (!IsGoal(state))
            Generate(state);
        flags[state] |= StateFlags.Expanded;
        ExpandedCount++;
        CountExpansionWork(WorkPerState + (WorkPerOutcome * (outcomeCount - choices[first].FirstOutcome)));
        return ranges[state] = new(first, ChoiceCount);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Choice(double Cost, int FirstOutcome, int Action, StateId Source);
}
