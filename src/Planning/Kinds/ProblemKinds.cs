using CoGNeRe.Planning.Kinds.Explicit;
using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Ppddl;

namespace CoGNeRe.Planning.Kinds;

/// <summary>The kinds of problem that a request can hold.</summary>
internal static class ProblemKinds
{
    /// <summary>A file of a form is offered to these in order, so a kind that takes any text comes last.</summary>
    public static IReadOnlyList<IProblemKind> All { get; } =
    [
        new ExplicitKind(),
        new MapKind(),
        new FleetKind(),
        new PpddlKind(),
    ];

    /// <summary>Reads a state, whose kind follows from the shape of its JSON.</summary>
    public static StateDescription ReadState(ref JsonCursor json, NameTable names)
    {
        for (int i = 0; i < All.Count; i++)
        {
            if (All[i].TryReadState(ref json, names) is { } state)
                return state;
        }
        throw json.Fault("This is not a state.");
    }

    /// <summary>Reads a state that <see cref="StateDescription.Store"/> wrote.</summary>
    public static StateDescription RestoreState(IStateReader reader)
    {
        int tag = reader.Number();
        for (int i = 0; i < All.Count; i++)
        {
            if (All[i].TryRestoreState(tag, reader) is { } state)
                return state;
        }
        throw new InvalidDataException($"A stored policy has a state of unknown kind {tag}.");
    }
}
