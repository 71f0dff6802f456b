using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Masters;

/// <summary>
/// The rows that tie the robots together, in an LP or a MIP. Each mission is taken once or pays the penalty, and each robot takes
/// at most one. A shared entry has a row for its capacity, and one that splits its load into steps of one crossing. Step j costs
/// j × queueSeconds, so the cheap steps fill first and their sum is the queueing.
/// </summary>
internal sealed class MasterRows
{
    public const int NoRow = -1;

    private readonly FleetProblem fleet;
    private readonly LinearProgram program;

    /// <param name="fleet">The fleet.</param>
    /// <param name="program">An empty program.</param>
    /// <param name="penalty">The cost of leaving a mission.</param>
    /// <param name="baseLoad">A load that each entry has before any robot crosses it.</param>
    public MasterRows(FleetProblem fleet, LinearProgram program, double penalty, double baseLoad)
    {
        (this.fleet, this.program) = (fleet, program);
        foreach (var _ in fleet.Missions)
        {
            program.AddEntry(program.AddRow(1, 1), 1);
            program.EndColumn(penalty);
        }
        foreach (var _ in fleet.Robots)
            program.AddRow(double.NegativeInfinity, 1);
        QueueRows = [.. fleet.Shared.Select(entry => entry.QueueSeconds > 0 ? AtMost(-baseLoad) : NoRow)];
        CapacityRows =
            [.. fleet.Shared.Select(entry => entry.HasCapacity ? AtMost(Math.Max(0, entry.Capacity - baseLoad)) : NoRow)];

        int AtMost(double upper) => program.AddRow(double.NegativeInfinity, upper);
    }

    public int[] QueueRows { get; }

    public int[] CapacityRows { get; }

    /// <summary>Adds a whole column of the program, and returns its number.</summary>
    /// <param name="column">The column.</param>
    /// <param name="capacityLoads">What it counts for against the capacities.</param>
    /// <param name="upper">Its upper bound.</param>
    public int Add(Column column, Load[] capacityLoads, double upper)
    {
        AddPair(column.Robot, column.Mission);
        AddLoads(column.Loads, capacityLoads);
        return program.EndColumn(column.Cost, upper: upper);
    }

    /// <summary>Makes the program's column under construction stand for a robot taking a mission.</summary>
    public void AddPair(int robot, int mission)
    {
        program.AddEntry(mission, 1);
        program.AddEntry(fleet.Missions.Count + robot, 1);
    }

    /// <summary>Gives the program's column under construction its loads.</summary>
    public void AddLoads(ReadOnlySpan<Load> queueLoads, ReadOnlySpan<Load> capacityLoads)
    {
        Add(queueLoads, QueueRows);
        Add(capacityLoads, CapacityRows);

        void Add(ReadOnlySpan<Load> loads, int[] rows)
        {
            foreach (var (entry, crossings) in loads)
            {
                if (rows[entry] != NoRow)
                    program.AddEntry(rows[entry], crossings);
            }
        }
    }

    /// <summary>
    /// Adds each entry's queue up to the given step, which has no upper limit. Beyond it the queue is too cheap.
    /// </summary>
    public void AddQueues(int[] lastSteps)
    {
        foreach (var (entry, last) in lastSteps.Index().Where(entry => QueueRows[entry.Index] != NoRow))
        {
            for (int step = 0; step <= last; step++)
                AddStep(entry, step, step < last ? 1 : double.PositiveInfinity);
        }
    }

    /// <summary>Adds one step of an entry's queue, and returns its column.</summary>
    public int AddStep(int entry, int step, double width = 1)
    {
        program.AddEntry(QueueRows[entry], -1);
        return program.EndColumn(step * fleet.Shared[entry].QueueSeconds, upper: width);
    }
}
