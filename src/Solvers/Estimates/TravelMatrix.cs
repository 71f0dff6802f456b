using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Places;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Estimates;

/// <summary>The time and the risk of going from each of some nodes to each of some targets, for a task allocator.</summary>
/// <remarks>
/// One search for each target finds the best routes with all passages open. A route that needs none of them cannot be beaten, so
/// its figures are exact. Any other pair is first approximated, with each passage priced at its expected detour, and can then be
/// solved as a job would be. A call that runs out of budget keeps what it has finished, and may be made again.
/// </remarks>
/// <param name="moves">The map.</param>
/// <param name="sources">The nodes to start from.</param>
/// <param name="targets">For each target, the nodes of which to reach any one.</param>
/// <param name="options">Gives the objective and the penalty.</param>
internal sealed class TravelMatrix(MoveTable moves, int[] sources, IReadOnlyList<int>[] targets, SolveOptions options)
{
    /// <summary>
    /// Puts safety first: a risk of one in a billion outweighs a quarter of an hour, and microseconds still count.
    /// </summary>
    private const double SafetyPenalty = 1e12;

    private readonly TravelEstimate[][] columns = new TravelEstimate[targets.Length][];
    private readonly HashSet<(int Source, int Target)> solved = [];
    private TravelEstimate[]? expectedTolls;

    public TravelEstimate this[int source, int target] => columns[target][source];

    /// <summary>The pairs whose figures are not exact.</summary>
    public IEnumerable<(int Source, int Target)> Approximated =>
        from source in Enumerable.Range(0, sources.Length)
        from target in Enumerable.Range(0, targets.Length)
        where !this[source, target].IsExact
        select (source, target);

    /// <summary>Gives every pair its figures.</summary>
    public void Search(Budget budget)
    {
        var places = PlaceGraph.Of(moves);
        double[] penalties =
            options.Objective == Objective.FinitePenalty ? [options.DeadEndPenalty, SafetyPenalty] : [SafetyPenalty];
        var searches = Array.ConvertAll(penalties, penalty => new RouteSearch(places, new(penalty), budget));
        TravelEstimate[] freeTolls = [.. moves.Passages.Select(FreeToll)];
        var hopeful = Array.ConvertAll(searches, search => new RoutesToTarget(search, freeTolls));
        RoutesToTarget[]? expected = null;
        for (int target = 0; target < targets.Length; target++)
        {
            if (columns[target] is not null)
                continue;
            var column = new TravelEstimate[sources.Length];
            Fill(column, targets[target], hopeful);
            if (!Array.TrueForAll(column, estimate => estimate.IsExact))
            {
                expectedTolls ??= [.. moves.Passages.Select((_, passage) => ExpectedToll(passage, hopeful[0]))];
                expected ??= Array.ConvertAll(searches, search => new RoutesToTarget(search, expectedTolls));
                Fill(column, targets[target], expected, isApproximation: true);
            }
            columns[target] = column;
        }
    }

    /// <summary>Solves the approximated pairs one after another, until the budget is spent.</summary>
    public void Solve(Budget budget)
    {
        foreach (var (source, target) in Approximated.Where(pair => !solved.Contains(pair)))
        {
            var nodes = moves.Graph.Nodes;
            var mission = new MapMission
            {
                Start = StartSetting.At(nodes[sources[source]].Name),
                Goals = [.. targets[target].Select(node => nodes[node].Name)],
            };
            var part = new Budget(budget, CancellationToken.None);
            var result = Planner.Solve(new(new MapProblem(moves, mission)) { Options = options }, part);
            part.Release(part.ChargedBytes);
            // A job that gives up at the start says nothing of the way, so then the approximation stays.
            if (result is { StopReason: StopReason.Optimal, Best.Snapshot: { Arrival: { Simulated: false } arrival } best })
                columns[target][source] = new(arrival.MeanSeconds, best.GoalProbability, IsExact: true);
            if (budget.IsSpent)
                return;
            solved.Add((source, target));
        }
    }

    /// <summary>
    /// The least that a passage can add. It is the truth only where the passage holds no surprise and no delay.
    /// </summary>
    private static TravelEstimate FreeToll(Passage passage) => passage is { BlockedProbability: 1, ClearSeconds: null }
        ? TravelEstimate.NoWay
        : new(0, 1, IsExact: passage is { BlockedProbability: 0, CheckSeconds: 0 });

    /// <summary>
    /// The check, and if the passage is blocked, the wait or the way round its first open move, whichever is quicker.
    /// </summary>
    private TravelEstimate ExpectedToll(int number, RoutesToTarget routes)
    {
        var passage = moves.Passages[number];
        double? delay = passage.ClearSeconds;
        foreach (var move in passage.Moves.Select(move => moves[move]).Where(move => move.Barrier == MoveBarrier.None).Take(1))
        {
            routes.Search([move.To], avoided: number, only: move.From);
            if (routes.From(move.From).MeanSeconds is { } detour)
                delay = Math.Min(delay ?? double.PositiveInfinity, Math.Max(0, detour - move.Seconds));
        }
        double blocked = passage.BlockedProbability;
        return FreeToll(passage).MeanSeconds is null
            ? TravelEstimate.NoWay
            : new(passage.CheckSeconds + (blocked * (delay ?? 0)), delay is null ? 1 - blocked : 1, IsExact: false);
    }

    /// <summary>Fills in what is not exact yet. A way that costs more than giving up is left to the next, safer search.</summary>
    private void Fill(TravelEstimate[] column, IReadOnlyList<int> target, RoutesToTarget[] searches, bool isApproximation = false)
    {
        var open = Enumerable.Range(0, column.Length).Where(source => !column[source].IsExact).ToList();
        foreach (var routes in searches.TakeWhile(_ => open.Count > 0))
        {
            routes.Search(target, only: sources.Length == 1 ? sources[0] : PlaceGraph.Nowhere);
            foreach (int source in open)
                column[source] = routes.From(sources[source]) is var way && isApproximation ? way with { IsExact = false } : way;
            open.RemoveAll(source => !routes.IsBeyondPenalty(sources[source]));
        }
    }
}
