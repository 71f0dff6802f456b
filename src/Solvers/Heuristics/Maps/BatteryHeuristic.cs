using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// The value of a state with its stops and its battery, if every passage were open: exact on a map without passages whose drains
/// are multiples of the battery's step. It solves each set of served stops, a <em>layer</em>, by <see cref="BatterySweep"/>, from
/// the fullest set down. Only the values at the stops are kept, and a layer's whole table is made again if it is asked for.
/// </summary>
internal sealed class BatteryHeuristic : IHeuristic
{
    /// <summary>Beyond this many layers the tables at the stops alone would take too long.</summary>
    private const int MostLayers = 4096;

    /// <summary>A layer takes about this many sweeps, and a sweep about this long for an arc and a level.</summary>
    private const int UsualSweeps = 4, WorkPerStep = 2;

    /// <summary>A layer whose chargers' values still fall after this many sweeps takes them to be 0, which is a bound too.</summary>
    private const int MostSweeps = 200;

    private readonly MapSpace space;
    private readonly BatterySweep sweep;
    private readonly Dictionary<ulong, Layer> layers = [];

    public BatteryHeuristic(MapSpace space, CostModel costs)
    {
        (this.space, sweep) = (space, new(space.Mission, costs, space.Budget, done => layers[done].AtStops));
        foreach (var equallyFull in LayersOf(space.Mission).GroupBy(BitOperations.PopCount).Reverse())
        {
            foreach (ulong[] batch in equallyFull.Chunk(BatterySweep.Lanes))
                Solve(batch);
        }
    }

    public long WorkPerCall => 50;

    /// <summary>What building it takes, or null if there are too many sets of stops.</summary>
    public static long? BuildWork(Mission mission)
    {
        var sets = LayersOf(mission);
        double batches = sets.GroupBy(BitOperations.PopCount).Sum(group => Math.Ceiling(group.Count() / (double)BatterySweep.Lanes));
        double steps = batches * UsualSweeps * BatterySweep.LevelsOf(mission.Battery!) * mission.Places.Arcs.Length;
        return sets.Count > MostLayers ? null : (long)Math.Min(WorkPerStep * steps, long.MaxValue / 4);
    }

    public double Of(StateId state)
    {
        var at = space.SituationOf(state);
        if (at.IsStranded || sweep.RowOf(at.Level) is not (>= 0 and var row) || !layers.TryGetValue(at.Done, out var layer))
            return 0;
        if (layer.Whole is null && sweep.StopColumnOf(at.Place) is >= 0 and var column)
            return layer.AtStops[(row * sweep.StopColumns) + column];
        layer.Whole ??= sweep.Tabulate(at.Done, layer.WhenFull);
        return layer.Whole[(row * space.Mission.Places.Count) + at.Place];
    }

    /// <summary>The sets of stops that can come to be served, smallest first. It stops once there are too many.</summary>
    private static List<ulong> LayersOf(Mission mission)
    {
        List<ulong> sets = [mission.Start.Done];
        var seen = sets.ToHashSet();
        for (int next = 0; next < sets.Count && sets.Count <= MostLayers; next++)
        {
            ulong done = sets[next];
            sets.AddRange(Enumerable.Range(0, mission.Stops.Count).Where(stop => mission.IsDue(stop, done))
                .Select(stop => done | (1UL << stop)).Where(seen.Add));
        }
        return sets;
    }

    /// <summary>
    /// Charging leads from low levels back to the top, so the values of a full battery at the chargers are a fixed point. They
    /// start at the penalty and fall, and each sweep allows for one more charge before the next stop.
    /// </summary>
    private void Solve(ulong[] batch)
    {
        var whenFull = sweep.NeverFull();
        double[][] atStops = [.. batch.Select(_ => space.Budget.Allocate<double>((long)sweep.Levels * sweep.StopColumns))];
        bool hasFallen = true;
        for (int sweeps = 0; hasFallen && sweeps < MostSweeps; sweeps++)
            hasFallen = sweep.Run(batch, whenFull, atStops);
        if (hasFallen)
        {
            Array.Clear(whenFull);
            sweep.Run(batch, whenFull, atStops);
        }
        foreach (var (lane, done) in batch.Index())
            layers[done] = new(atStops[lane], [.. whenFull.Select(values => values[lane])]);
    }

    private sealed record Layer(double[] AtStops, double[] WhenFull)
    {
        public double[]? Whole { get; set; }
    }
}
