namespace CoGNeRe.Planning.Policies;

/// <summary>
/// Compares states that are spelled as a <see cref="StateSpace"/> spells them, but whose lists may be in any order.
/// </summary>
internal sealed class SameState : IEqualityComparer<StateDescription>
{
    public static SameState Comparer { get; } = new();

    public bool Equals(StateDescription? x, StateDescription? y) => x is not null && y is not null && x.IsSameAs(y);

    public int GetHashCode(StateDescription obj) => obj.ContentHash();
}
