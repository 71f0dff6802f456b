using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>A <see cref="MapState"/> with its names looked up.</summary>
/// <param name="Place">Where the robot is in the <see cref="PlaceGraph"/>.</param>
/// <param name="Known">What it knows of the passages.</param>
/// <param name="Done">A bit for each stop that has been served.</param>
/// <param name="Level">The level of its <see cref="Battery"/>, or 0 if it has none.</param>
internal readonly record struct Situation(int Place, Knowledge Known, ulong Done, int Level)
{
    public bool IsStranded => Place == PlaceGraph.Nowhere;
}

internal enum ActionKind
{
    GiveUp,
    Move,
    Check,
    Wait,
    Serve,
    Charge,
}

/// <summary>Something that a robot does. The default is to give up.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Subject">The node that it moves to, the passage that it checks or waits for, or the stop that it serves.</param>
internal readonly record struct MapAction(ActionKind Kind, int Subject = 0)
{
    private const int KindBits = 3;

    /// <summary>The action's number in a state space.</summary>
    public int Number => (Subject << KindBits) | (int)Kind;

    public static MapAction Numbered(int number) => new((ActionKind)(number & ((1 << KindBits) - 1)), number >> KindBits);
}
