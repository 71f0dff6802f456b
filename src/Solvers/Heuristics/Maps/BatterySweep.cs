using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// Dynamic programming over battery levels. A <em>row</em> holds the values of all places at one level. A move only lowers the
/// level, so the rows follow from each other from the reserve upwards. Several sets of served stops are swept at once, one in
/// each lane of a vector. Drains are rounded down to whole rows, so every value is a lower bound.
/// </summary>
internal sealed class BatterySweep
{
    private readonly Mission mission;
    private readonly Battery battery;
    private readonly CostModel costs;
    private readonly Budget budget;
    private readonly Func<ulong, double[]> valuesAtStops;
    private readonly Step[] draining, free;
    private readonly int[] stopPlaces, chargerPlaces, goalPlaces;

    /// <summary>The most by which a level that the robot can have lies above the lowest level of its row.</summary>
    private readonly int offset;

    /// <summary>Only the rows that a move can reach back to are kept, in a ring.</summary>
    private readonly Vector<double>[][] ring;

    /// <param name="mission">The mission, which has a battery.</param>
    /// <param name="costs">The costs to bound.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="valuesAtStops">For a larger set of stops, what <see cref="Run"/> gave.</param>
    public BatterySweep(Mission mission, CostModel costs, Budget budget, Func<ulong, double[]> valuesAtStops)
    {
        (this.mission, battery, this.costs, this.budget, this.valuesAtStops) = (mission, mission.Battery!, costs, budget, valuesAtStops);
        var places = mission.Places;
        Levels = LevelsOf(battery);
        var arcs = Enumerable.Range(0, places.Arcs.Length).Where(arc => places[arc].Arrival > 0 && battery.Allows(arc, battery.Capacity)).ToList();
        var steps = arcs.Select(StepOf).OrderBy(step => step.Rows).ToLookup(step => step.Rows == 0);
        (draining, free) = ([.. steps[false]], [.. steps[true]]);
        stopPlaces = [.. places.PlacesAt(mission.Stops.SelectMany(stop => stop.Nodes).Distinct()).Order()];
        (chargerPlaces, goalPlaces) = (places.PlacesAt(battery.Chargers), places.PlacesAt(mission.Goals));
        offset = arcs.TrueForAll(arc => battery.Drain(arc) % battery.Step == 0)
            ? Math.Max((battery.Capacity - battery.Reserve) % battery.Step, (mission.Start.Level - battery.Reserve) % battery.Step)
            : battery.Step - 1;
        int reach = draining is [.., var last] ? last.Rows : 0;
        ring = [.. Enumerable.Range(0, reach + 1).Select(_ => budget.Allocate<Vector<double>>(places.Count))];
    }

    public static int Lanes => Vector<double>.Count;

    public int Levels { get; }

    public int StopColumns => stopPlaces.Length;

    public static int LevelsOf(Battery battery) => ((battery.Capacity - battery.Reserve) / battery.Step) + 1;

    /// <summary>Negative below the reserve.</summary>
    public int RowOf(int level) => level < battery.Reserve ? -1 : (level - battery.Reserve) / battery.Step;

    /// <summary>Negative if the place has no stop.</summary>
    public int StopColumnOf(int place) => Array.BinarySearch(stopPlaces, place);

    /// <summary>Values of a full battery at each charger to start from: just below the penalty.</summary>
    public Vector<double>[] NeverFull() => [.. chargerPlaces.Select(_ => new Vector<double>(costs.Penalty * (1 - Tolerances.FinalBound)))];

    /// <summary>
    /// Sweeps some sets of served stops once. If a full battery comes out as worth no less at any charger than was put in, then
    /// what was put in satisfies the Bellman inequality, and all the values are proved lower bounds. Otherwise it returns true,
    /// and leaves the next guess: a little less than what came out.
    /// </summary>
    /// <param name="batch">The set for each lane.</param>
    /// <param name="whenFull">A guess at the value of a full battery at each charger.</param>
    /// <param name="atStops">Receives, for each lane, the values at the stops' places, row by row.</param>
    public bool Run(ulong[] batch, Vector<double>[] whenFull, double[][] atStops)
    {
        var top = Sweep(batch, whenFull, (row, values) =>
        {
            for (int lane = 0; lane < batch.Length; lane++)
            {
                for (int column = 0; column < stopPlaces.Length; column++)
                    atStops[lane][(row * stopPlaces.Length) + column] = values[stopPlaces[column]][lane];
            }
        });
        bool hasFallen = chargerPlaces.Where((place, charger) => Vector.LessThanAny(top[place], whenFull[charger])).Any();
        for (int charger = 0; hasFallen && charger < whenFull.Length; charger++)
            whenFull[charger] = top[chargerPlaces[charger]] * (1 - Tolerances.FinalBound);
        return hasFallen;
    }

