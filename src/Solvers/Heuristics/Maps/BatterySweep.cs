using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// Dynamic programming over battery levels. A <em>row</em> holds the values of all places at one level. A move only lowers the
/// level, so the rows follow from each other from the reserve upwards. Several stages are swept at once, one in each lane of a
/// vector. Drains are rounded down to whole rows, so every value is a lower bound.
/// </summary>
internal sealed class BatterySweep
{
    /// <summary>
    /// A guess is this share of the last result, which leaves room for the little that the next sweep will gain.
    /// </summary>
    private const double Caution = 1 - Tolerances.ValueTie;

    private readonly Mission mission;
    private readonly Battery battery;
    private readonly CostModel costs;
    private readonly Budget budget;
    private readonly Func<Stage, double[]> valuesAtPorts;

    /// <summary>
    /// The steps that lead to a lower row, by their drain, and those that stay in theirs. None needs a passage.
    /// </summary>
    private readonly Step[] draining, free;

    /// <summary>The steps through passages, with their arcs.</summary>
    private readonly (Step Step, int Arc)[] gated;
    private readonly int[] ports, chargerPlaces, goalPlaces;

    /// <summary>The most by which a level that the robot can have lies above the lowest level of its row.</summary>
    private readonly int offset;

    /// <summary>Only the rows that a move can reach back to are kept, in a ring.</summary>
    private readonly Vector<double>[][] ring;

    /// <param name="mission">The mission, which has a battery.</param>
    /// <param name="costs">The costs to bound.</param>
    /// <param name="tracksPassages">False if every stage has all passages open.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="valuesAtPorts">For a later stage, what <see cref="Run"/> gave.</param>
    public BatterySweep(Mission mission, CostModel costs, bool tracksPassages, Budget budget, Func<Stage, double[]> valuesAtPorts)
    {
        (this.mission, this.costs, this.budget, this.valuesAtPorts) = (mission, costs, budget, valuesAtPorts);
        (var places, battery, Levels) = (mission.Places, mission.Battery!, LevelsOf(mission.Battery!));
        var arcs = Enumerable.Range(0, places.Arcs.Length)
            .Where(arc => places[arc].Arrival > 0 && battery.Allows(arc, battery.Capacity)).ToList();
        var byGate = arcs.ToLookup(arc => tracksPassages && places[arc].HasPassages);
        var steps = byGate[false].Select(StepOf).OrderBy(step => step.Rows).ToLookup(step => step.Rows == 0);
        (draining, free, gated) = ([.. steps[false]], [.. steps[true]], [.. byGate[true].Select(arc => (StepOf(arc), arc))]);
        ports =
            PortRelaxation.PortsOf(mission, Enumerable.Range(0, tracksPassages ? mission.Passages.Count : 0), mission.AllStops);
        (chargerPlaces, goalPlaces) = (places.PlacesAt(battery.Chargers), places.PlacesAt(mission.Goals));
        offset = arcs.TrueForAll(arc => battery.Drain(arc) % battery.Step == 0)
            ? Math.Max(
                (battery.Capacity - battery.Reserve) % battery.Step, (mission.Start.Level - battery.Reserve) % battery.Step)
            : battery.Step - 1;
        int reach = arcs.Select(battery.Drain).DefaultIfEmpty().Max() / battery.Step;
        ring = [.. Enumerable.Range(0, reach + 1).Select(_ => budget.Allocate<Vector<double>>(places.Count))];
    }

    public static int Lanes => Vector<double>.Count;

    public int Levels { get; }

    /// <summary>The number of places where a stage can be entered.</summary>
    public int Ports => ports.Length;

    public static int LevelsOf(Battery battery) => ((battery.Capacity - battery.Reserve) / battery.Step) + 1;

    /// <summary>Negative below the reserve.</summary>
    public int RowOf(int level) => level < battery.Reserve ? -1 : (level - battery.Reserve) / battery.Step;

    /// <summary>Negative if the place is no port.</summary>
    public int PortOf(int place) => Array.BinarySearch(ports, place);

    /// <summary>The first guess at the value of a full battery at each charger.</summary>
    public Vector<double>[] FirstGuess() => [.. chargerPlaces.Select(_ => new Vector<double>(Caution * costs.Penalty))];

    /// <summary>
    /// Sweeps some stages once. If a full battery comes out as worth no less at any charger than was guessed, then the guess
    /// satisfies the Bellman inequality, and all the values are proved lower bounds. Otherwise it returns true, and leaves the
    /// next guess.
    /// </summary>
    /// <param name="batch">The stage for each lane. Either all have every stop served, or none has.</param>
    /// <param name="whenFull">A guess at the value of a full battery at each charger.</param>
    /// <param name="atPorts">Receives, for each lane, the values at the ports, row by row.</param>
    public bool Run(Stage[] batch, Vector<double>[] whenFull, double[][] atPorts)
    {
        var top = Sweep(batch, whenFull, (row, values) =>
        {
            for (int lane = 0; lane < batch.Length; lane++)
            {
                for (int port = 0; port < ports.Length; port++)
                    atPorts[lane][(row * ports.Length) + port] = values[ports[port]][lane];
            }
        });
        bool hasFallen = chargerPlaces.Where((place, charger) => Vector.LessThanAny(top[place], whenFull[charger])).Any();
        for (int charger = 0; hasFallen && charger < whenFull.Length; charger++)
            whenFull[charger] = Caution * top[chargerPlaces[charger]];
        return hasFallen;
    }

