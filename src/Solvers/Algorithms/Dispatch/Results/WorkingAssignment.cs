using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Results;

/// <summary>Columns for different robots and different missions that keep the capacities together.</summary>
internal sealed class WorkingAssignment(FleetProblem fleet, double penalty)
{
    private readonly Column?[] byMission = new Column?[fleet.Missions.Count];
    private readonly SortedSet<int> idle = [.. Enumerable.Range(0, fleet.Robots.Count)];
    private readonly double[] loads = new double[fleet.Shared.Count];

    /// <summary>In the order of the missions.</summary>
    public IEnumerable<Column> Columns => byMission.OfType<Column>();

    public IReadOnlySet<int> IdleRobots => idle;

    public IReadOnlyList<double> Loads => loads;

    /// <summary>The fleet's objective.</summary>
    public double Cost => byMission.Sum(column => column?.Cost ?? penalty)
        + fleet.Shared.Zip(loads, (entry, load) => entry.QueueCost(load)).Sum();

    public Column? this[int mission] => byMission[mission];

    /// <summary>A column's own cost plus the queueing that it adds. Infinite if it does not fit.</summary>
    public double AddedCost(Column column)
    {
        double cost = column.Cost;
        foreach (var (index, crossings) in column.Loads)
        {
            var entry = fleet.Shared[index];
            if (!entry.Holds(loads[index] + crossings))
                return double.PositiveInfinity;
            cost += entry.QueueCost(loads[index] + crossings) - entry.QueueCost(loads[index]);
        }
        return cost;
    }

    /// <summary>
    /// Adds a column if its robot and its mission are free, it fits, and it costs less than leaving the mission.
    /// </summary>
    public void TryAdd(Column column)
    {
        if (byMission[column.Mission] is not null || !idle.Contains(column.Robot) || AddedCost(column) >= penalty)
            return;
        byMission[column.Mission] = column;
        idle.Remove(column.Robot);
        foreach (var (entry, crossings) in column.Loads)
            loads[entry] += crossings;
    }

    public void Remove(Column column)
    {
        byMission[column.Mission] = null;
        idle.Add(column.Robot);
        foreach (var (entry, crossings) in column.Loads)
            loads[entry] = Math.Max(0, loads[entry] - crossings);
    }
}