    /// <summary>The values of all places for one set of served stops, row by row.</summary>
    public double[] Tabulate(ulong done, double[] whenFull)
    {
        double[] table = budget.Allocate<double>((long)Levels * mission.Places.Count);
        Sweep([done], [.. whenFull.Select(value => new Vector<double>(value))], (row, values) =>
        {
            for (int place = 0; place < values.Length; place++)
                table[(row * values.Length) + place] = values[place][0];
        });
        return table;
    }

    private Vector<double>[] Sweep(ulong[] batch, Vector<double>[] whenFull, Action<int, Vector<double>[]> onRow)
    {
        var servings = ServingsOf(batch);
        // Only the full set has goals, and it is alone in its batch.
        bool isLast = batch[0] == mission.AllStops;
        for (int row = 0; row < Levels; row++)
        {
            budget.Check();
            var values = ring[row % ring.Length];
            Array.Fill(values, new(isLast && goalPlaces.Length == 0 ? 0 : costs.Penalty));
            foreach (int place in isLast ? goalPlaces : [])
                values[place] = Vector<double>.Zero;
            foreach (var (lane, column, cost, after) in servings)
            {
                ref var value = ref values[stopPlaces[column]];
                value = value.WithElement(lane, Math.Min(value[lane], cost + after[(row * stopPlaces.Length) + column]));
            }
            int level = Math.Min(battery.Capacity, battery.Reserve + (row * battery.Step) + offset);
            foreach (var (charger, place) in chargerPlaces.Index())
            {
                double cost = costs.CostWeight * battery.ChargeSeconds(mission.Places.NodeOf(place), level);
                values[place] = Vector.MinNative(values[place], whenFull[charger] + new Vector<double>(cost));
            }
            Drive(row, values);
            DriveFree(values);
            onRow(row, values);
        }
        return ring[(Levels - 1) % ring.Length];
    }

    private void Drive(int row, Vector<double>[] values)
    {
        var (below, rows) = (values, 0);
        foreach (ref readonly var step in draining.AsSpan())
        {
            if (step.Rows != rows)
            {
                if (step.Rows > row)
                    return;
                (below, rows) = (ring[(row - step.Rows) % ring.Length], step.Rows);
            }
            var through = new Vector<double>(step.Base) + (step.Retry * below[step.From]) + (step.Arrival * below[step.To]);
            values[step.From] = Vector.MinNative(values[step.From], through);
        }
    }

    /// <summary>Moves that drain nothing stay within a row, so they are relaxed until nothing changes.</summary>
    private void DriveFree(Vector<double>[] values)
    {
        for (bool hasChanged = free.Length > 0; hasChanged; budget.Check())
        {
            hasChanged = false;
            foreach (ref readonly var step in free.AsSpan())
            {
                var through = Vector.MaxNative(values[step.To], new Vector<double>(step.Base) + (step.Arrival * values[step.To]));
                hasChanged |= Vector.LessThanAny(through, values[step.From]);
                values[step.From] = Vector.MinNative(values[step.From], through);
            }
        }
    }

    private List<(int Lane, int Column, double Cost, double[] After)> ServingsOf(ulong[] batch) =>
    [
        .. from lane in Enumerable.Range(0, batch.Length)
           from stop in Enumerable.Range(0, mission.Stops.Count)
           where mission.IsDue(stop, batch[lane])
           from place in mission.Places.PlacesAt(mission.Stops[stop].Nodes)
           select (lane, StopColumnOf(place), costs.CostWeight * mission.Stops[stop].Seconds, valuesAtStops(batch[lane] | (1UL << stop))),
    ];

    private Step StepOf(int index)
    {
        ref readonly var arc = ref mission.Places[index];
        int rows = battery.Drain(index) / battery.Step;
        double attempt = costs.Of(arc.Seconds, mission.Places.UseOf(arc)) + (arc.Failure * costs.Penalty);
        double leaves = rows == 0 ? arc.Arrival + arc.Failure : 1;
        return new(attempt / leaves, arc.Arrival / leaves, rows == 0 ? 0 : arc.Retry, arc.From, arc.To, rows);
    }

    /// <summary>One attempt at an arc, which leads <c>Rows</c> rows down. If that is none, its retries are folded in.</summary>
    private readonly record struct Step(double Base, double Arrival, double Retry, int From, int To, int Rows);
}
