namespace CoGNeRe.Solvers.Scheduling;

/// <summary>Says when one long step should show its policy: after about a fifth of a second, and then ever more rarely.</summary>
internal sealed class ProgressPace(WorkClock clock)
{
    private const long FirstReport = 200_000_000;

    /// <summary>Each report costs an evaluation, so the waits between them grow by this factor.</summary>
    private const int Growth = 4;

    private long start, due;

    public void Restart() => (start, due) = (clock.Now, FirstReport);

    public bool IsDue()
    {
        if (clock.Now - start < due)
            return false;
        due *= Growth;
        return true;
    }
}
