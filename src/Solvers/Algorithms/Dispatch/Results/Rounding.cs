using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Results;

/// <summary>
/// Makes a whole assignment from a ranked list of columns. It takes those that fit, and then gives each mission in turn its best
/// response to what the others do: the robot and the policy that add least to the fleet's cost.
/// </summary>
internal sealed class Rounding(FleetProblem fleet, Pricer pricer, double penalty, Budget budget)
{
    /// <summary>A route that meets this many full entries one after another is unlikely to have a way round them.</summary>
    private const int MostDetours = 3;

    /// <param name="ranked">The columns, the most wanted first.</param>
    /// <param name="sweeps">How often the missions that have a robot respond, at most. The others always do.</param>
    /// <param name="maySolve">Whether a mission left without a robot may use the single-robot solver.</param>
    public WorkingAssignment Round(IEnumerable<Column> ranked, int sweeps, bool maySolve)
    {
        var assignment = new WorkingAssignment(fleet, penalty);
        foreach (var column in ranked)
            assignment.TryAdd(column);
        int[] missions = [.. Enumerable.Range(0, fleet.Missions.Count)];
        foreach (int mission in missions.Where(mission => assignment[mission] is null))
            Respond(assignment, mission, maySolve);
        for (double before = double.PositiveInfinity; sweeps-- > 0 && assignment.Cost < before * (1 - Tolerances.FinalBound);)
        {
            before = assignment.Cost;
            foreach (int mission in missions)
                Respond(assignment, mission, maySolve: false);
        }
        return assignment;
    }

    private void Respond(WorkingAssignment assignment, int mission, bool maySolve)
    {
        budget.Check();
        var best = assignment[mission];
        if (best is not null)
            assignment.Remove(best);
        if (assignment.IdleRobots.Count == 0)
            return;
        double least = best is null ? penalty : assignment.AddedCost(best);
        foreach (var known in assignment.IdleRobots.SelectMany(robot => pricer.Pool.Of(robot, mission)))
            Consider(known);

        // An entry counts as full when less than half a crossing is left. A route that overflows another one closes that too.
        double[] marginal = [.. fleet.Shared.Zip(assignment.Loads, (entry, load) =>
            entry.Holds(load + 0.5) ? Math.Min(penalty, entry.QueueCost(load + 1) - entry.QueueCost(load)) : penalty)];
        for (int detour = 0; detour < MostDetours; detour++)
        {
            if (pricer.Suggest(mission, assignment.IdleRobots, new(fleet, marginal), maySolve && best is null) is not { } column
                || double.IsFinite(Consider(column)))
            {
                break;
            }
            foreach (var (entry, crossings) in column.Loads)
                marginal[entry] = fleet.Shared[entry].Holds(assignment.Loads[entry] + crossings) ? marginal[entry] : penalty;
        }
        if (best is not null)
            assignment.TryAdd(best);

        double Consider(Column column)
        {
            double cost = assignment.AddedCost(column);
            if (cost < least)
                (least, best) = (cost, column);
            return cost;
        }
    }
}
