using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Masters;

/// <summary>The restricted master: the LP over the columns so far, whose duals on the shared entries are the prices.</summary>
internal sealed class DispatchMaster : IDisposable
{
    /// <summary>
    /// At a whole load the dual may be anything between what the last crossing costs and what the next one would. A trace of load
    /// on every entry, well above HiGHS's tolerance, picks the latter.
    /// </summary>
    private const double Trace = 1e-7;

    private readonly FleetProblem fleet;
    private readonly double penalty;
    private readonly LinearProgram program;
    private readonly MasterRows rows;
    private readonly List<(Column Column, int Index)> columns = [];

    /// <summary>For each entry, the steps of its queue that the program has, and the column of the last.</summary>
    private readonly (int Count, int Last)[] steps;
    private double[] duals = [];

    /// <param name="job">The fleet's job.</param>
    /// <param name="fleet">The fleet.</param>
    /// <param name="likelyLoads">The loads of some assignment, for the length of the queues to start with.</param>
    public DispatchMaster(SolveContext job, FleetProblem fleet, IReadOnlyList<double> likelyLoads)
    {
        (this.fleet, penalty) = (fleet, job.Options.DeadEndPenalty);
        program = new(job.Budget, job.Stats);
        rows = new(fleet, program, penalty, Trace);
        steps = new (int, int)[fleet.Shared.Count];
        for (int entry = 0; entry < steps.Length; entry++)
            AddSteps(entry, rows.QueueRows[entry] == MasterRows.NoRow ? 0 : 2 * ((int)likelyLoads[entry] + 2));
        Prices = Prices.Lowest(fleet, penalty);
    }

    /// <summary>The duals of the last solve.</summary>
    public Prices Prices { get; private set; }

    public double Objective => program.Objective;

    /// <summary>The columns that the last solution uses, those with the largest share first.</summary>
    public IEnumerable<Column> Support => columns.Select(column => (column.Column, Share: program.Values[column.Index]))
        .Where(column => column.Share > 0).OrderByDescending(column => column.Share).Select(column => column.Column);

    /// <summary>Adds the pool's new columns. Returns whether one of them would improve the last solution.</summary>
    public bool Take(ColumnPool pool)
    {
        bool improves = false;
        foreach (var column in pool.All.Skip(columns.Count))
        {
            improves |= duals.Length == 0 || column.CostAt(Prices) * (1 + Tolerances.FinalBound)
                < duals[column.Mission] + duals[fleet.Missions.Count + column.Robot];
            columns.Add((column, rows.Add(column, column.Loads, double.PositiveInfinity)));
        }
        return improves;
    }

    /// <summary>False if HiGHS fails.</summary>
    public bool TrySolve()
    {
        for (bool isShort = true; isShort;)
        {
            if (program.Solve(Simplex.Primal) != LpStatus.Optimal)
                return false;
            int[] full = [.. Enumerable.Range(0, steps.Length).Where(IsFull)];
            foreach (int entry in full)
                AddSteps(entry, steps[entry].Count);
            isShort = full.Length > 0;
        }
        duals = program.Duals.ToArray();
        // Nobody pays more than the penalty for a crossing, so a higher price would only weaken the bound.
        Prices = new(fleet, [.. fleet.Shared.Select((entry, index) => entry.Capacity == 0
            ? penalty
            : Math.Min(penalty, PriceOf(rows.QueueRows[index]) + PriceOf(rows.CapacityRows[index])))]);
        return true;

        bool IsFull(int entry) => steps[entry].Count > 0 && program.Values[steps[entry].Last] > 0;

        double PriceOf(int row) => row == MasterRows.NoRow ? 0 : Math.Max(0, -duals[row]);
    }

    public void Dispose() => program.Dispose();

    private void AddSteps(int entry, int count)
    {
        for (int i = 0; i < count; i++)
            steps[entry] = (steps[entry].Count + 1, rows.AddStep(entry, steps[entry].Count));
    }
}
