using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// Something that depends only on which passages are known to be blocked for good, made once for each such set.
/// </summary>
internal sealed class ByBlockedPassages<T>(MapSpace space, Func<Knowledge, T> make)
    where T : class
{
    private readonly Dictionary<Knowledge, T> byBlocked = [];
    private T?[] byLayer = [];

    public T At(StateId state)
    {
        int layer = space.LayerOf(state);
        space.Budget.Grow(ref byLayer, layer + 1L);
        if (byLayer[layer] is { } ofLayer)
            return ofLayer;
        var blocked = space.SituationOf(state).Known.BlockedWithin(space.Mission.ForGood);
        return byLayer[layer] = byBlocked.TryGetValue(blocked, out var known) ? known : byBlocked[blocked] = make(blocked);
    }
}
