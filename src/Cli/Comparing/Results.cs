namespace CoGNeRe.Cli.Comparing;

/// <summary>One planner's run on one problem with one seed.</summary>
internal sealed record Run(string Planner, int Seed, StopReason StopReason, double Seconds, IReadOnlyList<Snapshot> Snapshots)
{
    public Snapshot? Last => Snapshots.Count == 0 ? null : Snapshots[^1];

    public double? FirstPolicySeconds => Snapshots.Count == 0 ? null : Snapshots[0].ElapsedSeconds;

    /// <summary>When the planner stopped of its own accord, if it did.</summary>
    public double? TerminationSeconds =>
        StopReason is StopReason.TimeLimit or StopReason.MemoryLimit or StopReason.Cancelled or StopReason.Error ? null : Seconds;
}

/// <summary>All runs on one problem.</summary>
internal sealed record ProblemResults(string Name, Objective Objective, IReadOnlyList<Run> Runs)
{
    /// <summary>The optimum as some run proved it. Without one, no run is said to have converged.</summary>
    public Snapshot? Optimum => Runs.FirstOrDefault(run => run.StopReason is StopReason.Optimal or StopReason.Unsolvable)?.Last;

    public string PlotFile => $"{Name}.svg";

    public IEnumerable<IGrouping<string, Run>> ByPlanner => Runs.GroupBy(run => run.Planner);

    /// <summary>
    /// When a run first held an optimal policy, proved or not. Snapshots never get worse, so it held one from then on.
    /// </summary>
    public double? ConvergenceSeconds(Run run) =>
        Optimum is { } optimum ? run.Snapshots.FirstOrDefault(snapshot => Matches(snapshot, optimum))?.ElapsedSeconds : null;

    /// <summary>
    /// The three times that chapter 6 of the thesis reports: to the first policy, to convergence and to termination.
    /// </summary>
    public Sample[] Times(IEnumerable<Run> runs) =>
    [
        Sample.Of(runs.Select(run => run.FirstPolicySeconds)),
        Sample.Of(runs.Select(ConvergenceSeconds)),
        Sample.Of(runs.Select(run => run.TerminationSeconds)),
    ];

    private static bool IsNoMore(double value, double best) => value <= best + (Snapshot.OptimalGap * Math.Max(1, best));

    private bool Matches(Snapshot snapshot, Snapshot optimum)
    {
        bool asSafe = IsNoMore(1 - snapshot.GoalProbability, 1 - optimum.GoalProbability);
        return snapshot.MeetsConstraints != false && Objective switch
        {
            Objective.FinitePenalty => IsNoMore(snapshot.FpCost, optimum.FpCost),
            Objective.MaxProbability => asSafe,
            _ => asSafe && IsNoMore(snapshot.McmpCost, optimum.McmpCost),
        };
    }
}

/// <summary>One of the three measures of a policy's quality.</summary>
internal sealed record Measure(string Title, string Column, Func<Snapshot, double> Of)
{
    public static Measure GoalProbability { get; } =
        new("Goal probability", "goalProbability", snapshot => snapshot.GoalProbability);

    public static Measure McmpCost { get; } = new("MCMP cost", "mcmpCost", snapshot => snapshot.McmpCost);

    public static Measure FpCost { get; } = new("FP cost", "fpCost", snapshot => snapshot.FpCost);

    public static IReadOnlyList<Measure> All { get; } = [GoalProbability, McmpCost, FpCost];

    /// <summary>The mean over the final policies of the runs that have one.</summary>
    public double? FinalMean(IEnumerable<Run> runs) => runs.Average(run => run.Last is { } last ? Of(last) : (double?)null);
}
