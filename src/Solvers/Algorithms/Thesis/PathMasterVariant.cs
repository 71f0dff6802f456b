namespace CoGNeRe.Solvers.Algorithms.Thesis;

/// <summary>How one of the thesis's masters stays feasible. With neither leaks nor a give-up, it prices on dual rays.</summary>
/// <param name="Regrouping">The form of its regrouping rows, unless the request names one.</param>
/// <param name="HasLeaks">Whether any outcome may leak at a penalty.</param>
/// <param name="StartsWithGiveUp">Whether it starts with the plan that gives up at once.</param>
internal sealed record PathMasterVariant(Regrouping Regrouping, bool HasLeaks = false, bool StartsWithGiveUp = false)
{
    private static readonly Dictionary<Master, PathMasterVariant> All = new()
    {
        [Master.Leakage] = new(Regrouping.OneAgainstAll, HasLeaks: true),
        [Master.SingleGiveUp] = new(Regrouping.HubAndSpoke, StartsWithGiveUp: true),
        [Master.Farkas] = new(Regrouping.HubAndSpoke),
    };

    public static PathMasterVariant Of(Master master) => All[master];
}
