using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// What a robot knows and has done. Driving and charging stay within a stage, and no stage is ever entered twice.
/// </summary>
internal readonly record struct Stage(Knowledge Known, ulong Done)
{
    /// <summary>A number that each exit raises.</summary>
    public int Progress => (int)ulong.PopCount(Done) + Known.Known.Count() + Known.Open.Count();

    /// <summary>The stops, checks and waits that lead on to other stages. Only a check's two results differ.</summary>
    public IEnumerable<(MapAction Action, Stage IfOpen, Stage IfBlocked)> Exits(Mission mission)
    {
        for (int stop = 0; stop < mission.Stops.Count; stop++)
        {
            if (mission.IsDue(stop, Done) && this with { Done = Done | (1UL << stop) } is var served)
                yield return (new(ActionKind.Serve, stop), served, served);
        }
        for (int passage = 0; passage < mission.Passages.Count; passage++)
        {
            if (Known.IsOpen(passage) || (Known.IsBlocked(passage) && mission.ForGood.IsOpen(passage)))
                continue;
            var open = this with { Known = Known.With(passage, isOpen: true) };
            yield return Known.IsUnknown(passage)
                ? (new(ActionKind.Check, passage), open, this with { Known = Known.With(passage, isOpen: false) })
                : (new(ActionKind.Wait, passage), open, open);
        }
    }
}
