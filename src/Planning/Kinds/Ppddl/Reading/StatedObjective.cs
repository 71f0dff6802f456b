namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>What a file says that reaching the goal is worth. A job's options decide that, so they may disagree.</summary>
/// <param name="Place">The file, line and column.</param>
/// <param name="Quoted">The text that says so.</param>
/// <param name="Penalty">What missing the goal costs, or null if only the chance of reaching it counts.</param>
internal sealed record StatedObjective(string Place, string Quoted, double? Penalty)
{
    /// <summary>A warning if a job answers another question than the file asks, and otherwise null.</summary>
    /// <param name="jobPenalty">The job's dead-end penalty, or null if its objective puts the goal probability first.</param>
    /// <param name="hasCosts">Whether the file's actions have costs or rewards of their own.</param>
    public string? Disagreement(double? jobPenalty, bool hasCosts)
    {
        // Where the goal is all that earns or costs anything, the best policy is the safest one, whatever the goal is worth.
        bool wantsSafest = Penalty is null || !hasCosts;
        if (jobPenalty == Penalty || (wantsSafest && jobPenalty is null))
            return null;
        string job = jobPenalty is { } penalty
            ? $"this job weighs cost against a 'deadEndPenalty' of {NumberRange.Show(penalty)}"
            : "this job's objective puts the goal probability before any cost";
        if (wantsSafest)
        {
            return $"{Place}: {Quoted} asks for the greatest goal probability, but {job}. "
                + "To follow the file, set the option 'objective' to 'maxProbability' or 'mcmp'.";
        }
        string worth = NumberRange.Show(Penalty ?? 0);
        return $"{Place}: {Quoted} values the goal at {worth}, but {job}. To follow the file, set the option "
            + $"'deadEndPenalty' to {worth}{(jobPenalty is null ? " and 'objective' to 'finitePenalty'" : "")}.";
    }
}
