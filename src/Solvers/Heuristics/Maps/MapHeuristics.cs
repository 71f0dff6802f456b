using CoGNeRe.Planning.Kinds.Maps;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>The estimates for maps.</summary>
internal sealed class MapHeuristics : IHeuristicSource
{
    /// <summary>The guide prices a failure at this many times the sum of all moves, so that it prefers a safe route.</summary>
    private const double GuidePenaltyFactor = 100;

    /// <summary>This many simulated missions rank the passages when not all can be tracked.</summary>
    private const int Missions = 32;

    private const double NanosecondsPerMove = 50;
    private const double NanosecondsPerPortPair = 5;

    /// <summary>
    /// Where all passages can be solved for this much, searching under the optimistic estimate first only wastes time.
    /// </summary>
    private const long SlightWork = 50_000_000;

    /// <summary>
    /// What each rung may track. Its work is about 3^passages × ports² steps, and its memory 3^passages × ports numbers.
    /// </summary>
    private static readonly (int Passages, int Ports, double Work)[] Allowances = [(8, 128, 5e7), (10, 512, 1e9)];

    IEnumerable<HeuristicStage> IHeuristicSource.Stages(StateSpace space, CostModel costs) =>
        space is MapSpace map ? Admissible(map, costs) : [];

    IGuide? IHeuristicSource.Guide(StateSpace space) => space is MapSpace map ? Guide(map) : null;

    public static IEnumerable<HeuristicStage> Admissible(MapSpace space, CostModel costs)
    {
        var search = new RouteSearch(space.Problem, costs, space.Budget);
        var optimistic = new OptimisticHeuristic(space, search);
        var stages = PassageStages(space, search, optimistic).ToList();
        return stages is [{ BuildWork: <= SlightWork }] ? stages : [new(0, () => optimistic), .. stages];
    }

    public static IGuide Guide(MapSpace space)
    {
        double allMoves = 1;
        for (int index = 0; index < space.Problem.Moves.Count; index++)
        {
            ref readonly var move = ref space.Problem.Moves[index];
            allMoves += move.Arrival > 0 ? move.Seconds / (move.Arrival + move.Failure) : 0;
        }
        return new OptimisticHeuristic(space, new(space.Problem, new(GuidePenaltyFactor * allMoves), space.Budget));
    }

    private static IEnumerable<HeuristicStage> PassageStages(MapSpace space, RouteSearch search, OptimisticHeuristic optimistic)
    {
        int count = space.Problem.Passages.Count;
        if (count == 0)
            yield break;
        ulong all = ulong.MaxValue >> (MapProblem.MostPassages - count);
        int allPorts = PassageHeuristic.PortsOf(space.Problem, all).Length;
        int[]? ranked = null;
        foreach (var allowance in Allowances)
        {
            int passages = Math.Min(count, allowance.Passages);
            double ports = Math.Min(allowance.Ports, (double)allPorts * passages / count);
            double work = Math.Min(allowance.Work, Work(passages, ports));
            long buildWork = (long)((NanosecondsPerPortPair * work) + (NanosecondsPerMove * ports * space.Problem.Moves.Count));
            if (Fits(count, allPorts, allowance))
            {
                yield return new(buildWork, () => new PassageHeuristic(space, search, all));
                yield break;
            }
            yield return new(buildWork, () => new Larger(
                optimistic, new PassageHeuristic(space, search, Choose(space, ranked ??= Rank(space, optimistic), allowance))));
        }
    }

    private static double Work(int passages, double ports) => Math.Pow(3, passages) * ports * ports;

    private static bool Fits(int passages, int ports, (int Passages, int Ports, double Work) allowance) =>
        passages <= allowance.Passages && ports <= allowance.Ports && Work(passages, ports) <= allowance.Work;

    private static ulong Choose(MapSpace space, int[] ranked, (int Passages, int Ports, double Work) allowance)
    {
        var (tracked, count) = (0UL, 0);
        foreach (int passage in ranked.TakeWhile(_ => count < allowance.Passages))
        {
            space.Budget.Check();
            int ports = PassageHeuristic.PortsOf(space.Problem, tracked | (1UL << passage)).Length;
            if (Fits(count + 1, ports, allowance))
                (tracked, count) = (tracked | (1UL << passage), count + 1);
        }
        return tracked;
    }

    /// <summary>
    /// The passages, by how often a robot that always tries the best route that may be open would head for them.
    /// </summary>
    private static int[] Rank(MapSpace space, OptimisticHeuristic optimistic)
    {
        var passages = space.Problem.Passages;
        var random = new Random(0);
        int[] visits = new int[passages.Count];
        int start = space.NodeOf(space.Initial);
        for (int mission = 0; mission < Missions && start != MapSpace.Nowhere; mission++)
        {
            var known = space.KnowledgeOf(space.Initial);
            for (ulong ahead; (ahead = optimistic.PassagesOnRoute(start, known.Blocked) & ~known.Known) != 0;)
            {
                int passage = (int)ulong.TrailingZeroCount(ahead);
                visits[passage]++;
                known = random.NextDouble() < passages[passage].BlockedProbability
                    ? known.WithBlocked(passage)
                    : known.WithOpen(passage);
            }
        }
        return [.. Enumerable.Range(0, passages.Count).OrderByDescending(passage => visits[passage])];
    }

    private sealed class Larger(IHeuristic first, IHeuristic second) : IHeuristic
    {
        public double Of(StateId state) => Math.Max(first.Of(state), second.Of(state));
    }
}
