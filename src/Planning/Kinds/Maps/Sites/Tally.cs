namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>
/// What robots have reported of one move or one passage. Counts are weights, which are whole numbers unless they have faded.
/// </summary>
/// <param name="Count">Attempts at the move, or checks of the passage.</param>
/// <param name="Retries">The attempts that ended where they began.</param>
/// <param name="Failures">The attempts that stranded the robot, or the checks that found the passage blocked.</param>
/// <param name="Timed">The attempts that came with their seconds.</param>
/// <param name="Seconds">The sum of those.</param>
internal readonly record struct Tally(double Count, double Retries, double Failures, double Timed, double Seconds)
{
    public static Tally operator +(in Tally a, in Tally b) =>
        new(a.Count + b.Count, a.Retries + b.Retries, a.Failures + b.Failures, a.Timed + b.Timed, a.Seconds + b.Seconds);

    public static Tally operator *(in Tally tally, double weight) => new(
        weight * tally.Count, weight * tally.Retries, weight * tally.Failures, weight * tally.Timed, weight * tally.Seconds);
}

/// <summary>How observations become figures.</summary>
/// <param name="PriorWeight">How many observations a stated figure is worth.</param>
/// <param name="HalfLifeHours">The time in which an observation's weight halves, or null if it never fades.</param>
internal sealed record LearningRule(double PriorWeight = 10, double? HalfLifeHours = null)
{
    public double? HalfLifeMilliseconds => HalfLifeHours * TimeSpan.MillisecondsPerHour;

    /// <summary>What is left of a weight after some time. A clock that was set back makes nothing heavier.</summary>
    public double Fading(long milliseconds) =>
        milliseconds > 0 && HalfLifeMilliseconds is { } halfLife ? double.Exp2(-milliseconds / halfLife) : 1;

    /// <summary>The mean of the observations and of <see cref="PriorWeight"/> copies of the stated figure.</summary>
    public double Blend(double stated, double sum, double count) =>
        count > 0 ? ((PriorWeight * stated) + sum) / (PriorWeight + count) : stated;
}
