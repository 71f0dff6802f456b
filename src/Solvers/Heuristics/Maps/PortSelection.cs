using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>Chooses the stops and passages that a <see cref="PortRelaxation"/> tracks, where it cannot track them all.</summary>
internal sealed class PortSelection(Mission mission, Budget budget)
{
    /// <summary>This many simulated missions rank the passages.</summary>
    private const int Missions = 32;

    private const double WorkPerArc = 50, WorkPerPortPair = 5;

    /// <summary>What may be solved anew for each set of blocked passages: eight stops.</summary>
    private static readonly Allowance Slight = new(Layers: 256, Ports: 64, Steps: 1e6);

    /// <summary>What each stage may track: 8 passages or 12 stops, and then 10 passages or 16 stops.</summary>
    private static readonly Allowance[] Allowances = [new(6561, 128, 5e7), new(65536, 512, 1e9)];

    /// <summary>The stops that the cheapest heuristic tracks.</summary>
    public ulong FewStops => StopsWithin(Slight);

    /// <summary>The stops that are left, each as far as can be from the start and from those before it.</summary>
    private List<int> RankedStops => field ??= RankStops();

    private int[] RankedPassages => field ??= RankPassages();

    /// <summary>Ever larger relaxations, each with what building it takes and whether it tracks everything.</summary>
    public IEnumerable<(long Work, bool IsWhole, Func<RouteSearch, PortRelaxation> Build)> Stages()
    {
        int[] all = [.. Enumerable.Range(0, mission.Passages.Count)];
        if (all.Length == 0 && FewStops == mission.AllStops)
            yield break;
        double allLayers = LayersOf(all.Length, mission.AllStops);
        int allPorts = PortRelaxation.PortsOf(mission, all, mission.AllStops).Length;
        var none = Knowledge.None(all.Length);
        foreach (var allowance in Allowances)
        {
            if (allowance.Holds(allLayers, allPorts))
            {
                yield return (WorkOf(allLayers, allPorts, allowance), true, search => new(
                    mission, search, all, mission.AllStops, none));
                yield break;
            }
            double layers = Math.Min(allLayers, allowance.Layers);
            double share = Math.Log(layers) / ((all.Length * Math.Log(3)) + (mission.Stops.Count * Math.Log(2)));
            ulong stops = StopsWithin(allowance);
            yield return (
                WorkOf(layers, Math.Min(allowance.Ports, allPorts * share), allowance), false,
                search => new(mission, search, PassagesWithin(allowance, stops), stops, none));
        }
    }

    private double LayersOf(int passages, ulong stops) =>
        Math.Pow(3, passages) * Math.Pow(2, ulong.PopCount(stops & ~mission.Start.Done));

    private long WorkOf(double layers, double ports, Allowance allowance) =>
        (long)((WorkPerPortPair * Math.Min(allowance.Steps, layers * ports * ports))
            + (WorkPerArc * ports * mission.Places.Arcs.Length));

    private bool Fits(List<int> passages, ulong stops, Allowance allowance) =>
        LayersOf(passages.Count, stops) is var layers && layers <= allowance.Layers
        && allowance.Holds(layers, PortRelaxation.PortsOf(mission, passages, stops).Length);

    private ulong StopsWithin(Allowance allowance) =>
        RankedStops.Select(stop => 1UL << stop)
            .Aggregate(0UL, (stops, next) => Fits([], stops | next, allowance) ? stops | next : stops);

    private int[] PassagesWithin(Allowance allowance, ulong stops)
    {
        var tracked = new List<int>();
        foreach (int passage in RankedPassages)
        {
            budget.Check();
            if (Fits([.. tracked, passage], stops, allowance))
                tracked.Add(passage);
        }
        return [.. tracked];
    }

    private List<int> RankStops()
    {
        var left = Enumerable.Range(0, mission.Stops.Count).Where(stop => ((mission.Start.Done >> stop) & 1) == 0).ToList();
        List<int> ranked = [], anchors = [mission.StartNode, .. mission.Goals.Take(1)];
        while (left.Count > 0)
        {
            ranked.Add(left.MaxBy(
                stop => mission.Stops[stop].Nodes.Min(node => anchors.Min(other => mission.Graph.Distance(node, other)))));
            anchors.Add(mission.Stops[ranked[^1]].Nodes[0]);
            left.Remove(ranked[^1]);
        }
        return ranked;
    }

    /// <summary>The passages, by how often a robot that always tries the best route that may be open would check them.</summary>
    private int[] RankPassages()
    {
        var driven = mission with { Battery = null };
        var planner = new RoutePlanner(driven, RoutePlanner.SafetyFirst(driven), budget);
        var random = new Random(0);
        int[] checks = new int[mission.Passages.Count];
        for (int run = 0; run < Missions && checks.Length > 0; run++)
        {
            var at = driven.Start;
            while (!driven.IsGoal(at) && planner.From(at).FirstAction(driven, at) is { Kind: not ActionKind.GiveUp } action)
            {
                if (action is (ActionKind.Check, var passage))
                {
                    checks[passage]++;
                    at = driven.After(action, at, random.NextDouble() >= mission.Passages[passage].BlockedProbability);
                }
                else
                {
                    at = driven.AfterSuccess(action, at);
                }
            }
        }
        return [.. Enumerable.Range(0, checks.Length).OrderByDescending(passage => checks[passage])];
    }

    /// <summary>A relaxation takes about layers × ports² steps, and keeps layers × ports numbers.</summary>
    private sealed record Allowance(double Layers, int Ports, double Steps)
    {
        public bool Holds(double layers, int ports) => layers <= Layers && ports <= Ports && layers * ports * ports <= Steps;
    }
}
