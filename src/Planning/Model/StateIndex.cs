namespace CoGNeRe.Planning.Model;

/// <summary>
/// A set of states, numbered from 0 in the order in which they were added. Every operation, clearing too, takes constant time.
/// </summary>
internal sealed class StateIndex(StateSpace space)
{
    private StateId[] members = [];

    /// <summary>Each state's number. Never cleared: an entry counts only if <see cref="members"/> agrees.</summary>
    private int[] numbers = [];

    public int Count { get; private set; }

    public ReadOnlySpan<StateId> Members => members.AsSpan(0, Count);

    public StateId this[int number] => members[number];

    public bool TryFind(StateId state, out int number)
    {
        number = state < numbers.Length ? numbers[state] : Count;
        return number < Count && members[number] == state;
    }

    public bool Contains(StateId state) => TryFind(state, out _);

    /// <summary>Adds a state unless it is there, and returns its number.</summary>
    public int Add(StateId state)
    {
        if (TryFind(state, out int number))
            return number;
        space.Budget.Grow(ref numbers, space.StateCount);
        space.Budget.Grow(ref members, Count + 1L);
        members[Count] = state;
        return numbers[state] = Count++;
    }

    public void Clear() => Count = 0;

    public void Reset(ReadOnlySpan<StateId> states)
    {
        Clear();
        foreach (var state in states)
            Add(state);
    }
}
