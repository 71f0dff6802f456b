using CoGNeRe.Planning.Kinds.Explicit;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning;

/// <summary>A problem whose states and actions are all listed. <see cref="ExplicitProblemBuilder"/> makes one.</summary>
public sealed class ExplicitProblem : Problem
{
    /// <summary>Each search for a near name reads every state's, so only the first few odd goals get a warning.</summary>
    private const int MostGoalWarnings = 3;

    private readonly bool[] isGoal;

    /// <summary>
    /// State s has the actions listed in <see cref="actionsByState"/> from firstAction[s] up to firstAction[s + 1].
    /// </summary>
    private readonly int[] firstAction;
    private readonly int[] actionsByState;

    internal ExplicitProblem(ExplicitTables tables, int initial)
    {
        Tables = tables;
        Initial = initial;
        isGoal = new bool[tables.States.Count];
        foreach (int goal in tables.Goals)
            isGoal[goal] = true;

        firstAction = new int[tables.States.Count + 1];
        actionsByState = new int[tables.Actions.Count];
        foreach (var action in tables.Actions)
            firstAction[action.State]++;
        for (int state = 1; state < firstAction.Length; state++)
            firstAction[state] += firstAction[state - 1];
        for (int action = tables.Actions.Count - 1; action >= 0; action--)
            actionsByState[--firstAction[tables.Actions[action].State]] = action;

        RefuseRepeatedActions();
        Warnings = [.. FindLikelyTypos()];
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ResourceNames => Tables.Resources.Names;

    internal ExplicitTables Tables { get; }

    internal int Initial { get; private set; }

    internal bool IsGoal(int state) => isGoal[state];

    internal ReadOnlySpan<int> ActionsOf(int state) => actionsByState.AsSpan(firstAction[state]..firstAction[state + 1]);

    /// <exception cref="InputException">The problem has no such state.</exception>
    internal int Find(StateDescription description)
    {
        if (description is not NamedState { Name: var name })
            throw new InputException("A state of an explicit problem is its name, as a string.");
        return Tables.States.TryFind(name, out int state)
            ? state
            : throw new InputException($"Unknown state {Quote(name)}.{Suggest(name, Tables.States.Names)}");
    }

    /// <summary>The same problem, sharing its tables, from another initial state.</summary>
    /// <exception cref="InputException">The problem has no such state.</exception>
    internal override ExplicitProblem StartingFrom(StateDescription state)
    {
        var moved = (ExplicitProblem)MemberwiseClone();
        moved.Initial = Find(state);
        return moved;
    }

    internal override IReadOnlyDictionary<string, long> Prepare(Budget budget) => new Dictionary<string, long>
    {
        ["states"] = Tables.States.Count,
        ["actions"] = Tables.Actions.Count,
        ["outcomes"] = Tables.Outcomes.Count,
    };

    internal override StateSpace CreateSpace(Budget budget, bool mergeStates) => new ExplicitSpace(this, budget);

    /// <summary>A rule names its action, so two of one name in one state would make a policy ambiguous.</summary>
    private void RefuseRepeatedActions()
    {
        int[] lastWithName = new int[Tables.ActionNames.Count];
        Array.Fill(lastWithName, -1);
        foreach (int action in actionsByState)
        {
            var (_, state, name, _, _) = Tables.Actions[action];
            int earlier = lastWithName[name];
            if (earlier >= 0 && Tables.Actions[earlier].State == state && !isGoal[state])
            {
                throw new InputException(
                    $"State {Quote(Tables.States[state])} has two actions named {Quote(Tables.ActionNames[name])}: " +
                    $"actions[{earlier}] and actions[{action}]. Give each its own name.");
            }
            lastWithName[name] = action;
        }
    }

    private IEnumerable<string> FindLikelyTypos()
    {
        if (!isGoal[Initial] && ActionsOf(Initial).IsEmpty)
        {
            string nearest = Nearest(Initial, among: state => !ActionsOf(state).IsEmpty);
            yield return $"The initial state {Quote(Tables.States[Initial])} has no action.{nearest}";
        }

        bool[] reached = new bool[isGoal.Length];
        reached[Initial] = true;
        foreach (var outcome in Tables.Outcomes)
            reached[outcome.Target] = true;
        foreach (int goal in Tables.Goals.Distinct().Where(goal => !reached[goal]).Take(MostGoalWarnings))
        {
            string nearest = Nearest(goal, among: state => reached[state] && !isGoal[state] && state != Initial);
            yield return $"No action leads to the goal {Quote(Tables.States[goal])}.{nearest}";
        }

        // A misspelt state is either a dead end or never reached.
        var states = Lookalikes.Warnings(
            "states", Tables.States.Names, state => !reached[state] || (!isGoal[state] && ActionsOf(state).IsEmpty));
        foreach (string warning in states.Concat(Lookalikes.Warnings("resources", ResourceNames, _ => true)))
            yield return warning;
    }

    private string Nearest(int state, Func<int, bool> among) =>
        Suggest(Tables.States[state], Tables.States.Names.Where((_, other) => among(other)));
}
