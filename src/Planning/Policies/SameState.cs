namespace CoGNeRe.Planning.Policies;

/// <summary>
/// Compares states that are spelled as a <see cref="StateSpace"/> spells them, but whose lists may be in any order.
/// </summary>
internal sealed class SameState : IEqualityComparer<StateDescription>
{
    public static SameState Comparer { get; } = new();

    public bool Equals(StateDescription? x, StateDescription? y) => (x, y) switch
    {
        (NamedState a, NamedState b) => a.Name == b.Name,
        (AtomState a, AtomState b) => SameNames(a.Atoms, b.Atoms),
        (MapState a, MapState b) => a.Node == b.Node && SameNames(a.Open, b.Open) && SameNames(a.Blocked, b.Blocked),
        _ => false,
    };

    public int GetHashCode(StateDescription obj) => obj switch
    {
        AtomState state => HashOf(state.Atoms),
        MapState state => HashCode.Combine(state.Node, HashOf(state.Open), HashOf(state.Blocked)),
        _ => HashCode.Combine(((NamedState)obj).Name),
    };

    private static bool SameNames(IReadOnlyList<string> a, IReadOnlyList<string> b) =>
        a.Count == b.Count && (a.SequenceEqual(b) || a.ToHashSet().SetEquals(b));

    private static int HashOf(IReadOnlyList<string> names)
    {
        int sum = 0;
        for (int i = 0; i < names.Count; i++)
            sum += StringComparer.Ordinal.GetHashCode(names[i]);
        return sum;
    }
}
