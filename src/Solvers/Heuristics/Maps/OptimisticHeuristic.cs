using CoGNeRe.Planning.Kinds.Maps;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// The exact value of a map state if every unchecked passage were open and checking were free. It takes one search of the
/// map for each set of blocked passages that it is asked about, and is exact on a map without passages.
/// </summary>
internal sealed class OptimisticHeuristic(MapSpace space, RouteSearch search) : IGuide
{
    private const int NoMove = -1;

    private readonly Dictionary<ulong, Routes> routesByBlocked = [];
    private Routes?[] routesByLayer = [];
    private int bestMove = NoMove;

    public long WorkPerCall => 50;

    public double Of(StateId state)
    {
        var (node, layer) = (space.NodeOf(state), space.LayerOf(state));
        bestMove = NoMove;
        if (node == MapSpace.Nowhere)
            return double.PositiveInfinity;
        space.Budget.Grow(ref routesByLayer, layer + 1L);
        var routes = routesByLayer[layer] ??= RoutesAround(space.KnowledgeOf(state).Blocked);
        bestMove = routes.FirstMoves[node];
        return routes.Values[node];
    }

    public bool IsHelpful(int action)
    {
        if (bestMove == NoMove)
            return false;
        ref readonly var move = ref space.Problem.Moves[bestMove];
        int passage = action - space.CheckAction(0);
        return passage < 0 ? action == move.To : ((move.Passages >> passage) & 1) != 0;
    }

    /// <summary>The passages on the best route from a node while <paramref name="blocked"/> are known to be blocked.</summary>
    public ulong PassagesOnRoute(int node, ulong blocked)
    {
        int[] firstMoves = RoutesAround(blocked).FirstMoves;
        ulong passages = 0;
        for (; firstMoves[node] != NoMove; node = space.Problem.Moves[firstMoves[node]].To)
            passages |= space.Problem.Moves[firstMoves[node]].Passages;
        return passages;
    }

    private Routes RoutesAround(ulong blocked)
    {
        if (routesByBlocked.TryGetValue(blocked, out var routes))
            return routes;
        int[] firstMoves = space.Budget.Allocate<int>(space.Problem.NodeCount);
        Array.Fill(firstMoves, NoMove);
        return routesByBlocked[blocked] = new(search.Values(space.Problem.Goals, 0, blocked, firstMoves), firstMoves);
    }

    private sealed record Routes(double[] Values, int[] FirstMoves);
}