    /// <summary>The values of all places in one stage, row by row.</summary>
    public double[] Tabulate(Stage stage, double[] whenFull)
    {
        double[] table = budget.Allocate<double>((long)Levels * mission.Places.Count);
        Sweep([stage], [.. whenFull.Select(value => new Vector<double>(value))], (row, values) =>
        {
            for (int place = 0; place < values.Length; place++)
                table[(row * values.Length) + place] = values[place][0];
        });
        return table;
    }

    private Vector<double>[] Sweep(Stage[] batch, Vector<double>[] whenFull, Action<int, Vector<double>[]> onRow)
    {
        var (exits, tolls) = (ExitsOf(batch), TollsOf(batch));
        bool isLast = batch[0].Done == mission.AllStops;
        for (int row = 0; row < Levels; row++)
        {
            budget.Check();
            var values = ring[row % ring.Length];
            Array.Fill(values, new(isLast && goalPlaces.Length == 0 ? 0 : costs.Penalty));
            foreach (int place in isLast ? goalPlaces : [])
                values[place] = Vector<double>.Zero;
            foreach (var (lane, port, cost, blocked, ifOpen, ifBlocked) in exits)
            {
                ref var value = ref values[ports[port]];
                int cell = (row * ports.Length) + port;
                value = value.WithElement(
                    lane, Math.Min(value[lane], cost + ((1 - blocked) * ifOpen[cell]) + (blocked * ifBlocked[cell])));
            }
            Charge(row, values, whenFull);
            Drive(row, values);
            DriveWithinRow(row, values, tolls);
            onRow(row, values);
        }
        budget.Work.Add((long)Levels * mission.Places.Arcs.Length);
        return ring[(Levels - 1) % ring.Length];
    }

    private void Charge(int row, Vector<double>[] values, Vector<double>[] whenFull)
    {
        int level = Math.Min(battery.Capacity, battery.Reserve + (row * battery.Step) + offset);
        for (int charger = 0; charger < chargerPlaces.Length; charger++)
        {
            int place = chargerPlaces[charger];
            double cost = costs.CostWeight * battery.ChargeSeconds(mission.Places.NodeOf(place), level);
            values[place] = Vector.MinNative(values[place], whenFull[charger] + new Vector<double>(cost));
        }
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
            values[step.From] = Vector.MinNative(values[step.From], step.ValueOver(below));
        }
    }

    /// <summary>
    /// Takes the steps through passages, and relaxes those that drain nothing until no value of the row changes.
    /// </summary>
    private void DriveWithinRow(int row, Vector<double>[] values, Vector<double>[] tolls)
    {
        for (bool hasChanged = true; hasChanged; budget.Check())
        {
            hasChanged = false;
            for (int i = 0; i < gated.Length; i++)
            {
                if (gated[i].Step is var step && step.Rows <= row)
                    Lower(step, tolls[i] + step.ValueOver(ring[(row - step.Rows) % ring.Length]));
            }
            foreach (ref readonly var step in free.AsSpan())
                Lower(step, step.ValueOver(values));

            void Lower(in Step step, Vector<double> through)
            {
                // Rounding must not let a loop that costs nothing lower its own values.
                through = step.Rows == 0 ? Vector.MaxNative(through, values[step.To]) : through;
                hasChanged |= Vector.LessThanAny(through, values[step.From]);
                values[step.From] = Vector.MinNative(values[step.From], through);
            }
        }
    }

    /// <summary>For each gated step: 0 in the lanes whose stage has its passages open, and the penalty in the others.</summary>
    private Vector<double>[] TollsOf(Stage[] batch) => Array.ConvertAll(gated, gate => new Vector<double>(
        [
            .. Enumerable.Range(0, Lanes).Select(lane =>
                lane < batch.Length && batch[lane].Known.AreOpen(mission.Places.PassagesOf(mission.Places[gate.Arc]))
                    ? 0
                    : costs.Penalty),
        ]));

    private List<Exit> ExitsOf(Stage[] batch) =>
    [
        .. from lane in Enumerable.Range(0, batch.Length)
           from exit in batch[lane].Exits(mission)
           let action = exit.Action
           from port in Enumerable.Range(0, ports.Length)
           where action.Kind == ActionKind.Serve
               ? ((mission.StopsAt(ports[port]) >> action.Subject) & 1) != 0
               : mission.Places.PassagesAt(ports[port]).Contains(action.Subject)
           select new Exit(
               lane, port, costs.CostWeight * mission.SecondsOf(action, default),
               action.Kind == ActionKind.Check ? mission.Passages[action.Subject].BlockedProbability : 0,
               valuesAtPorts(exit.IfOpen), valuesAtPorts(exit.IfBlocked)),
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
    private readonly record struct Step(double Base, double Arrival, double Retry, int From, int To, int Rows)
    {
        public Vector<double> ValueOver(Vector<double>[] below) =>
            new Vector<double>(Base) + (Retry * below[From]) + (Arrival * below[To]);
    }

    /// <summary>
    /// A stop, a check or a wait at a port in one lane, with the values at the ports of the stages that it leads to.
    /// </summary>
    private readonly record struct Exit(int Lane, int Port, double Cost, double Blocked, double[] IfOpen, double[] IfBlocked);
}
