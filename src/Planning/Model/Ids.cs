using System.Runtime.InteropServices;

namespace CoGNeRe.Planning.Model;

/// <summary>A state of one <see cref="StateSpace"/>. Ids are dense from 0, so they index side tables directly.</summary>
internal readonly record struct StateId(int Index)
{
    public static implicit operator int(StateId state) => state.Index;
}

/// <summary>One action in one state. Ids are dense from 0, and a state's choices are consecutive.</summary>
internal readonly record struct ChoiceId(int Index)
{
    public static implicit operator int(ChoiceId choice) => choice.Index;
}

/// <summary>One possible result of a choice.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Outcome(StateId Target, double Probability);

/// <summary>The choices of one state: ids from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct ChoiceRange(int First, int End)
{
    public int Count => End - First;

    public ChoiceId this[int offset] => new(First + offset);

    public Enumerator GetEnumerator() => new(First - 1, End);

    internal struct Enumerator(int current, int end)
    {
        public readonly ChoiceId Current => new(current);

        public bool MoveNext() => ++current < end;
    }
}
