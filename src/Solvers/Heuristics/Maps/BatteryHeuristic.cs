using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// The value of a state with its stops, its battery, and either all its passages or none, which are then taken to be open. With
/// all of them it is exact if the drains are multiples of the battery's step. It solves each <see cref="Stage"/> of the mission
/// by <see cref="BatterySweep"/>, from the last backwards. Only the values where a stage can be entered are kept, and its whole
/// table is made again if it is asked for.
/// </summary>
internal sealed class BatteryHeuristic : IHeuristic
{
    /// <summary>Beyond this many stages, even listing them would take too long.</summary>
    private const int MostStages = 4096;

    /// <summary>A stage takes about this many sweeps, and a sweep about this long for an arc and a level.</summary>
    private const int UsualSweeps = 4, WorkPerStep = 2;

    /// <summary>
    /// A stage whose chargers' values still fall after this many sweeps takes them to be 0, which is a bound too.
    /// </summary>
    private const int MostSweeps = 200;

    private readonly MapSpace space;
    private readonly Budget budget;
    private readonly BatterySweep sweep;
    private readonly Knowledge? allOpen;
    private readonly Dictionary<Stage, Solved> stages = [];
    private Solved?[] byLayer = [];

    public BatteryHeuristic(MapSpace space, CostModel costs, bool tracksPassages, Budget budget)
    {
        (this.space, this.budget, allOpen) = (space, budget, tracksPassages ? null : AllOpen(space.Mission));
        sweep = new(space.Mission, costs, tracksPassages, budget, stage => stages[stage].AtPorts);
        foreach (var batch in Batches(space.Mission, StagesOf(space.Mission, tracksPassages)))
            Solve(batch);
    }

    public long WorkPerCall => 50;

    /// <summary>What building it takes, or null if there are too many stages.</summary>
    public static long? BuildWork(Mission mission, bool tracksPassages)
    {
        if (StagesOf(mission, tracksPassages) is not { Count: <= MostStages } all)
            return null;
        double sweeps = (double)Batches(mission, all).Count() * (mission.Battery!.Chargers.Count == 0 ? 1 : UsualSweeps);
        return (long)Math.Min(WorkPerStep * sweeps * BatterySweep.LevelsOf(mission.Battery) * mission.Places.Arcs.Length, 1e18);
    }

    public double Of(StateId state)
    {
        var (at, layer) = (space.SituationOf(state), space.LayerOf(state));
        if (at.IsStranded)
            return double.PositiveInfinity;
        budget.Grow(ref byLayer, layer + 1L);
        var stage = new Stage(allOpen ?? at.Known, at.Done);
        if (sweep.RowOf(at.Level) is not (>= 0 and var row)
            || (byLayer[layer] ??= stages.GetValueOrDefault(stage)) is not { } solved)
        {
            return 0;
        }
        if (solved.Whole is null && sweep.PortOf(at.Place) is >= 0 and var port)
            return solved.AtPorts[(row * sweep.Ports) + port];
        solved.Whole ??= sweep.Tabulate(stage, solved.WhenFull);
        return solved.Whole[(row * space.Mission.Places.Count) + at.Place];
    }

    private static Knowledge AllOpen(Mission mission) =>
        Knowledge.Of(mission.Passages.Count, Enumerable.Range(0, mission.Passages.Count), []);

    /// <summary>The stages that a run can come to. It stops once there are too many.</summary>
    private static List<Stage> StagesOf(Mission mission, bool tracksPassages)
    {
        List<Stage> all = [new(tracksPassages ? mission.Start.Known : AllOpen(mission), mission.Start.Done)];
        var seen = all.ToHashSet();
        for (int next = 0; next < all.Count && all.Count <= MostStages; next++)
            all.AddRange(all[next].Exits(mission).SelectMany(exit => new[] { exit.IfOpen, exit.IfBlocked }).Where(seen.Add));
        return all;
    }

    /// <summary>
    /// Stages of equal progress never lead to each other, so they can be swept together. The last ones come first.
    /// </summary>
    private static IEnumerable<Stage[]> Batches(Mission mission, List<Stage> all) => all
        .GroupBy(stage => (stage.Progress, IsLast: stage.Done == mission.AllStops))
        .OrderByDescending(group => group.Key.Progress).SelectMany(group => group.Chunk(BatterySweep.Lanes));

    /// <summary>
    /// Charging leads from low levels back to the top, so the values of a full battery at the chargers are a fixed point. The
    /// guess starts at the penalty and falls, and each sweep allows for one more charge within the stage.
    /// </summary>
    private void Solve(Stage[] batch)
    {
        var whenFull = sweep.FirstGuess();
        double[][] atPorts = [.. batch.Select(_ => budget.Allocate<double>((long)sweep.Levels * sweep.Ports))];
        bool hasFallen = true;
        for (int sweeps = 0; hasFallen && sweeps < MostSweeps; sweeps++)
            hasFallen = sweep.Run(batch, whenFull, atPorts);
        if (hasFallen)
        {
            Array.Clear(whenFull);
            sweep.Run(batch, whenFull, atPorts);
        }
        foreach (var (lane, stage) in batch.Index())
            stages[stage] = new(atPorts[lane], [.. whenFull.Select(values => values[lane])]);
    }

    private sealed record Solved(double[] AtPorts, double[] WhenFull)
    {
        public double[]? Whole { get; set; }
    }
}
