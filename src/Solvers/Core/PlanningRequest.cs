namespace CoGNeRe.Solvers;

/// <summary>A problem, and how to solve it.</summary>
/// <param name="Problem">The problem.</param>
public sealed record PlanningRequest(Problem Problem)
{
    /// <summary>The user's label.</summary>
    public string? Name { get; init; }

    /// <summary>Among the jobs that wait in the service, the highest goes first. Solving ignores it.</summary>
    public int Priority { get; init; }

    /// <summary>How to solve it.</summary>
    public SolveOptions Options { get; init; } = new();

    /// <summary>Limits that the policy must meet, if any.</summary>
    public Constraints? Constraints { get; init; }

    /// <summary>The objective in force: the one in the options, or the default for the kind of problem.</summary>
    public Objective Objective => Options.Objective ?? (Problem.PutsSafetyFirst ? Objective.Mcmp : Objective.FinitePenalty);

    /// <summary>
    /// The problem's warnings, one for each file whose encoding was guessed, and one if the problem asks for another objective or
    /// penalty than this request.
    /// </summary>
    public IReadOnlyList<string> Warnings =>
        Problem.Disagreement(Objective == Objective.FinitePenalty ? Options.DeadEndPenalty : null) is { } disagreement
            ? [.. ReadingWarnings, .. Problem.Warnings, disagreement]
            : [.. ReadingWarnings, .. Problem.Warnings];

    /// <summary>What was odd about the form of the request's files.</summary>
    internal IReadOnlyList<string> ReadingWarnings { get; init; } = [];
}

/// <summary>Limits on a policy's risk and on what it uses.</summary>
public sealed record Constraints
{
    /// <summary>The least acceptable chance of reaching a goal.</summary>
    public double? MinGoalProbability { get; init; }

    /// <summary>The most that the policy may use of each named resource in expectation. A single run may use more.</summary>
    public IReadOnlyDictionary<string, double> Budgets { get; init; } = new Dictionary<string, double>();
}
