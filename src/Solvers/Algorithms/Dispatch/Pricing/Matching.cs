namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>
/// The cheapest way to give missions to robots, where a mission may also be left at the penalty, with the duals that prove it.
/// It is the Hungarian method by shortest augmenting paths, in O(missions² × robots) at worst.
/// </summary>
internal sealed class Matching
{
    public const int Nobody = -1;

    private readonly int[] missionOf;

    /// <param name="costs">For each mission, each robot's cost. The penalty or more rules a robot out.</param>
    /// <param name="robotCount">The number of robots.</param>
    /// <param name="penalty">The cost of a mission that no robot takes.</param>
    /// <param name="budget">The limits.</param>
    public Matching(double[][] costs, int robotCount, double penalty, Budget budget)
    {
        RobotOf = new int[costs.Length];
        RobotDuals = new double[robotCount];
        missionOf = new int[robotCount];
        Array.Fill(missionOf, Nobody);
        var (distance, via, isSettled) = (new double[robotCount], new int[robotCount], new bool[robotCount]);
        for (int mission = 0; mission < costs.Length; mission++)
        {
            budget.Check();
            Augment(mission, costs, penalty, distance, via, isSettled);
        }

        // Taking each mission's dual as a minimum makes the duals feasible, and the bound valid, whatever rounding did above.
        MissionDuals = new double[costs.Length];
        for (int mission = 0; mission < costs.Length; mission++)
        {
            double least = penalty;
            for (int robot = 0; robot < robotCount; robot++)
                least = Math.Min(least, costs[mission][robot] + RobotDuals[robot]);
            MissionDuals[mission] = least;
        }
        Bound = MissionDuals.Sum() - RobotDuals.Sum();
    }

    /// <summary>For each mission, its robot or <see cref="Nobody"/>.</summary>
    public int[] RobotOf { get; }

    /// <summary>What having each robot saves. Not negative.</summary>
    public double[] RobotDuals { get; }

    /// <summary>What each mission adds to the total. At most the penalty.</summary>
    public double[] MissionDuals { get; }

    /// <summary>The least total cost, as the duals prove it.</summary>
    public double Bound { get; }

    /// <summary>The most that a pair can cost and be part of a cheapest matching.</summary>
    public double WorthOf(int robot, int mission) => MissionDuals[mission] - RobotDuals[robot];

    /// <summary>
    /// Adds a mission along the cheapest chain of handovers, which ends at an idle robot or by leaving a mission.
    /// </summary>
    private void Augment(int added, double[][] costs, double penalty, double[] distance, int[] via, bool[] isSettled)
    {
        Array.Fill(distance, double.PositiveInfinity);
        Array.Clear(isSettled);
        double offset = 0, length = penalty;
        int left = added, end = Nobody;
        for (int mission = added; ;)
        {
            int nearest = Nobody;
            double least = length;
            double[] row = costs[mission];
            for (int robot = 0; robot < distance.Length; robot++)
            {
                if (isSettled[robot])
                    continue;
                if (row[robot] < penalty && offset + row[robot] + RobotDuals[robot] is var through && through < distance[robot])
                    (distance[robot], via[robot]) = (through, mission);
                if (distance[robot] < least)
                    (least, nearest) = (distance[robot], robot);
            }
            if (nearest == Nobody)
                break;
            if (missionOf[nearest] == Nobody)
            {
                (length, end) = (least, nearest);
                break;
            }
            isSettled[nearest] = true;
            mission = missionOf[nearest];
            offset = least - costs[mission][nearest] - RobotDuals[nearest];
            if (offset + penalty < length)
                (length, left) = (offset + penalty, mission);
        }

        for (int robot = 0; robot < distance.Length; robot++)
            RobotDuals[robot] += isSettled[robot] ? Math.Max(0, length - distance[robot]) : 0;
        RobotOf[added] = Nobody;
        if (end == Nobody)
            (end, RobotOf[left]) = (RobotOf[left], Nobody);
        while (end != Nobody)
        {
            int mission = missionOf[end] = via[end];
            (end, RobotOf[mission]) = (RobotOf[mission], end);
        }
    }
}
