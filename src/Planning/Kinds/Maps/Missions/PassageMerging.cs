namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>
/// Lets one state stand for several that differ only in passages that no longer matter. Merging what is already merged, after any
/// further actions, gives the same as merging the robot's full knowledge, so a full state always finds its rule.
/// </summary>
internal abstract class PassageMerging
{
    /// <summary>
    /// How the rules of a merged policy were merged, told from what they know: by the narrowest window that holds them all, or if
    /// that is not a narrow one, by leaving out useless passages.
    /// </summary>
    public static PassageMerging Behind(Mission mission, IEnumerable<Knowledge> ofRules) =>
        new PassageWindow(mission.Places, mission.Goals, mission.Start.Known).Holding(ofRules) is var window
        && (window.IsNarrow || !UselessPassages.Suits(mission))
            ? window
            : new UselessPassages(mission);

    /// <summary>What a robot at a place needs of its knowledge.</summary>
    public abstract Knowledge Merge(int place, Knowledge knowledge);

    /// <summary>The merged knowledge, with the passages open of which it has lost track.</summary>
    public virtual Knowledge WithForgottenOpen(Knowledge merged) => merged;
}
